// How a member's path goes on from a corner: an event, or a station's own peak.
#include <algorithm>
#include <cmath>

#include "mphi/solvers/beam/member_path.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// Of the leading fibre's strain so far, since the last step tells nothing of the next.
constexpr double kStepFromCorner = 0.2;

}  // namespace

/// Makes a station lead, with the rates of a strain that is sure to go on growing.
void MemberPath::lead_with(std::size_t index, const StrainPlane& lever) {
  control_ = {index, lever};
  keeps_lead_ = true;
  if (!member_.find_rates(control_)) throw SolverError("the beam's path has no tangent");
  const Station& station = stations_[index];
  const double strain = std::abs(dot(lever, station.trial.plane - station.origin));
  step_ = kStepFromCorner * (strain + kFirstStep);
  deflection_slope_ = member_.rates.deflection;
}

/// Opens a crack at constant load. False if the beam then finds no state short of the next event.
bool MemberPath::snap_open(std::size_t index) {
  Station& station = stations_[index];
  member_.revert();
  // One that was open at rest on the other face has a peak as it closes, and nowhere to fall.
  if (!(member_.snaps_open(index) || station.trial.cracked_behind) ||
      station.trial.without_tension) {
    return false;
  }
  member_.is_patient = true;
  const Control load{.unknown = Member::kLoad, .target = nodes.back().load()};
  if (!station.stay_open(kInfinity) || !station.trial.without_tension) return false;
  if (!member_.solve(load, 0, std::min(kEventCloseness, member_.beam.tolerance)) || passed_goal() ||
      station.trial.yielding) {
    return false;
  }
  nodes.back().corner = true;
  member_.commit();
  record(0, true);
  nodes.back().given_load = true;
  nodes.back().leader = index;
  control_ = load;
  keeps_lead_ = false;
  if (!member_.find_rates(control_)) throw SolverError("the beam's path has no tangent");
  // The next step is measured in the load, until a leader is chosen.
  const double speed = station.size_of(member_.rates.planes[index]);
  step_ = kStepFromCorner * (station.size_of(station.trial.plane - station.origin) + kFirstStep) /
          speed;
  along_per_strain_ *= speed;
  deflection_slope_ = member_.rates.deflection;
  return true;
}

/// Lets a station that is at a peak of its own curve fall.
void MemberPath::release(std::size_t index) {
  if (snap_open(index)) return;
  Station& station = stations_[index];
  // Two stations fall together only if each is overloaded while the other falls alone.
  const bool falls_again = station.committed.fell_at.has_value();
  for (Station& other : stations_) other.committed.released &= falls_again;
  member_.revert();
  for (Station& other : stations_) {
    if (falls_again && &other != &station && other.waits_to_fall()) other.release();
  }
  member_.hinges.update(false);
  member_.hinges.seat(index);
  station.release();
  if (station.trial.yielding) first_softening = std::min(first_softening, nodes.size() - 1);
  nodes.back().corner = true;
  const StrainPlane bent = station.trial.plane - station.origin;
  const Point uphill = gradient_of(bent);
  const Extent& extent = station.section.body().extent();
  lead_with(index, station.trial.yielding ? -1 * lever_of(farthest(extent, -1 * uphill))
                                          : lever_of(farthest(extent, uphill)));
}

}  // namespace mphi
