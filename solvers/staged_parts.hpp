#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "mphi/solvers/stages.hpp"

namespace mphi {

/// The stage in which each region and each steel fibre of a section joins.
struct Schedule {
  std::map<std::string, std::size_t> regions;
  std::vector<std::size_t> fibres;
};

/// Throws InvalidParameter for stages that cannot exist.
Schedule schedule_of(const Section& section, const std::vector<Stage>& stages);

/// What stages and time do to the regions and steel of one section. Whoever uses it finds the
/// equilibrium after each change, and passes the strain plane in.
class StagedParts {
 public:
  /// The tendons of `awaiting_bond` are bonded in their stage, and other held ones never. `stages`
  /// must outlive it.
  StagedParts(const Section& section, const std::vector<Stage>& stages,
              std::vector<std::size_t> awaiting_bond);

  void join(std::size_t stage, const StrainPlane& plane);
  /// What has joined.
  [[nodiscard]] Section acting() const;
  /// Cracks the region of `section` that is farthest past its strength, if there is one. That may
  /// spare others. Laws have no memory, so it loses its tension for good, lest creep heal it.
  bool crack_a_region(const Section& section, const StrainPlane& plane);
  void bond_tendons(const StrainPlane& plane);
  /// Between these two the laws are those of the age-adjusted effective modulus.
  void begin_time(const StrainPlane& plane);
  void end_time(const StrainPlane& plane);
  /// Gives each region its own law again after the last stage. False if all had it.
  bool mature(const StrainPlane& plane);

  StagedSection built;  ///< without its history

 private:
  template <class Change>
  void change_parts(Change change);
  template <class Visit>
  void for_each_joined(Visit visit);
  void set_laws(const std::map<std::string, Law>& younger, const StrainPlane& plane);
  void add_to_losses(double sign, const StrainPlane& plane);

  Section original_;
  const std::vector<Stage>* stages_;
  Schedule schedule_;
  std::vector<std::size_t> awaiting_bond_;
  std::size_t stage_ = 0;
  bool is_young_ = false;
  std::map<std::string, StrainPlane> shrunk_;  ///< each region's offset had it not crept
};

}  // namespace mphi
