#include "mphi/solvers/gauges.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace mphi {

using Kind = Gauge::Kind;

std::string_view name_of(Failure failure) {
  constexpr std::array<std::string_view, 7> kNames{
      "concrete-crushing",   "concrete-rupture", "bar-rupture", "tendon-rupture",
      "axial-capacity-lost", "steel-rupture",    "buckling"};
  return kNames.at(static_cast<std::size_t>(failure));
}

std::vector<Gauge> gauges_of(const Section& section) {
  std::vector<Gauge> gauges;
  gauges.reserve(1 + 3 * (section.body().parts().size() + section.fibres().size()));
  gauges.push_back({.kind = Kind::decompression,
                    .extent = &section.body().extent(),
                    .staged = section.body().is_staged() ? &section.body() : nullptr});
  Gauge place;
  const auto watch = [&](Kind kind, double strain, double sign) {
    if (std::isinf(strain)) return;
    gauges.push_back({kind, strain, sign, place.extent, place.part, place.fibre});
  };
  for (const Body::Part& part : section.body().parts()) {
    const LawFeatures& law = part.region.law.features();
    place = {.extent = &part.extent, .part = &part};
    watch(Kind::limit, law.compression_limit, -1);
    if (law.steel || law.slack_strain == kInfinity) watch(Kind::limit, law.tension_limit, 1);
    watch(Kind::yield, law.yield_strain, 1);
    watch(Kind::softening, law.necking_strain, 1);
    watch(Kind::cracking, law.cracking_strain, 1);
    watch(Kind::softening, law.softening_strain, -1);
  }
  for (const SteelFibre& fibre : section.fibres()) {
    if (fibre.held_stress) continue;
    const LawFeatures& law = fibre.group->law.features();
    place = {.fibre = &fibre};
    watch(Kind::limit, law.compression_limit, -1);
    watch(Kind::limit, law.tension_limit, 1);
    watch(Kind::yield, law.yield_strain, 1);
    watch(Kind::softening, std::min(law.cracking_strain, law.necking_strain), 1);
    watch(Kind::softening, law.softening_strain, -1);
  }
  return gauges;
}

Reading read(const Gauge& gauge, const StrainPlane& plane, const StrainPlane& bending) {
  if (gauge.fibre != nullptr) {
    return {gauge.sign * (strain_of(*gauge.fibre, plane) - gauge.strain),
            gauge.sign * gauge.fibre->gain};
  }
  if (gauge.staged != nullptr) {
    const Body::Part& part =
        gauge.staged->outermost(gradient_of(bending == StrainPlane{} ? plane : bending));
    return read({gauge.kind, gauge.strain, gauge.sign, &part.extent, &part}, plane, bending);
  }
  const OwnStrain strain = gauge.part != nullptr ? gauge.part->own : OwnStrain{};
  const StrainPlane own = own_plane(strain, plane);
  // The trace of bending picks the face that it will strain when the plane is still flat.
  constexpr double kTrace = 1e-30;
  const bool one_sided = gauge.kind == Kind::decompression || gauge.kind == Kind::cracking;
  const double reversed = one_sided ? std::max(0.0, -dot(own, bending)) : 0;
  const Point uphill = gradient_of(own + (2 * reversed + kTrace) * bending);
  const StrainPlane lever = lever_of(farthest(*gauge.extent, gauge.sign * uphill));
  return {gauge.sign * (dot(own, lever) - gauge.strain), gauge.sign * strain.scale * lever};
}

Failure failure_of(const Gauge& gauge) {
  if (gauge.fibre == nullptr) {
    if (gauge.part != nullptr && gauge.part->region.law.features().steel) {
      return Failure::steel_rupture;
    }
    return gauge.sign < 0 ? Failure::concrete_crushing : Failure::concrete_rupture;
  }
  return gauge.fibre->group->kind == SteelKind::bar ? Failure::bar_rupture
                                                    : Failure::tendon_rupture;
}

std::string key_of(const Gauge& gauge) {
  if (gauge.fibre != nullptr) return key_of(*gauge.fibre->group);
  return gauge.part != nullptr ? "regions." + gauge.part->region.name : "regions";
}

bool is_within_limits(const std::vector<Gauge>& gauges, const StrainPlane& plane) {
  return std::ranges::none_of(gauges, [&](const Gauge& gauge) {
    return gauge.kind == Kind::limit && read(gauge, plane).excess > kSameStrain;
  });
}

bool is_intact(const std::vector<Gauge>& gauges, const StrainPlane& plane) {
  return std::ranges::none_of(gauges, [&](const Gauge& gauge) {
    return (gauge.kind == Kind::cracking || gauge.kind == Kind::softening) &&
           read(gauge, plane).excess > 0;
  });
}

}  // namespace mphi
