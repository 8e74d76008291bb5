// Random sections under random loads. MPHI_SECTIONS sets how many, and MPHI_SEED the first seed;
// a failure prints its model, in the form that tests/models/hard-sections/ keeps.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <numbers>

#include "mphi/engine/model/model.hpp"
#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/solvers/capacity.hpp"
#include "mphi/solvers/moment_curvature.hpp"
#include "mphi/solvers/prestress.hpp"
#include "support/brute_force.hpp"
#include "support/random_sections.hpp"
#include "support/section_demand.hpp"
#include "support/settings.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

void expect(bool holds, const char* property, double found = 0, double wanted = 0) {
  if (!holds) throw std::logic_error(fmt::format("{} ({} against {})", property, found, wanted));
}

void expect_close(double found, double wanted, double tolerance, const char* property) {
  expect(std::abs(found - wanted) <= tolerance, property, found, wanted);
}

double size_of(const Section& section) {
  return section.body().gross().height + section.body().gross().width;
}

/// Moments that differ by less than this are the same to the solver.
double moment_noise(const Section& section) {
  return 1e-9 * section.squash_load() * size_of(section);
}

/// Whether the axis stays level, so that a scan over one strain covers every state.
bool is_level(const Section& section, const Bending& bending) {
  return bending.towards_y == 0 && (bending.axis == NeutralAxis::level || section.is_balanced());
}

/// A tie snaps as it cracks, and may then have states that no rising load reaches.
bool can_snap(const Section& section, const Bending& bending) {
  return bending.axial_force > 0 && !section.is_monotonic();
}

/// One fibre a layer errs by at most the layer's area times the range of stress in it. Those ranges
/// add up to less than three strengths. A layer in a flange can hold half the area, or more.
double integration_error(const Section& section) {
  const int layers = section.body().layers();
  if (layers == 0) return 1e-9 * section.squash_load();
  double largest = 0;
  for (const Body::Part& part : section.body().parts()) {
    largest += std::ranges::max(part.fixed->layers().area) * part.region.law.features().strength;
  }
  return 3 * std::max(largest, section.squash_load() / layers);
}

void check_state(const Section& section, const Bending& bending, const SectionState& state) {
  const StrainPlane& plane = state.plane;
  const Forces own = section.resultants(plane).forces;
  expect_close(own.axial, bending.axial_force, 1e-9 * section.squash_load(), "residual");
  expect_close(own.moment, state.forces.moment, moment_noise(section), "reported moment");
  if (bending.axis == NeutralAxis::free) {
    expect_close(own.moment_y * bending.towards_x, own.moment * bending.towards_y,
                 moment_noise(section), "no moment across");
  }
  const BruteForces brute = brute_forces(section, plane);
  const double error = 1e-5 * brute.unsigned_force + integration_error(section);
  expect_close(brute.forces.axial, bending.axial_force, error, "brute axial force");
  expect_close(brute.forces.moment, state.forces.moment, error * size_of(section), "brute moment");
  expect_close(brute.forces.moment_y, state.forces.moment_y, error * size_of(section),
               "brute moment_y");
  expect(gap_to_limit(section, plane) >= -1e-11, "within limits");
}

void check_ultimate(const Section& section, const Bending& bending, const UltimateState& ultimate) {
  check_state(section, bending, ultimate.state);
  const StrainPlane& plane = ultimate.state.plane;
  const Failure cause = ultimate.end.cause;
  if (cause == Failure::concrete_rupture) {
    expect_close(moment_along(ultimate.state.forces, bending), ultimate.peak_moment,
                 moment_noise(section), "concrete breaks in tension at the peak");
  } else if (cause != Failure::axial_capacity_lost) {
    expect_close(gap_to_limit(section, plane), 0, 1e-6, "the ultimate state is on a limit");
  } else if (is_level(section, bending) && !can_snap(section, bending)) {
    const double step = 0.01 * std::abs(plane.curvature) + 1e-6 / size_of(section);
    const double next = plane.curvature + bending.towards_x * step;
    // With one more fixed layer cracked there can be a state uphill, which no descent reaches.
    expect(scan_moments(section, next, bending.axial_force).empty() ||
               (section.body().layers() > 0 &&
                !finds_state_downhill(section, bending.axial_force, plane)),
           "no state lies past the loss of axial capacity");
  }
}

