#include <doctest/doctest.h>

#include "support/model_files.hpp"

namespace mphi::test {

TEST_CASE("absent steel needs no size, place, material or prestress") {
  const std::string beam = model_text("rc-beam");
  const auto moment = [](const Tree& results) {
    return results.number("moment_curvature.events.ultimate.moment");
  };
  const Tree plain = run_text(beam);
  for (const char* absent :
       {"[bars.none]\ncount = 0", "[bars.none]\narea = 0", "[bars.none]\ndiameter = '0 mm'",
        "[bars.none]\nmaterial = 'none'\ncount = 0\narea = 0\ndepth = 0",
        "[tendons.none]\narea = '0 cm2'\nbonded = false\nlength = 0\nfpe = 0",
        "[bars.none]\nmaterial = 'none'\narea = 0\n[materials.none]\nlaw = 'bilinear'\nfy = 0"}) {
    CAPTURE(absent);
    const Tree results = run_text(beam + "\n" + absent);
    CHECK(moment(results) == moment(plain));
    CHECK(results.texts("warnings") == plain.texts("warnings"));
  }
}

TEST_CASE("absent steel still has its keys checked, and a material in use its values") {
  const std::string beam = model_text("rc-beam");
  CHECK(has(refusal_of(beam + "\n[bars.none]\ncount = 0\ndeph = 0"), "deph: unknown key"));
  CHECK(has(refusal_of(beam + "\n[bars.none]\ncount = 0\nrow = { form = [0, 0] }"), "form"));
  CHECK(has(refusal_of(beam + "\n[bars.none]\nmaterial = 'odd'\narea = 0\n"
                              "[bars.some]\nmaterial = 'odd'\narea = 50\ndepth = 50\n"
                              "[materials.odd]\nlaw = 'bilinear'\nfy = 0"),
            "materials.odd.fy"));
}

}  // namespace mphi::test
