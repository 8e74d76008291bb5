#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "mphi/solvers/beam/quadrature.hpp"
#include "mphi/solvers/beam/station.hpp"

namespace mphi {

/// A strain plane that is linear in a station's own plane and in its uncracked one.
struct Blend {
  StrainPlane value;
  double by_plane = 0;
  double by_uncracked = 0;
};

/// A station's extra strain, acting over a zone.
struct Hinge {
  std::size_t station = 0;
  std::optional<std::size_t>
      beside;  ///< of a joint: the whole section, whose base strain it exceeds
  double centre = 0;
  double summit = 0;  ///< toward which the centre moves
  double share = 1;   ///< of the extra strain that counts
};

/// The share of a station's length that takes a hinge's extra strain.
struct HingeCover {
  std::size_t station = 0;
  std::size_t hinge = 0;
  double share = 0;
};

/// Turns the stations' states into the strain that the beam has on average around each.
///
/// A station's plane e is a base plus an extra strain, c (e - e at yield) + (1 - c) (e - e
/// uncracked) with c its `crack_control`. The second part belongs to a single crack, so it counts
/// only in a hinge. Each peak of the extra strain along the beam makes a hinge, in whose zone the
/// peak's extra strain replaces any less. The zone is centred on the stations that are nearly as
/// strained, and a peak fades as it merges into a higher one, so nothing depends on which of two
/// equals is greater.
class Hinges {
 public:
  /// The joints' stations follow the quadrature's, and `beside` has a station for each.
  Hinges(const Beam& beam, const Quadrature& quadrature, std::span<Station> stations,
         std::vector<std::size_t> beside);

  void update(bool fronts_move = false, bool zones_move = false);
  void commit();
  /// Seats a station that begins to fall at the centre of those that are nearly as close to it.
  void seat(std::size_t index);
  /// How far a hinge would reach each way.
  [[nodiscard]] double length_at(std::size_t index, double centre) const;
  /// As `mean`, without the ripple that an exact integral over a zone leaves at its edges.
  [[nodiscard]] double plain_curvature(std::size_t index) const;
  [[nodiscard]] std::span<const HingeCover> covers_of(std::size_t index) const {
    return std::span(covers_).subspan(first_cover_[index],
                                      first_cover_[index + 1] - first_cover_[index]);
  }

  struct Parts {
    Blend base;
    Blend extra;
    Blend yielded;             ///< of the extra strain, what counts outside a zone too
    double cracked_share = 1;  ///< its cracked length over its weight
    Blend own;                 ///< `mean` without the hinges' extra strain
    StrainPlane mean;
    bool feeds_hinge = false;
  };

  std::vector<double> moment_zeros;  ///< where the growing load gives no moment
  std::vector<Parts> parts;
  std::vector<Hinge> hinges;

 private:
  struct Summit {
    double centre = 0;
    double share = 1;
  };

  /// Where a committed hinge is, and its extra curvature.
  struct Laid {
    std::size_t station = 0;
    double summit = 0;
    double centre = 0;
    double curvature = 0;
  };

  [[nodiscard]] double centre_of(std::size_t index, double summit) const;
  [[nodiscard]] Summit summit_at(std::size_t index, double band) const;
  void split(std::size_t index);
  void find_front(std::size_t index);
  void find_hinges();
  void cover_zones();

  const Beam& beam_;
  const Quadrature& quadrature_;
  std::span<Station> stations_;
  std::vector<std::size_t> beside_;
  std::vector<Laid> laid_;
  std::vector<HingeCover> covers_;        ///< in the order of the stations
  std::vector<std::size_t> first_cover_;  ///< of each station, and then their number
  std::vector<double> weights_;
  std::vector<double> edges_;   ///< of the lengths that the stations stand for
  std::vector<double> height_;  ///< the profile whose peaks are sought
};

}  // namespace mphi