/// Whether no rising load reaches a state. The axial force alone may break the section. Or a tie's
/// curve reaches a limit before the state's curvature, or passes it on another branch, having
/// snapped to a greater moment. Under the state's moment the tie unbends from that snap.
bool is_out_of_reach(const Section& section, const Bending& bending, const Scanned& state) {
  const Equilibrium equilibrium(section, bending);
  const auto start = find_initial_state(equilibrium);
  if (!start) return fails_under_rising_force(section, bending.axial_force);
  const double curvature = bending.towards_x * state.curvature;
  if (!can_snap(section, bending) || curvature <= start->curvature) return false;
  LoadPath path(equilibrium, *start);
  const auto passing = path.at_curvature(curvature);
  if (!passing) return path.end() && path.end()->cause != Failure::axial_capacity_lost;
  return passing->moment - bending.towards_x * state.moment > 1e-3 * std::abs(state.moment);
}

/// A refusal is false if a scan over the curvature sees the moment rise through the one asked for.
void check_refusal(const Section& section, const Bending& bending, const CapacityError& error,
                   double moment = 0) {
  const CapacityError::Range& range = error.range();
  if (range.lowest != range.highest) {
    expect(range.demand < range.lowest || range.demand > range.highest,
           "the refused load is outside the range", range.demand, range.highest);
  }
  if (!is_level(section, bending) || section.fibres().empty()) return;
  std::optional<Scanned> before;
  for (int step = -30; step <= 30; ++step) {
    const double curvature = 1e-4 * std::sinh(step / 4.0) / section.body().gross().height;
    const std::vector<double> moments = scan_moments(section, curvature, bending.axial_force);
    if (section.is_ultimate_only()) {
      expect(step != 1 || moments.empty(), "a refused axial force has no straight state");
    }
    const auto now =
        moments.size() == 1 ? std::optional(Scanned{curvature, moments[0]}) : std::nullopt;
    if (!section.is_ultimate_only() && before && now && before->moment < moment &&
        moment < now->moment) {
      const auto state = scan_between(section, bending.axial_force, moment, *before, *now);
      expect(!state || is_out_of_reach(section, bending, *state), "a refused load has no state",
             curvature);
    }
    before = now;
  }
}

/// Whether the curve passes a moment by a jump, on its way to a curvature at which it has more.
bool jumps_over(const Section& section, const Bending& bending, double moment, double curvature) {
  const Equilibrium equilibrium(section, bending);
  LoadPath path(equilibrium, initial_state(equilibrium));
  PathPoint below = path.nodes().front();
  PathPoint above = path.at_curvature(curvature).value();
  for (int halving = 0; halving < 50; ++halving) {
    const PathPoint middle = path.at_curvature((below.curvature + above.curvature) / 2).value();
    (middle.moment < moment ? below : above) = middle;
  }
  return above.moment - below.moment > 1e-3 * moment + moment_noise(section);
}

