// The linear system of one Newton iteration of a Member.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mphi/solvers/beam/member.hpp"

namespace mphi {

void Member::list_columns() {
  for (std::size_t i = 0; i < stations.all.size(); ++i) {
    first_column_.push_back(own_columns_.size());
    own_columns_.insert(own_columns_.end(), {0, Columns::of(kLoad)});
    for (const auto& [k, moment] : redundants_at(i)) own_columns_.push_back(Columns::of(1) + k);
    for (const SlidingTendon& tendon : stations.all[i].sliding) {
      own_columns_.push_back(Columns::of(strain_index(tendon.index)));
    }
    own_columns_.push_back(Columns::of(unknowns.size()));
  }
  first_column_.push_back(own_columns_.size());
}

inline std::span<const Eigen::Index> Member::columns_of(std::size_t index) const {
  if (columns_.marches) return all_columns_;
  const std::size_t end = first_column_[index + 1] - (index == columns_.leading ? 0 : 1);
  return std::span(own_columns_).subspan(first_column_[index], end - first_column_[index]);
}

inline StrainPlane* Member::planes_of(std::size_t index) {
  return &planes_[columns_.marches ? index * all_columns_.size() : first_column_[index]];
}

/// Sets `loads_`, at a station's columns, to the forces that its concrete and bonded steel must
/// take up for a unit of each unknown.
inline void Member::load_station(std::size_t index) {
  const Diagrams& own = diagrams_[index];
  for (const Eigen::Index c : columns_of(index)) loads_[c] = {};
  loads_[Columns::of(kLoad)].curvature = own.growing;
  for (const auto& [k, moment] : redundants_at(index))
    loads_[Columns::of(1) + k].curvature = moment;
  double per_sag = 0;
  const auto pull_along_chord = [&](double force, std::size_t chord_end, double share) {
    const Eigen::Index before = Columns::of(chord_index(chord_end));
    loads_[before].curvature -= force * (1 - share);
    loads_[before + 1].curvature -= force * share;
    per_sag += force;
  };
  if (sway_force_ != 0) pull_along_chord(-sway_force_, own.span, own.share);
  for (const SlidingTendon& tendon : stations.all[index].sliding) {
    loads_[Columns::of(strain_index(tendon.index))] =
        -tendon.area * tendon.response.tangent * tendon.lifted();
    if (!tendon.deviator || !at_rest_) continue;
    pull_along_chord(tendon.area * tendon.response.stress, *tendon.deviator, tendon.share);
  }
  for (Eigen::Index c = 0; c < columns_.count && per_sag != 0; ++c) {
    loads_[c].curvature += per_sag * sags_(c, static_cast<Eigen::Index>(index));
  }
}

/// Eliminates a station's block: sets its change for a unit of each unknown.
inline void Member::eliminate(std::size_t index) {
  const Station& station = stations.all[index];
  const Tangent tangent = station.trial.tangent;
  const bool leads = index == columns_.leading;
  const double flexibility = leads || station.trial.held ? 0 : 1 / tangent.stiffness;
  const ForceVector first = loads_[0];
  loads_[0] = first + station.demand() - station.trial.forces;
  StrainPlane* planes = planes_of(index);
  for (const Eigen::Index c : columns_of(index)) {
    const ForceVector forces = loads_[c];
    const double moment = dot(tangent.rate, forces);
    double bending = flexibility * moment;
    if (leads) [[unlikely]] {
      bending = c == columns_.leader ? 1 : 0;
      system_(columns_.leader - 1, c) = (moment - tangent.stiffness * bending) / rigidity_;
    }
    *planes++ = tangent.unbent(forces) + bending * tangent.rate;
  }
  loads_[0] = first;
}

/// Sets `changes_` to what a blend of a station's planes gains for each of its columns in turn.
inline void Member::find_changes(std::size_t index, const Blend& blend) {
  const std::span<const Eigen::Index> columns = columns_of(index);
  const StrainPlane* planes = planes_of(index);
  const double by_plane = blend.by_plane;
  for (std::size_t k = 0; k < columns.size(); ++k) changes_[k] = by_plane * planes[k];
  const std::optional<Station::Opening>& opening = stations.all[index].trial.opening;
  if (blend.by_uncracked == 0 || !opening) return;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    changes_[k] = changes_[k] + blend.by_uncracked * opening->tangent.change(loads_[columns[k]]);
  }
}

