#include "mphi/engine/analyses/analyses.hpp"

#include <cmath>

#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/engine/model/slips.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

std::string range_text(const CapacityError::Range& range, const DisplayUnits& units) {
  using Quantity = CapacityError::Quantity;
  if (range.quantity == Quantity::none || range.lowest == range.highest) return "";
  const auto shown = [&](double value) -> std::string {
    if (std::isinf(value)) return "no limit";
    if (range.quantity == Quantity::axial_force) {
      return display(std::abs(value), kForce, units) + (value < 0 ? " compression" : " tension");
    }
    return display(value, range.quantity == Quantity::moment ? kMoment : kCurvature, units);
  };
  return fmt::format(": {} is outside the possible range, from {} to {}", shown(range.demand),
                     shown(range.lowest), shown(range.highest));
}

/// Says where in the model a cause lies.
Problem located(const Model& model, std::string_view key, std::string cause) {
  return {model.source->file, line_of(model.source->root, key), std::string(key), std::move(cause)};
}

/// Says what `axial-capacity-lost` means wherever it ends a curve that has no axial load.
void explain_lost_capacity(const Context& context) {
  const Model& model = context.model;
  const Results& results = context.results;
  const auto explain = [&](const char* analysis, const std::optional<LoadPath::End>& end,
                           double axial_force) {
    if (!end || end->cause != Failure::axial_capacity_lost || axial_force != 0) return;
    context.warn(
        "{}: with no axial load, axial-capacity-lost means that the concrete in compression has "
        "softened until it can no longer balance the steel's tension. The section gives way "
        "suddenly, before any law's limit strain",
        analysis);
  };
  if (results.curve) {
    explain("moment_curvature", results.curve->curve.end, model.curve->options.bending.axial_force);
  }
  if (results.ultimate)
    explain("ultimate", results.ultimate->end, model.ultimate->bending.axial_force);
  if (results.beam) explain("beam", results.beam->curve.end, model.beam->axial_force);
  if (results.cyclic) explain("cyclic", results.cyclic->end, model.cyclic->axial_force);
}

}  // namespace

void run_analyses(const Context& context, std::string_view& running) {
  const auto& [model, request, results] = context;
  const auto run_if = [&](bool is_due, std::string_view name, auto& result, auto analysis) {
    if (!is_due) return;
    running = name;
    result = analysis(context);
  };
  const bool shears = model.shear && request.shear;
  // The section analyses take an unbonded tendon's stress from the beam.
  const bool needs_beam = request.beam || shears || (model.beam && !is_plain(*model.beam)) ||
                          !std::ranges::all_of(model.section->steel(), &SteelGroup::bonded);
  run_if(model.beam && needs_beam, "beam", results.beam, analyse_beam);
  run_if(model.curve && request.curve, "moment_curvature", results.curve, analyse_curve);
  run_if(model.ultimate && request.ultimate, "ultimate", results.ultimate, analyse_ultimate);
  run_if(model.state && request.state, "state", results.state, analyse_state);
  run_if(model.interaction && request.interaction, "interaction", results.interaction,
         analyse_interaction);
  run_if(model.cyclic && request.cyclic, "cyclic", results.cyclic, analyse_cyclic);
  run_if(shears, "shear", results.shear, analyse_shear);
}

Results analyse(const Model& model, const Request& request) {
  Results results;
  const Context context{model, request, results};
  for (const Problem& warning : model.warnings) {
    context.warn("{}", describe({.key = warning.key, .cause = warning.cause}));
  }
  blaming_slips(model.slips, [&] {
    warn_of_doubtful_parts(context);
    std::string_view running;
    try {
      run_analyses(context, running);
    } catch (const InvalidParameter& error) {
      throw InputError(
          located(model, error.key(), error.cause() + slips_text(model.slips, error.key())));
    } catch (const CapacityError& error) {
      const std::string cause =
          error.what() + range_text(error.range(), model.display) + slips_text(model.slips);
      throw CapacityError(describe(located(model, running, cause)), error.range());
    } catch (const SolverError& error) {
      throw SolverError(describe(located(model, running, error.what())));
    }
    warn_of_coarse_layers(context);
  });
  explain_lost_capacity(context);
  return results;
}

}  // namespace mphi
