#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "mphi/solvers/beam/quadrature.hpp"
#include "mphi/solvers/beam/sections_along.hpp"
#include "mphi/solvers/beam/station.hpp"

namespace mphi {

/// The sections along a beam, with the tendons that slide through them.
class Stations {
 public:
  /// `section` is as constructed, and must outlive it.
  Stations(const Section& section, const Beam& beam, const Statics& statics,
           const Quadrature& quadrature);
  Stations(const Stations&) = delete;
  Stations& operator=(const Stations&) = delete;

  /// Station::evaluate for each, in vector lanes where the axis is level.
  void evaluate();

  SectionsAlong sections;
  std::vector<FreeLength> free_lengths;
  /// The places whose sag is an unknown: the ends of the spans if the axial force acts on the
  /// deflected beam, and then each external tendon's anchors and deviators in a row.
  std::vector<double> chord_ends;
  bool has_external = false;
  bool tilt = false;                ///< whether any station's neutral axis does
  std::vector<Station> all;         ///< at the quadrature's places, and then at the joints
  std::vector<std::size_t> beside;  ///< for each joint, the station of the whole section there

 private:
  /// Stations in a row that have the same regions.
  struct Run {
    std::size_t first = 0;
    std::size_t count = 0;
    Section shared;  ///< with the steel that is the same at all of them
  };

  void add_free_lengths(const Beam& beam, const SteelGroup& group);
  void add_station(Section section, const Beam& beam, const Quadrature::Place& place);
  void find_runs(const Beam& beam);
  void evaluate_in_lanes(const Section& shared, std::span<Station> stations);

  const Section& section_;
  std::vector<std::size_t> first_deviator_;  ///< of each free length
  std::vector<Run> runs_;                    ///< none if the stations do not fit the lanes
  std::vector<std::size_t> varying_;         ///< the fibres that those do not share
};

}  // namespace mphi
