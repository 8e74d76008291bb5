#include <doctest/doctest.h>

#include "mphi/engine/io/hdf5.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

namespace mphi::test {
namespace {

/// Checks that today's results have each stored leaf, of the same kind and unit. Returns their
/// count.
int leaves_kept(const Tree& stored, const Tree& today, const std::string& path) {
  CAPTURE(path);
  CHECK(stored.value().index() == today.value().index());
  CHECK((stored.dimension() == today.dimension()));
  int leaves = std::holds_alternative<Tree::Group>(stored.value()) ? 0 : 1;
  for (const Tree::Entry& entry : stored.children()) {
    leaves += leaves_kept(entry.tree, today.at(entry.name), path + "/" + entry.name);
  }
  return leaves;
}

TEST_CASE("format 1: its model and its result file still open whole, and agree") {
  const Tree stored = read_hdf5(MPHI_SOURCE_DIR "/tests/fixtures/format-1.h5");
  const Tree today = run_file("tests/fixtures/format-1.toml");
  CHECK(leaves_kept(stored, today, "") == 823);  // h5ls -r format-1.h5 | grep -c Dataset
  CHECK(stored.number("format_version") == 1);
  CHECK(stored.text("title") == "Format 1 梁");
  CHECK(stored.text("model") == today.text("model"));
  CHECK(stored.number("section.area") == near(300 * 600 - 80 * 100 + 800 * 100));
  CHECK(stored.number("section.bars.下端.area") == near(3 * 387.1));
  CHECK(stored.number("inputs.materials.concrete.fc") == near(400 * 0.0980665));
  CHECK(stored.numbers("moment_curvature.moment").size() == 12);
  // The keys must keep their meaning as well as their names.
  for (const char* path :
       {"moment_curvature.events.ultimate.moment", "ultimate.moment", "state.curvature",
        "interaction.max_compression", "beam.events.ultimate.load", "shear.flexure.shear"}) {
    CAPTURE(std::string(path));
    CHECK(today.number(path) == near(stored.number(path), 1e-3));
  }
}

}  // namespace
}  // namespace mphi::test
