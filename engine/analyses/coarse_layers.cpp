#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

constexpr double kLayerTolerance = 0.01;

/// The same section in that many fixed layers, or in adaptive ones for 0.
Section relayered(const Section& section, int layers) {
  std::vector<Region> regions;
  for (const Body::Part& part : section.body().parts()) regions.push_back(part.region);
  auto given = section.body().parts().begin();
  return section.with_body(Body(std::move(regions), layers).with_parts([&](Body::Part& part) {
    part.own = (given++)->own;
    return true;
  }));
}

/// By their paths.
using MainResults = std::vector<std::pair<std::string, double>>;

MainResults main_results(const Model& model, const Results& results) {
  MainResults all;
  if (results.ultimate) {
    all = {{"ultimate.moment", results.ultimate->state.forces.moment},
           {"ultimate.curvature", results.ultimate->state.plane.curvature}};
  }
  if (results.curve) {
    const MomentCurvature& curve = results.curve->curve;
    const std::string events = "moment_curvature.events.";
    if (curve.cracking) all.emplace_back(events + "cracking.moment", curve.cracking->forces.moment);
    if (const auto& at = curve.first_yield)
      all.emplace_back(events + "first_yield.moment", at->forces.moment);
    if (curve.end) {
      all.emplace_back(events + "peak.moment", curve.peak->forces.moment);
      all.emplace_back(events + "ultimate.curvature", curve.ultimate->plane.curvature);
    }
  }
  if (results.state) {
    all.emplace_back("state.stiffness.uncracked", results.state->stiffness.uncracked);
    all.emplace_back("state.stiffness.secant", results.state->stiffness.secant.value_or(NAN));
  }
  if (results.interaction) {
    for (const auto& [label, at] : results.interaction->envelope.labelled) {
      if (label != "pure_bending" && label != "balanced") continue;
      all.emplace_back("interaction.points." + label + ".moment_along",
                       moment_along(at.forces, model.interaction->bending));
    }
  }
  if (results.beam && results.beam->curve.end) {
    all.emplace_back("beam.events.peak.load", results.beam->event("peak")->load);
    all.emplace_back("beam.events.ultimate.deflection",
                     results.beam->event("ultimate")->deflection);
  }
  return all;
}

}  // namespace

void warn_of_coarse_layers(const Context& context) {
  const int layers = context.model.section->body().layers();
  if (layers == 0) return;
  const std::string start = fmt::format("section.layers: {} layers are too coarse", layers);
  Model model = context.model;
  model.detail = Detail::scalars;
  model.section = relayered(*model.section, 0);
  Request request = context.request;
  request.beam_rules = request.bilinear = request.cyclic = request.shear = false;
  Results adaptive;
  std::string_view running;
  try {
    run_analyses({model, request, adaptive}, running);
  } catch (const CapacityError& error) {
    return context.warn("{}: with adaptive ones, in [{}] {}", start, running, error.what());
  } catch (const InvalidParameter&) {  // NOLINT(bugprone-empty-catch): what did run is compared
  } catch (const SolverError&) {       // NOLINT(bugprone-empty-catch)
  }
  const MainResults exact = main_results(model, adaptive);
  double worst = kLayerTolerance;
  std::string worst_path;
  for (const auto& [path, value] : main_results(model, context.results)) {
    const auto same = std::ranges::find(exact, path, &MainResults::value_type::first);
    const double error = same != exact.end() ? std::abs(value / same->second - 1) : 0;
    if (!std::isfinite(error) || error <= worst) continue;
    worst = error;
    worst_path = path;
  }
  if (worst_path.empty()) return;
  context.warn("{}: {} is {:.1f} % off; give more, or leave the key out", start, worst_path,
               100 * worst);
}

void warn_of_coarse_cycles(const Context& context, const CyclicResult& cycles) {
  const CyclicOptions& options = *context.model.cyclic;
  if (options.layers >= CyclicOptions().layers) return;
  StrainPlane farthest_plane = cycles.last.plane;
  for (const Reversal& reversal : cycles.reversals) {
    const StrainPlane& plane = reversal.state.plane;
    if (std::abs(plane.curvature) > std::abs(farthest_plane.curvature)) farthest_plane = plane;
  }
  const auto state_with = [&](int layers) {
    const Section layered = relayered(cycles.section, layers);
    return Equilibrium(layered, {.axial_force = options.axial_force, .axis = options.axis})
        .at_curvature(farthest_plane.curvature, farthest_plane);
  };
  const auto coarse = state_with(options.layers);
  const auto exact = state_with(0);
  if (!coarse || !exact || exact->moment == 0) return;
  if (const double error = std::abs(coarse->moment / exact->moment - 1); error > kLayerTolerance) {
    context.warn(
        "cyclic.layers: {} layers are too coarse: at the largest "
        "curvature the moment is about {:.1f} % off",
        options.layers, 100 * error);
  }
}

}  // namespace mphi
