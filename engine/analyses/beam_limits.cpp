// A beam's states against the limits that the user has given.

#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/prestress.hpp"
#include "mphi/engine/analyses/warnings.hpp"
#include "mphi/solvers/beam/statics.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// One set of limits, and the state that it is for.
class LimitChecker {
 public:
  LimitChecker(const Context& context, const LimitSet& set, const SpanDiagram* diagram)
      : context_(context), beam_(*context.model.beam), set_(set), diagram_(diagram) {}

  void add_to(std::vector<LimitCheck>& checks) {
    check_concrete(set_.concrete, "");
    for (const auto& [region, limits] : set_.regions) check_concrete(limits, region);
    if (!context_.model.tendon_plans.empty()) {
      check("tendon_stress", set_.tendon_stress, kStress,
            [&](std::size_t i) { return tendon_stress(i); });
    }
    const auto deflection = [&](std::size_t i) { return std::abs(diagram_->deflection[i]); };
    check("deflection", set_.deflection, kLength, deflection);
    if (set_.span_over_deflection) check_deflection_by_span(deflection);
    check("crack_width", set_.crack_width, kLength,
          [&](std::size_t i) { return crack_width_at(i); });
    checks.insert(checks.end(), checks_.begin(), checks_.end());
  }

 private:
  /// The greatest of value(station), where one that is not a number is greater than any.
  template <class Value>
  LimitCheck* check(std::string_view quantity, std::optional<double> limit, Dimension dimension,
                    Value value) {
    if (!limit) return nullptr;
    const double unknown = std::nan("");
    LimitCheck& worst =
        checks_.emplace_back(LimitCheck{&set_, "", quantity, dimension, *limit, unknown, unknown});
    if (diagram_ == nullptr) return &worst;
    worst.value = -kInfinity;
    for (std::size_t i = 0; i < diagram_->position.size() && !std::isnan(worst.value); ++i) {
      const double own = value(i);
      // Of equals, as in a symmetric beam, the first.
      if (own <= worst.value + beam_.tolerance * std::abs(own) / 100 || own == -kInfinity) continue;
      worst.value = own;
      worst.position = diagram_->position[i];
    }
    if (worst.value > -kInfinity || std::isnan(worst.value)) return &worst;
    context_.warn("limits.{}: no concrete of its own is left for a limit on {}", set_.name,
                  quantity);
    checks_.pop_back();
    return nullptr;
  }

  template <class Deflection>
  void check_deflection_by_span(Deflection deflection) {
    const Statics statics(beam_);
    const auto allowed_at = [&](double x) {
      const std::size_t span = statics.span_at(x);
      return (statics.span_ends[span + 1] - statics.span_ends[span]) / *set_.span_over_deflection;
    };
    LimitCheck& worst = *check("span_over_deflection", 1, kLength, [&](std::size_t i) {
      return deflection(i) / allowed_at(diagram_->position[i]);
    });
    worst.limit = allowed_at(diagram_ != nullptr ? worst.position : 0);
    worst.value *= worst.limit;
  }

  /// For one region, or with no name for all concrete that has no limit of its own.
  void check_concrete(const ConcreteLimits& limits, const std::string& region) {
    for (const auto kind : {&ConcreteLimits::compression, &ConcreteLimits::tension}) {
      const bool is_tension = kind == &ConcreteLimits::tension;
      const auto counts = [&](const Body::Part& part) {
        if (!region.empty()) return part.region.name == region;
        const auto own = set_.regions.find(part.region.name);
        return !part.region.law.features().steel &&
               (own == set_.regions.end() || !(own->second.*kind));
      };
      const auto stress_at = [&](std::size_t i) {
        const PlacedState state = is_tension ? uncracked_state(i) : diagram_->states[i];
        double most = -kInfinity;
        for (const Body::Part& part : state.section.body().parts()) {
          if (!counts(part)) continue;
          // A law that softens has its greatest stress inside the region.
          for (const ProfilePoint& point :
               profile_of(state.section.body(), part, state.state.plane)) {
            most = std::max(most, is_tension ? point.stress : -point.stress);
          }
        }
        return most;
      };
      LimitCheck* made =
          check(is_tension ? "tension" : "compression", limits.*kind, kStress, stress_at);
      if (made != nullptr) made->region = region;
    }
  }