void check_curve(const Section& section, const Bending& bending, const MomentCurvature& curve,
                 double share) {
  const double noise = moment_noise(section);
  expect_close(curve.initial.moment, 0, noise, "the curve starts at zero moment");
  // Each layer that cracks is a small peak of its own, and those are not solved for.
  const double ripple = section.body().layers() > 0 ? 0.1 : 1e-4;
  const double peak = curve.peak->moment;
  double last = -kInfinity;
  for (const PathPoint& point : curve.points) {
    check_state(section, bending, point);
    expect(point.curvature >= last, "curvature rises", point.curvature, last);
    expect(point.moment <= peak * (1 + ripple) + noise, "the peak is highest", point.moment, peak);
    last = point.curvature;
  }
  if (curve.idealisation) expect(std::isfinite(curve.idealisation->yield_curvature), "bilinear");
  const double moment = share * peak;
  // Under a moment that a tie snaps past, its state is off the curve or absent. Prestress can
  // cause such a snap too, and then the curve must show it.
  const bool snaps = can_snap(section, bending);
  const auto is_jumped = [&] {
    const auto past = std::ranges::find_if(
        curve.points, [&](const PathPoint& point) { return point.moment > moment; });
    return snaps ||
           (past != curve.points.end() && jumps_over(section, bending, moment, past->curvature));
  };
  SectionState state;
  try {
    state = state_under(section, bending, moment);
  } catch (const CapacityError& error) {
    if (!is_jumped()) throw;
    return check_refusal(section, bending, error, bending.towards_x * moment);
  }
  check_state(section, bending, state);
  expect_close(moment_along(state.forces, bending), moment, noise, "a state has its moment");
  const double curvature = dot(state.plane, {0, bending.towards_x, bending.towards_y});
  for (const PathPoint& point : curve.points) {
    expect(point.curvature >= curvature || point.moment <= moment + ripple * peak + noise ||
               (snaps && jumps_over(section, bending, moment, point.curvature)),
           "a state is the first with its moment", point.moment, moment);
  }
  const MomentCurvature single = moment_curvature(
      section, {.bending = bending,
                .curvatures = {std::clamp(curvature, curve.initial.curvature, last)},
                .events_only = true});
  expect(std::abs(single.points[0].moment - moment) <= ripple * peak + 10 * noise || is_jumped(),
         "a state is on the curve", single.points[0].moment, moment);
  expect(single.ultimate->plane == curve.ultimate->plane, "events do not depend on the points");
  try {
    state_under(section, bending, 1.001 * peak + 10 * noise);
    expect(false, "a moment above the peak is refused");
  } catch (const CapacityError& error) {
    const bool hogging = bending.towards_x == -1;
    expect_close(hogging ? -error.range().lowest : error.range().highest, peak, noise,
                 "the refusal gives the peak");
  }
}

Bending random_direction(Dice& dice) {
  Bending bending{.towards_x = dice.chance(0.25) ? -1.0 : 1.0};
  if (dice.chance(0.25)) bending.axis = NeutralAxis::level;
  if (bending.axis == NeutralAxis::free && dice.chance(0.1)) {
    const double angle = dice.chance(0.3) ? std::numbers::pi / 4 : dice.between(0.01, 6.27);
    bending = {.towards_x = std::cos(angle), .towards_y = std::sin(angle)};
  }
  return bending;
}

double random_axial_force(const Section& section, Dice& dice) {
  if (dice.chance(0.4)) return 0;
  const AxialRange range = axial_range(section);
  const double limit = dice.chance(0.75) ? range.compression : range.tension;
  return limit * (dice.chance(0.85) ? dice.between(0, 1.02) : 1 - dice.across(1e-5, 0.1));
}

Model model_of(std::uint64_t seed, const Drawing& drawing = {}) {
  return read_model(parse_source(random_section(seed, drawing)));
}

void check_redrawn(const Section& section, const Demand& demand, const UltimateState& ultimate) {
  const Drawing& drawing = demand.twin;
  Bending bending = demand.bending;
  const double moment = moment_along(ultimate.state.forces, bending);
  bending.axial_force *= drawing.scale * drawing.scale;
  if (drawing.mirrored) bending.towards_y = -bending.towards_y;
  const UltimateState redrawn = ultimate_state(section, bending);
  const double cube = std::pow(drawing.scale, 3);
  // At a fold the moment moves with the root of the curvature. One that comes just short of a limit
  // is named after that limit.
  const bool folds = ultimate.end.cause != Failure::concrete_rupture &&
                     gap_to_limit(section, redrawn.state.plane) > 1e-11;
  const double share = folds || ultimate.end.cause == Failure::axial_capacity_lost ? 2e-3 : 1e-4;
  const double tolerance = (section.body().layers() > 0 ? 0.1 : share) * cube *
                               std::max(std::abs(ultimate.peak_moment), std::abs(moment)) +
                           100 * moment_noise(section);
  expect_close(redrawn.peak_moment, cube * ultimate.peak_moment, tolerance, "redrawn peak");
  expect_close(moment_along(redrawn.state.forces, bending), cube * moment, tolerance,
               "redrawn ultimate moment");
}

