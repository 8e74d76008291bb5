#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mphi/solvers/capacity.hpp"

// Where the neutral axis stays level and no law softens, a capacity needs no iteration. Each limit
// is then a line in the plane of strain and curvature,
//
//   at_rest + by_strain * strain + by_curvature * curvature = 0,
//
// the lines bound a convex polygon about the unstrained state, and its edge holds every ultimate
// state. So any plane, scaled until it meets that edge, is the capacity under its own axial force.

namespace mphi {

class LimitPolygon {
 public:
  /// A plane on its way to the edge.
  struct Probe {
    StrainPlane plane;
    bool is_ultimate = false;  ///< whether it met a limit that more curvature would pass
    Capacity capacity;         ///< its forces are set in any case
  };

  /// Nothing if the section has no such polygon under this bending.
  static std::optional<LimitPolygon> of(const Section& section, const Bending& bending);

  /// The section with one fibre for those that a level plane strains alike.
  [[nodiscard]] const Section& section() const { return section_; }
  /// The plane scaled to the edge, or as it is if no limit lies that way.
  [[nodiscard]] StrainPlane on_edge(const StrainPlane& plane) const { return reach(plane).plane; }
  /// Scales each plane to the edge, and finds the forces of all at once in vector lanes.
  void solve(std::span<Probe> probes) const;

 private:
  struct Line {
    double by_strain = 0;  ///< this and the next are over the line's distance, -at_rest
    double by_curvature = 0;
    Failure failure = Failure::concrete_crushing;
  };
  struct Reach {
    StrainPlane plane;
    const Line* line = nullptr;
  };

  explicit LimitPolygon(Section section);
  [[nodiscard]] Reach reach(const StrainPlane& plane) const;
  void solve_batch(std::span<Probe> probes) const;

  Section section_;
  std::vector<Line> lines_;
};

}  // namespace mphi
