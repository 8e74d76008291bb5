#include "mphi/sections/section.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "mphi/materials/invalid_parameter.hpp"

namespace mphi {
namespace {

[[gnu::always_inline]] inline Response response_of(const SteelFibre& fibre,
                                                   const StrainPlane& plane) {
  if (fibre.held_stress) return {*fibre.held_stress, 0};
  const Law& law = fibre.group->law;
  // Visiting a law costs more than working out this one, which most bars have.
  const auto* bar = std::get_if<Bilinear>(&law.curve());
  return bar != nullptr ? bar->at(strain_of(fibre, plane)) : law.at(strain_of(fibre, plane));
}

/// Of the concrete whose place the fibre takes; the tangent is by the section's strain there.
[[gnu::noinline]] Response displaced_response(const SteelFibre& fibre, const StrainPlane& plane) {
  const OwnStrain* own = fibre.displaced_strain;
  if (own == nullptr) return displaced_at(fibre, strain_at(plane, fibre.at));
  const Response response = displaced_at(fibre, strain_at(own_plane(*own, plane), fibre.at));
  return {response.stress, own->scale * response.tangent};
}

double initial_strain(const SteelGroup& group) {
  const auto strain = group.prestrain ? group.prestrain : group.law.strain_at(group.prestress);
  if (!strain) {
    throw InvalidParameter(
        key_of(group) + (group.datum == PrestressDatum::effective ? ".fpe" : ".fp0"),
        "must lie between zero and the tendon's strength");
  }
  return *strain;
}

/// Whether, within each group, level and prestrain, the fibres' first moment about x = 0 vanishes.
bool is_steel_balanced(const std::vector<SteelFibre>& fibres, double size) {
  const double rounding = 1e-12 * size;
  std::map<std::tuple<const SteelGroup*, const Law*, long long, long long>, double> offsets;
  for (const SteelFibre& fibre : fibres) {
    if (fibre.at.x == 0) continue;
    offsets[{fibre.group, fibre.displaced, std::llround(fibre.at.y / (100 * rounding)),
             std::llround(fibre.prestrain * 1e13)}] += fibre.at.x;
  }
  return std::ranges::all_of(offsets,
                             [&](const auto& entry) { return std::abs(entry.second) <= rounding; });
}

}  // namespace

Section::Section(Body body, std::vector<SteelGroup> steel, bool displace_concrete)
    : body_(std::make_shared<const Body>(std::move(body))), displace_concrete_(displace_concrete) {
  std::ranges::stable_sort(
      steel, {}, [](const SteelGroup& group) { return std::tie(group.kind, group.name); });
  steel_ = std::make_shared<const std::vector<SteelGroup>>(std::move(steel));
  double steel_area = 0;
  for (const SteelGroup& group : *steel_) {
    if (!(group.area > 0 && group.count > 0)) {
      throw InvalidParameter(key_of(group), "needs an area and a count greater than zero");
    }
    if (group.law.features().ultimate_only) {
      throw InvalidParameter(key_of(group) + ".material", "a stress block cannot describe steel");
    }
    steel_area += total_area(group);
    if (steel_area >= body_->gross().area) {
      throw InvalidParameter(key_of(group), "brings the steel's area above the section's own");
    }
    add_fibres(group);
  }
  summarise();
}

void Section::add_fibres(const SteelGroup& group) {
  const double strain = initial_strain(group);
  const bool follows_from_zero =
      group.kind == SteelKind::bar || (group.bonded && group.datum == PrestressDatum::zero_strain);
  // False if the steel is outside the concrete and must not be.
  const auto add = [&](Point at, double area) {
    SteelFibre& fibre = fibres_.emplace_back(SteelFibre{.group = &group, .at = at, .area = area});
    hold(fibre, strain);
    if (follows_from_zero) bond(fibre, {});
    const Body::Part* host = host_of(fibre);
    if (displace_concrete_ && host != nullptr) fibre.displaced = &host->region.law;
    return host != nullptr || group.external || group.local;
  };
  if (group.at.empty() && !add({0, body_->level_of(group.depth)}, total_area(group))) {
    throw InvalidParameter(key_of(group) + ".depth",
                           "is outside the concrete; depth is measured down from the top");
  }
  for (std::size_t i = 0; i < group.at.size(); ++i) {
    if (add(group.at[i] - body_->gross().centroid, group.area)) continue;
    throw InvalidParameter(key_of(group) + ".at",
                           "position " + std::to_string(i + 1) + " is outside the concrete");
  }
}

const Body::Part* Section::host_of(const SteelFibre& fibre) const {
  if (fibre.group->external) return nullptr;
  if (!fibre.group->at.empty()) return body_->part_at(fibre.at);
  const Body::Part* widest = body_->part_at_level(fibre.at.y);
  if (widest == nullptr || body_->parts().size() == 1) return widest;
  const Body::Part* central = body_->part_at(fibre.at);
  return central != nullptr ? central : widest;
}

void Section::lift(std::size_t fibre, double rise) {
  SteelFibre& moved = fibres_[fibre];
  moved.at.y += rise;
  if (!moved.held_stress) moved.gain = lever_of(moved.at);
  if (!displace_concrete_) return;
  const Body::Part* host = host_of(moved);
  moved.displaced = host != nullptr ? &host->region.law : nullptr;
}

void Section::grout(std::size_t fibre, const StrainPlane& plane) {
  bond(fibres_[fibre], plane);
  for (Duct& duct : ducts_) {
    if (duct.fibre == fibre) duct.grout(plane);
  }
}

void Section::summarise() {
  squash_load_ = 0;
  monotonic_ = true;
  ultimate_only_ = false;
  balanced_ = is_steel_balanced(fibres_, body_->gross().width + body_->gross().height);
  for (const Body::Part& part : body_->parts()) {
    const LawFeatures& law = part.region.law.features();
    squash_load_ += part.area * law.strength;
    balanced_ &= part.adaptive.is_balanced() && part.own.offset.curvature_y == 0;
    monotonic_ &= mphi::is_monotonic(law);
    ultimate_only_ |= law.ultimate_only;
  }
  for (const SteelGroup& group : *steel_) {
    const LawFeatures& law = group.law.features();
    if (group.kind == SteelKind::bar) squash_load_ += total_area(group) * law.strength;
    monotonic_ &= mphi::is_monotonic(law);
  }
  require(squash_load_ > 0, "regions", "no material of the section carries compression");
}

Section Section::with_body(Body body) const {
  Section changed = *this;
  changed.body_ = std::make_shared<const Body>(std::move(body));
  const auto twin_of = [&](const Body::Part& host) -> const Body::Part* {
    for (const Body::Part& part : changed.body_->parts()) {
      if (part.region.name == host.region.name) return &part;
    }
    return nullptr;
  };
  for (SteelFibre& fibre : changed.fibres_) {
    const auto host = std::ranges::find(body_->parts(), fibre.displaced,
                                        [](const Body::Part& part) { return &part.region.law; });
    if (host == body_->parts().end()) continue;
    const Body::Part* twin = twin_of(*host);
    fibre.displaced = twin != nullptr ? &twin->region.law : nullptr;
    fibre.displaced_strain = twin != nullptr && changed.body_->is_staged() ? &twin->own : nullptr;
  }
  for (Duct& duct : changed.ducts_) {
    if (duct.host != nullptr) duct.host = twin_of(*duct.host);
  }
  changed.summarise();
  return changed;
}

Section Section::in_body(Body body) const {
  Section changed = *this;
  const Point shift = body_->gross().centroid - body.gross().centroid;
  changed.body_ = std::make_shared<const Body>(std::move(body));
  for (std::size_t i = 0; i < fibres_.size(); ++i) {
    if (!fibres_[i].group->at.empty()) changed.fibres_[i].at.x += shift.x;
    changed.lift(i, shift.y);
  }
  changed.summarise();
  return changed;
}

Resultants Section::resultants(const StrainPlane& plane) const {
  Resultants sum;
  body_->add(plane, sum);
  for (const SteelFibre& fibre : fibres_) {
    const Response steel = response_of(fibre, plane);
    add_fibre(sum, fibre.at, fibre.area * steel.stress, fibre.area * steel.tangent * fibre.gain);
    if (fibre.displaced != nullptr) {
      const Response concrete = displaced_response(fibre, plane);
      add_fibre(sum, fibre.at, -fibre.area * concrete.stress,
                -fibre.area * concrete.tangent * lever_of(fibre.at));
    }
  }
  for (const Duct& duct : ducts_) duct.deduct(plane, sum);
  return sum;
}

LevelResultants Section::level_resultants(const StrainPlane& plane) const {
  // A sum that no call can see stays in registers.
  LevelResultants steel_sum;
  for (const SteelFibre& fibre : fibres_) {
    const double y = fibre.at.y;
    if (fibre.held_stress) {
      steel_sum.axial += fibre.area * *fibre.held_stress;
      steel_sum.moment -= fibre.area * *fibre.held_stress * y;
    } else {
      const Response steel = response_of(fibre, plane);
      const double stiffness = fibre.area * steel.tangent;
      add_force(steel_sum, y, fibre.area * steel.stress, stiffness * fibre.gain.axial,
                stiffness * fibre.gain.curvature);
    }
    if (fibre.displaced != nullptr) [[unlikely]] {
      const Response concrete = displaced_response(fibre, plane);
      add_layer(steel_sum, y, -fibre.area * concrete.stress, -fibre.area * concrete.tangent);
    }
  }
  LevelResultants sum = steel_sum;
  body_->add_level(plane, sum);
  for (const Duct& duct : ducts_) duct.deduct(plane, sum);
  return sum;
}

}  // namespace mphi
