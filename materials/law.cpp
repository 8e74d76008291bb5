#include "mphi/materials/law.hpp"

#include <algorithm>

#include "mphi/materials/bracketed_root.hpp"

namespace mphi {
namespace {

// Far past any real material's rupture; bounds the search in a law without a limit.
constexpr double kLargestStrain = 1;

}  // namespace

void Law::find_quadratics() {
  constexpr double kOuterWidth = 0.01;
  std::vector<Breakpoint>& ends = features_.breakpoints;
  for (std::size_t i = 0; i <= ends.size(); ++i) {
    Breakpoint& end = i < ends.size() ? ends[i] : features_.far_end;
    const double low = i > 0 ? ends[i - 1].strain : std::min(end.strain, 0.0) - kOuterWidth;
    const double high = i < ends.size() ? end.strain : std::max(low, 0.0) + kOuterWidth;
    const double step = (high - low) / 3;
    const Response first = at(low + step);
    const double bend = step > 0 ? (at(high - step).tangent - first.tangent) / step : 0;
    // Expanding about the strain nearest to zero keeps small stresses exact.
    const double origin = std::clamp(0.0, low, high);
    const double run = origin - (low + step);
    const double tangent = first.tangent + bend * run;
    const double stress = first.stress + (first.tangent + tangent) / 2 * run;
    end.below = {origin, origin == 0 && low < 0 ? at(0).stress : stress, tangent, bend};
  }
}

Response Law::at_lumped(double strain, double ramp) const {
  Response response = at(strain);
  for (const Breakpoint& breakpoint : features_.breakpoints) {
    const double past = strain - breakpoint.strain;
    if (past <= 0) break;
    if (past < ramp) {
      response.stress -= breakpoint.jump * (1 - past / ramp);
      response.tangent += breakpoint.jump / ramp;
    }
  }
  return response;
}

std::optional<double> Law::strain_at(double stress) const {
  if (stress == 0) return 0;
  if (stress < 0) return std::nullopt;
  const auto excess = [&](double strain) { return at(strain).stress - stress; };
  const double end = std::min(features_.tension_limit, kLargestStrain);
  double low = 0;
  for (const Breakpoint& breakpoint : features_.breakpoints) {
    if (breakpoint.strain <= 0 || breakpoint.strain >= end) continue;
    if (excess(breakpoint.strain) >= 0) return bracketed_root(excess, low, breakpoint.strain);
    low = breakpoint.strain;
  }
  if (excess(end) < 0) return std::nullopt;
  return bracketed_root(excess, low, end);
}

double Law::tensile_strength() const {
  const double end = std::min(features_.tension_limit, features_.slack_strain);
  if (end == kInfinity && features_.cracking_strain == kInfinity) return kInfinity;
  double strength = std::max(0.0, at(std::min(end, kLargestStrain)).stress);
  for (const Breakpoint& breakpoint : features_.breakpoints) {
    if (breakpoint.strain < end) strength = std::max(strength, at(breakpoint.strain).stress);
  }
  return strength;
}

Law cracked(const Law& law) {
  if (law.features().cracking_strain == kInfinity) return law;
  const auto remove_tension = [&](auto curve) {
    if constexpr (requires { curve.tension(); }) curve.tension().remove();
    if constexpr (requires { curve.cracked(); }) curve = curve.cracked();
    return Law(std::move(curve), law.features().stated);
  };
  return std::visit(remove_tension, law.curve());
}

Law uncracked(const Law& law) {
  if (law.features().cracking_strain == kInfinity) return law;
  const auto extend_tension = [&](auto curve) {
    if constexpr (requires { curve.tension(); }) {
      curve.tension() = ConcreteTension(law.features().modulus, kInfinity);
    }
    if constexpr (requires { curve.uncracked(); }) curve = curve.uncracked();
    return Law(std::move(curve), law.features().stated);
  };
  return std::visit(extend_tension, law.curve());
}

double cracking_stress(const Law& law) {
  const double strain = law.features().cracking_strain;
  return strain < kInfinity ? law.at(strain).stress : 0;
}

Law for_service(const Law& law) {
  return law.features().ultimate_only ? Law(Elastic({law.features().modulus})) : law;
}

}  // namespace mphi
