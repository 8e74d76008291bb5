#include "mphi/solvers/beam/secondary_moments.hpp"

#include <algorithm>

namespace mphi {
namespace {

/// Of the regions and bars, with their initial moduli.
Tangent elastic_tangent(const Section& section) {
  LevelResultants sum;
  for (const Body::Part& part : section.body().parts()) {
    const double modulus = part.region.law.features().modulus;
    const AreaMoments moments = moments_of(part.net);
    sum.axial_by_strain += modulus * moments.area;
    sum.axial_by_curvature -= modulus * moments.y;
    sum.moment_by_strain -= modulus * moments.y;
    sum.moment_by_curvature += modulus * moments.yy;
  }
  for (const SteelFibre& fibre : section.fibres()) {
    const bool is_bar = fibre.group->kind == SteelKind::bar && !fibre.held_stress;
    const double steel = is_bar ? fibre.group->law.features().modulus : 0;
    const double concrete = fibre.displaced != nullptr ? fibre.displaced->features().modulus : 0;
    add_layer(sum, fibre.at.y, 0, fibre.area * (steel - concrete));
  }
  for (const Duct& duct : section.ducts()) {
    if (duct.host == nullptr) continue;
    add_layer(sum, duct.at.y, 0, -duct.area * duct.host->region.law.features().modulus);
  }
  return tangent_of(sum);
}

ForceVector tendon_forces_of(const Station& station) {
  ForceVector sum;
  for (const SteelFibre& fibre : station.section.fibres()) {
    if (fibre.group->kind != SteelKind::tendon) continue;
    const double stress = fibre.held_stress
                              ? *fibre.held_stress
                              : fibre.group->law.at(strain_of(fibre, station.trial.plane)).stress;
    sum = sum + fibre.area * stress * lever_of(fibre.at);
  }
  return sum;
}

}  // namespace

SecondaryMoments::SecondaryMoments(const Member& member)
    : at_supports(member.statics.span_ends.size()), member_(member) {
  const auto is_tendon = [](const SteelGroup& group) { return group.kind == SteelKind::tendon; };
  if (std::ranges::count(member.statics.redundants, 0, &Statics::Redundant::give) > 0 &&
      std::ranges::any_of(member.stations.all.front().section.steel(), is_tendon)) {
    tendon_forces_.resize(member.quadrature.places.size());
  }
}

void SecondaryMoments::update() {
  if (tendon_forces_.empty()) return;
  const std::vector<Statics::Redundant>& redundants = member_.statics.redundants;
  Eigen::MatrixXd flexibility =
      Eigen::MatrixXd::Zero(std::ssize(redundants), std::ssize(redundants));
  Eigen::VectorXd turns = Eigen::VectorXd::Zero(std::ssize(redundants));
  for (std::size_t i = 0; i < tendon_forces_.size(); ++i) {
    const Station& station = member_.stations.all[i];
    const Tangent tangent = elastic_tangent(station.section);
    const ForceVector forces = tendon_forces_of(station);
    const double curvature = tangent.change(tendon_forces_[i] - forces).curvature;
    tendon_forces_[i] = forces;
    for (const auto& [row, moment] : member_.redundants_at(i)) {
      turns[row] -= station.weight * moment * curvature;
      for (const auto& [column, other] : member_.redundants_at(i)) {
        flexibility(row, column) += station.weight * moment * other / tangent.stiffness;
      }
    }
  }
  for (Eigen::Index k = 0; k < turns.size(); ++k) {
    if (redundants[k].give == 0) continue;
    flexibility.row(k).setZero();
    flexibility(k, k) = flexibility.maxCoeff();
    turns[k] = 0;
  }
  const Eigen::VectorXd moments = Eigen::PartialPivLU<Eigen::MatrixXd>(flexibility).solve(turns);
  for (Eigen::Index k = 0; k < moments.size(); ++k) {
    for (std::size_t end = 0; end < at_supports.size(); ++end) {
      at_supports[end] += moments[k] * redundants[k].unit.end_moments[end];
    }
  }
}

}  // namespace mphi