  /// A cracked section has no tension to show, so the codes limit that which a whole one would
  /// have.
  [[nodiscard]] PlacedState uncracked_state(std::size_t index) const {
    const PlacedState& given = diagram_->states[index];
    const Section whole = given.section.with_body(given.section.body().with_laws(never_cracking));
    const auto point = Equilibrium(whole, {.axial_force = beam_.axial_force, .axis = beam_.axis})
                           .at_moment(given.state.forces.moment, given.state.plane);
    if (!point) throw SolverError("a section of the beam has no uncracked state");
    return {whole, *point};
  }

  [[nodiscard]] double tendon_stress(std::size_t index) const {
    const PlacedState& at = diagram_->states[index];
    double most = 0;
    for (const SteelGroup& group : at.section.steel()) {
      if (group.kind != SteelKind::tendon) continue;
      most = std::max(
          most, steel_values(at.section, index_of(group, at.section), at.state.plane).max_stress);
    }
    return most;
  }

  [[nodiscard]] double crack_width_at(std::size_t index) const {
    const PlacedState& at = diagram_->states[index];
    const FaceValues faces = face_values(at.section.body(), at.state.plane);
    if (!at.section.body().is_staged() &&
        std::max(faces.top_strain, faces.bottom_strain) <= kSameStrain) {
      return 0;
    }
    CrackWidth crack;
    try {
      crack = crack_width(section_by_itself(at.section, at.state, beam_.axis),
                          {.axial_force = beam_.axial_force, .axis = beam_.axis},
                          at.state.forces.moment, at.state, set_.cracks, diagram_->pasts[index]);
    } catch (const InvalidParameter& error) {
      throw InvalidParameter("limits." + set_.name + ".cracks." + error.key(), error.cause());
    }
    if (!crack.cracked) return 0;
    if (crack.terms && crack.terms->yielded) {
      context_.warn("limits.{}.crack_width: the steel has yielded, so the width is too small",
                    set_.name);
    }
    if (crack.terms || !crack.opens) return crack.terms ? crack.terms->width : 0;
    context_.warn(
        "limits.{}.crack_width: no bonded steel holds the crack at {}, so the formula gives it no "
        "width",
        set_.name, context_.shown(diagram_->position[index], kLength));
    return std::nan("");
  }

  const Context& context_;
  const Beam& beam_;
  const LimitSet& set_;
  const SpanDiagram* diagram_;  ///< null if the beam fails before that state
  std::vector<LimitCheck> checks_;
};

const SpanDiagram* diagram_for(const LimitSet& set, const LoadDeflection& curve) {
  for (const BeamStage& stage : curve.stages) {
    if (stage.stage == set.stage && stage.long_term == set.long_term) return &stage.event.diagram;
  }
  const auto event = std::ranges::find(curve.events, set.name, &BeamEvent::name);
  return event != curve.events.end() ? &event->diagram : nullptr;
}

}  // namespace

std::vector<LimitCheck> check_limits(const Context& context, const LoadDeflection& curve) {
  std::vector<LimitCheck> checks;
  for (const LimitSet& set : context.model.limits) {
    LimitChecker(context, set, diagram_for(set, curve)).add_to(checks);
  }
  for (const LimitCheck& check : checks) {
    if (check.passes() || std::isnan(check.value)) continue;
    context.warn("limits.{}: {} at {} is above the limit, {}", check.path(),
                 context.shown(check.value, check.dimension),
                 context.shown(check.position, kLength),
                 context.shown(check.limit, check.dimension));
  }
  if (!checks.empty()) {
    context.assume(
        "Limits are the user's, and no code is claimed. Tension is that of the uncracked section.");
  }
  return checks;
}

}  // namespace mphi