/// Returns how the case ended. draw() completes the demand, once it is known whether there is a
/// curve, and gives the twin with its tendons bonded.
template <class Draw>
std::string_view check_section(const Section& section, Demand& demand, Draw draw) {
  const Bending& bending = demand.bending;
  std::optional<MomentCurvature> curve;
  std::optional<UltimateState> ultimate;
  try {
    ultimate = ultimate_state(section, bending);
    if (!section.is_ultimate_only()) curve = moment_curvature(section, {bending, 20});
  } catch (const CapacityError& error) {
    check_refusal(section, bending, error);
  } catch (const InvalidParameter&) {
    // Steel given by depth can act outside an L, which then turns about it without end.
    const auto outside = [&](const SteelFibre& fibre) {
      return section.body().part_at(fibre.at) == nullptr;
    };
    if (is_level(section, bending) || std::ranges::none_of(section.fibres(), outside)) throw;
    return "no limit reached";
  }
  if (!ultimate) return "load refused";
  const Section twin = draw(curve.has_value());
  check_ultimate(section, bending, *ultimate);
  if (curve) {
    expect(curve->ultimate->plane == ultimate->state.plane, "[ultimate] ends the curve");
    check_curve(section, bending, *curve, demand.share);
  }
  check_redrawn(twin, demand, *ultimate);
  return name_of(ultimate->end.cause);
}

/// Leaves what it drew in `demand`.
std::string_view check_seed(std::uint64_t seed, Demand& demand) {
  Dice dice(~seed);
  const Model model = model_of(seed);
  demand.bending = random_direction(dice);
  std::optional<Section> section;
  try {
    section = bond_tendons(*model.section, model.dead_moment, demand.bending.axis);
  } catch (const CapacityError&) {
    return "prestress refused";
  }
  demand.bending.axial_force = random_axial_force(*section, dice);
  return check_section(*section, demand, [&](bool has_curve) {
    if (has_curve) demand.share = dice.between(0, 1);
    demand.twin = {dice.across(0.5, 2),
                   {dice.between(-20, 20), dice.between(-20, 20)},
                   dice.chance(0.5),
                   dice.chance(0.5),
                   dice.chance(0.5)};
    const Model twin = model_of(seed, demand.twin);
    return bond_tendons(*twin.section, twin.dead_moment, demand.bending.axis);
  });
}

void check_stored(const std::filesystem::path& path) {
  const Source source = read_source(path);
  const Model model = read_model(source);
  Demand demand = demand_in(source.text);
  const NeutralAxis axis = demand.bending.axis;
  check_section(bond_tendons(*model.section, model.dead_moment, axis), demand, [&](bool) {
    return bond_tendons(twin_of(model, demand.twin),
                        std::pow(demand.twin.scale, 3) * model.dead_moment, axis);
  });
}

}  // namespace

TEST_CASE("random sections that once went wrong, each in its own way") {
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(MPHI_SOURCE_DIR "/tests/models/hard-sections")) {
    INFO(file.path().filename().string());
    CHECK_NOTHROW(check_stored(file.path()));
    ++count;
  }
  CHECK(count > 0);
}

TEST_CASE("random sections are never silently wrong") {
  const std::uint64_t first = test::setting("MPHI_SEED", 1);
  const std::uint64_t count = test::setting("MPHI_SECTIONS", 400);
  std::map<std::string_view, std::uint64_t> endings;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    Demand demand;
    try {
      ++endings[check_seed(seed, demand)];
      if (count == 1) MESSAGE("\n", line_of(demand), random_section(seed));
    } catch (const std::exception& error) {
      ++endings["faults"];
      FAIL_CHECK(fmt::format("seed {}: {}\n{}{}", seed, error.what(), line_of(demand),
                             random_section(seed)));
    }
  }
  std::string tally = fmt::format("{} sections", count);
  for (const auto& [ending, cases] : endings) tally += fmt::format("; {} {}", ending, cases);
  MESSAGE(tally);
  // Refusing everything would satisfy every other property.
  if (count >= 100) CHECK(endings["concrete-crushing"] > count / 3);
}
