#pragma once

#include <map>
#include <vector>

#include "mphi/solvers/beam/jacking.hpp"

namespace mphi {

/// A beam's section at each place, as constructed. All measure from the beam's axis, which is the
/// gross centroid of the regions that have no extent. They have the same fibres, and steel that is
/// not at a place has no area there.
class SectionsAlong {
 public:
  /// A length over which the regions stay the same.
  struct Length {
    Interval range;
    Section section;  ///< with the steel where the given section has it
  };

  /// The arguments must outlive it. Throws InvalidParameter for a length that cannot be built.
  SectionsAlong(const Section& section, const Beam& beam);

  [[nodiscard]] const Length& length_at(double x) const;
  /// Where the section changes at x, that on the side on which `side` lies. A tendon has the stress
  /// that friction or its transfer length leaves it.
  [[nodiscard]] Section at(double x, double side) const;
  /// The strain at the most stressed place of a tendon.
  [[nodiscard]] double greatest_strain(const SteelFibre& fibre) const;

  std::vector<Length> lengths;
  std::map<const SteelGroup*, FrictionProfile> jacked;

 private:
  void place(Section& section, std::size_t index, const TendonRoute& route, double x,
             double inside) const;

  const Section& section_;
  const Beam& beam_;
  std::vector<const TendonRoute*> routes_;  ///< of each fibre
};

/// Takes a fibre out of a section, and leaves its place in the list.
void remove(SteelFibre& fibre);

/// The lengths of a tendon that bond holds at both ends: its extent, less any sheath at an end.
Interval bonded_reach(const Beam& beam, const TendonRoute& route);

}  // namespace mphi