/// Adds a station to the equations of the hinges whose extra strain it sets.
void Member::feed_hinges(std::size_t index) {
  const Hinges::Parts& parts = hinges.parts[index];
  const std::span<const Eigen::Index> columns = columns_of(index);
  for (std::size_t h = 0; h < hinges.hinges.size(); ++h) {
    const Hinge& hinge = hinges.hinges[h];
    if (hinge.station != index && hinge.beside != index) continue;
    const double sign = hinge.station == index ? 1 : -1;
    find_changes(index, sign > 0 ? parts.extra : parts.base);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      double* entries = &system_(columns_.of_hinge(h) - 1, columns[k]);
      entries[0] += sign * changes_[k].axial;
      entries[1] += sign * changes_[k].curvature;
      if (columns_.per_hinge > 2) entries[2] += sign * changes_[k].curvature_y;
    }
  }
}

/// Adds a station to the equations of compatibility.
void Member::add_station(std::size_t index) {
  const Station& station = stations.all[index];
  const Hinges::Parts& parts = hinges.parts[index];
  load_station(index);
  eliminate(index);
  if (parts.feeds_hinge) feed_hinges(index);
  if (index >= quadrature.places.size()) return;
  find_changes(index, parts.own);
  changes_[0] = changes_[0] + parts.mean - resting_[index];
  const std::span<const Eigen::Index> columns = columns_of(index);
  const std::span<const HingeCover> covers = hinges.covers_of(index);
  const Eigen::Index count = columns_.count;
  // To a row whose entries lie `stride` apart, for a sum over the mean curvature.
  const auto add_turn = [&](double* row, Eigen::Index stride, double weight) {
    for (std::size_t k = 0; k < columns.size(); ++k) {
      row[columns[k] * stride] += weight * changes_[k].curvature;
    }
    for (const HingeCover& cover : covers) {
      row[(columns_.of_hinge(cover.hinge) + 1) * stride] += weight * cover.share;
    }
  };
  for (const auto& [k, moment] : redundants_at(index)) {
    add_turn(&system_(1 + k, 0), count, moment * station.weight * turn_scale_);
  }
  add_turn(&system_(count - 1, 0), count, influence(index));
  for (const SlidingTendon& tendon : station.sliding) {
    // By reciprocity the whole rise counts in a change of length, though half does in the length.
    const StrainPlane lever = tendon.gauge_share * tendon.lifted();
    double* row = &system_(static_cast<Eigen::Index>(strain_index(tendon.index)), 0);
    row[0] += tendon.gauge_share * tendon.lift / 2 * bend(index);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      row[columns[k] * count] += dot(lever, changes_[k]);
    }
    for (const HingeCover& cover : covers) {
      double* entries = row + columns_.of_hinge(cover.hinge) * count;
      entries[0] += cover.share * lever.axial;
      entries[count] += cover.share * lever.curvature;
      if (columns_.per_hinge > 2) entries[2 * count] += cover.share * lever.curvature_y;
    }
  }
  if (!columns_.marches) return;
  bend_.setZero();
  add_turn(bend_.data(), 1, 1);
  slope_ -= station.weight * bend_;
}

/// Carries the sag on to a station, and sets the equations of the chord ends on the way.
void Member::march(std::size_t index) {
  const std::size_t count = quadrature.places.size();
  const double from = index > 0 ? stations.all[index - 1].x : 0;
  double to = kInfinity;
  if (index < count) to = stations.all[index].x;
  for (std::size_t d = 0; d < stations.chord_ends.size(); ++d) {
    const double x = stations.chord_ends[d];
    if (x <= from || x > to) continue;
    system_.row(static_cast<Eigen::Index>(chord_index(d))) = sag_ + (x - from) * slope_;
  }
  if (index == count) return;
  sag_ += (to - from) * slope_;
  const auto at = static_cast<Eigen::Index>(index);
  // Lumped curvatures give a sag that is exact only at the panels' ends; this mends it inside.
  sags_.col(at) = sag_ - quadrature.places[index].sag_error * bend_;
  sags_(0, at) =
      sag_[0] - quadrature.places[index].sag_error * bend(index) - stations.all[index].trial.sag;
}

