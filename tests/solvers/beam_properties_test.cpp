#include <doctest/doctest.h>
#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "mphi/solvers/errors.hpp"
#include "support/beam_checks.hpp"
#include "support/random_beams.hpp"
#include "support/settings.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

using Generator = std::string (*)(std::uint64_t, const BeamVariant&);

/// A known fault, of the kind in docs/limits.md. Its two equal hinges are at the edge of softening
/// together, and a nudge decides whether one does or both. That moves the peak by 0.23 % and the
/// deflection by 3 %.
constexpr std::uint64_t kMarginalSeed = 243;

std::string_view check_random_beam(Generator generate, std::uint64_t seed, Likeness within) {
  const Model model = read_model(parse_source(generate(seed, {})));
  const Model twin =
      read_model(parse_source(generate(seed, {.scale = 3, .mirrored = true, .nudged = true})));
  Beam fine = *model.beam;
  fine.tolerance /= 8;
  std::optional<LoadDeflection> curve;
  try {
    curve = load_deflection(*model.section, *model.beam);
  } catch (const CapacityError&) {
    CHECK_THROWS_AS(load_deflection(*twin.section, *twin.beam), CapacityError);
    return "fails at rest";
  }
  check_curve(*model.beam, *curve);
  const bool keeps_to_twin = check_alike(
      *model.beam, *curve, load_deflection(*twin.section, *twin.beam, BeamOutput::events), 3,
      "scaled, mirrored and nudged", within);
  const bool converges =
      check_alike(*model.beam, *curve, load_deflection(*model.section, fine, BeamOutput::events), 1,
                  "with twice the stations", within);
  if (!keeps_to_twin) return "sensitive to a nudge";
  return converges ? name_of(curve->end->cause) : "sensitive to the stations";
}

void check_random_beams(Generator generate, std::uint64_t count, Likeness within) {
  const std::uint64_t first = setting("MPHI_SEED", 1);
  std::map<std::string_view, std::uint64_t> endings;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    try {
      const bool is_marginal = generate == random_beam && seed == kMarginalSeed;
      ++endings[check_random_beam(generate, seed, is_marginal ? Likeness{3e-3, 0.04} : within)];
    } catch (const std::exception& error) {
      ++endings["faults"];
      FAIL_CHECK(fmt::format("seed {}: {}\n{}", seed, error.what(), generate(seed, {})));
    }
  }
  std::string tally = fmt::format("{} beams", count);
  for (const auto& [ending, cases] : endings) tally += fmt::format("; {} {}", ending, cases);
  MESSAGE(tally);
  if (count >= 50) CHECK(endings["concrete-crushing"] > count / 2);
}

}  // namespace

TEST_CASE("random beams reach a limit, whatever their scale, nudges and stations") {
  check_random_beams(random_beam, setting("MPHI_BEAMS", 300), {});
}

TEST_CASE("random members reach a limit, whatever their scale, nudges and stations") {
  // A continuous beam's strength rests on its cracks and hinges, so it converges as they do.
  check_random_beams(random_member, setting("MPHI_MEMBERS", 100),
                     {.load = 0.02, .deflection = 0.05});
}

TEST_CASE("beams that are hard to follow reach a limit, with any number of stations") {
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(MPHI_SOURCE_DIR "/tests/models/hard-beams")) {
    CAPTURE(file.path().filename().string());
    const Model model = read_model(read_source(file.path()));
    Beam fine = *model.beam;
    fine.tolerance /= 8;
    const LoadDeflection curve = load_deflection(*model.section, *model.beam);
    check_curve(*model.beam, curve);
    check_alike(*model.beam, curve, load_deflection(*model.section, fine, BeamOutput::events), 1,
                "with twice the stations", {});
    ++count;
  }
  CHECK(count > 0);
}