void Member::assemble(std::optional<std::size_t> leader) {
  Columns& columns = columns_;
  columns = {.leading = leader,
             .leader = Columns::of(unknowns.size()),
             .per_hinge = stations.tilt ? 3 : 2,
             .marches = sway_force_ != 0 || (at_rest_ && stations.has_external)};
  columns.count = columns.of_hinge(hinges.hinges.size());
  columns.solved = columns.marches ? columns.count - 1 : columns.leader;
  const std::size_t count = stations.all.size();
  const std::size_t places = quadrature.places.size();
  system_.setZero(columns.count, columns.count);
  loads_.resize(columns.count);
  changes_.resize(columns.count);
  planes_.resize(columns.marches ? count * columns.count : own_columns_.size());
  if (columns.marches) {
    all_columns_.resize(columns.count);
    std::iota(all_columns_.begin(), all_columns_.end(), 0);
    sags_.resize(columns.count, static_cast<Eigen::Index>(count));
    sag_.setZero(columns.count);
    slope_.setZero(columns.count);
    bend_.setZero(columns.count);
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (columns.marches && i < places) march(i);
    if (columns.marches && i >= places) {
      sags_.col(static_cast<Eigen::Index>(i)) =
          sags_.col(static_cast<Eigen::Index>(stations.beside[i - places]));
    }
    add_station(i);
  }
  if (columns.marches) march(places);
  complete_equations();
}

/// Adds the terms that are not sums over the stations.
void Member::complete_equations() {
  const Columns& columns = columns_;
  for (std::size_t k = 0; k < statics.redundants.size(); ++k) {
    const double give = statics.redundants[k].give * turn_scale_;
    const auto row = static_cast<Eigen::Index>(1 + k);
    system_(row, row + 1) += give;
    system_(row, 0) += give * (unknowns[row] - datum_[row]);
  }
  // These equations say that an unknown equals a sum.
  for (auto row = static_cast<Eigen::Index>(strain_index(0)); row < columns.count - 1; ++row) {
    if (row + 1 == columns.leader && columns.leading) continue;
    system_(row, row + 1) -= 1;
    if (row + 1 < columns.leader) system_(row, 0) -= unknowns[row];
  }
  for (std::size_t j = 0; j < anchorages_.size(); ++j) {
    const auto row = static_cast<Eigen::Index>(strain_index(j));
    system_(row, 0) += stations.free_lengths[j].resting_strain;
    if (anchorages_[j] == Anchorage::anchored) continue;
    system_.row(row).setZero();
    system_(row, row + 1) = 1;
  }
  for (Eigen::Index row = columns.solved; row < columns.count - 1; ++row) {
    for (Eigen::Index c = 0; c <= columns.solved; ++c) {
      const double factor = system_(row, c);
      if (factor == 0) continue;
      system_.col(c).head(columns.solved) += factor * system_.col(row + 1).head(columns.solved);
      system_(columns.count - 1, c) += factor * system_(columns.count - 1, row + 1);
    }
  }
}

/// Newton's correction, or with no `constant` the rates.
bool Member::solve_linear(const Control& control, double constant, Change& change) {
  const Columns& columns = columns_;
  const Eigen::Index size = columns.solved;
  system_.row(kLoad).setZero();
  if (control.unknown) {
    system_(kLoad, Columns::of(*control.unknown)) = 1;
  } else {
    const StrainPlane* planes = planes_of(*control.leader);
    for (const Eigen::Index c : columns_of(*control.leader)) {
      system_(kLoad, c) = dot(control.lever, *planes++);
    }
  }
  factors_.compute(system_.block(0, 1, size, size));
  wanted_ = -constant * system_.col(0).head(size);
  wanted_[kLoad] += constant == 0 ? 1 : control.target - value_of(control);
  solution_.resize(size + 1);
  solution_[0] = constant;
  solution_.tail(size) = factors_.solve(wanted_);
  if (!solution_.allFinite()) return false;

  const std::size_t count = stations.all.size();
  change.unknowns.assign(&solution_[1], &solution_[1] + unknowns.size());
  change.deflection = system_.row(columns.count - 1).segment(1, size).dot(solution_.tail(size));
  change.planes.resize(count);
  change.sags.assign(count, 0);
  for (std::size_t i = 0; i < count; ++i) {
    const StrainPlane* planes = planes_of(i);
    StrainPlane sum;
    for (const Eigen::Index c : columns_of(i)) sum = sum + solution_[c] * *planes++;
    change.planes[i] = sum;
    if (columns.marches) change.sags[i] = sags_.col(static_cast<Eigen::Index>(i)).dot(solution_);
  }
  return true;
}

}  // namespace mphi
