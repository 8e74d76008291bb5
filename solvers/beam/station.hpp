#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "mphi/solvers/beam/load_deflection.hpp"
#include "mphi/solvers/beam/tangent.hpp"

namespace mphi {

/// A strain over which the laws bend noticeably.
inline constexpr double kUnitStrain = 1e-3;
/// Changes are measured against a section's strains plus this, so that an idle one has a scale.
inline constexpr double kSmallStrain = 1e-5;

inline bool is_limit(const Gauge& gauge) { return gauge.kind == Gauge::Kind::limit; }
/// False for the stand-in that ends a section whose laws have no limit.
inline bool is_material_limit(const Gauge& gauge) {
  return is_limit(gauge) && (gauge.part != nullptr || gauge.fibre != nullptr);
}

/// A free length where it passes a station.
struct SlidingTendon {
  const FreeLength* free = nullptr;
  std::size_t index = 0;   ///< among the free lengths
  StrainPlane lever;       ///< at rest
  double area = 0;         ///< times `cosine`
  double cosine = 1;       ///< of an external tendon's slope
  double gauge_share = 0;  ///< of the tendon's length, what the station stands for
  double lag = 0;          ///< the strain that friction has cost it here
  /// Of an external tendon: the deviator before it, and its share of the way to the next.
  std::optional<std::size_t> deviator;
  double share = 0;

  // As last placed.
  double lift = 0;  ///< by how much the section has sunk past it
  Response response;
  [[nodiscard]] StrainPlane lifted(double part = 1) const {
    return {1, lever.curvature - part * lift, lever.curvature_y};
  }
};

/// The section at one place along a beam, with its history.
///
/// It takes the first state that carries its moment, going on from the last committed one. So it
/// snaps across a dip, as at cracking, and it is held at a peak that nothing later exceeds. Only a
/// station that has been `released` follows a falling curve. Once it has yielded it unloads along
/// its secant to yield, and a crack that closes takes no tension again.
class Station {
 public:
  /// The uncracked section where it is about to open, as a linear model.
  struct Opening {
    StrainPlane plane;
    ForceVector forces;  ///< without the sliding tendons
    Tangent tangent;
  };

  /// Where its steel yields or its concrete reaches its strength, whichever is first.
  struct Yielding {
    StrainPlane plane;
    double secant = 0;
    double furthest = 0;  ///< the greatest committed curvature, in the direction of the load
  };

  struct State {
    StrainPlane plane;
    ForceVector forces;  ///< that it resists with
    Tangent tangent;
    double sag = 0;        ///< from the tangent at the beam's left end, where that moves a force
    bool cracked = false;  ///< on the face that the load stretches
    bool cracked_behind = false;
    bool without_tension = false;
    bool unloading = false;
    bool held = false;
    bool released = false;
    bool strayed = false;           ///< Newton's method is not to be trusted from here
    std::optional<double> fell_at;  ///< the curvature of the peak that it is now at or past
    std::optional<Opening> opening;
    std::optional<Yielding> yielding;
    std::optional<StrainPlane> localised_from;  ///< its state when it began to soften
    double seat = 0;                            ///< the position of a hinge that forms here
    std::array<double, 2> crack_reach{};  ///< how far to the left and right its cracks have spread
  };

  Station(Section section, double position, double weight, const Beam& beam);

  void set_section(Section changed);
  /// Bonds the tendons that await it, and makes the committed state the resting one.
  void come_to_rest(bool spreads);
  /// Gives a sliding tendon its strain, and the stress that goes with it.
  void place(SlidingTendon& tendon, double strain, Response response, double lift);
  /// Sets the trial forces and tangent from the laws at the trial plane.
  void evaluate();
  /// Completes an evaluation with the station's history. If Newton's method cannot go on from
  /// there, the section is solved by itself: for `moment`, or if it `leads`, at its curvature. It
  /// snaps no further than a curvature of `reach`. False if it has no equilibrium.
  bool settle(double reach, bool leads);
  /// The first state that carries the moment becomes the trial state.
  bool carry(double reach);
  /// The same, with concrete that has cracked and so takes no tension from now on.
  bool stay_open(double reach);
  /// Adds a change to the trial plane, stopping where the station would begin to unload.
  void move(const StrainPlane& change, bool leads);
  /// The share of its moment that a change is foretold to gain on the stiff line of reloading, but
  /// beyond that line's end.
  [[nodiscard]] double false_gain(const StrainPlane& change) const;
  void commit();
  /// Lets it fall from the committed state, which is at a peak of its curve.
  void release();
  /// Whether it has begun to fall before, and has not unloaded since.
  [[nodiscard]] bool waits_to_fall() const {
    return committed.fell_at && !committed.released && committed.yielding &&
           direction * committed.plane.curvature >= (1 - closeness_) * committed.yielding->furthest;
  }
  /// Whether a change makes a yielded station unload. It then takes the tangent for that.
  bool starts_to_unload(const StrainPlane& change);
  /// The gauge of cracking, if that is the peak at which it is held.
  [[nodiscard]] const Gauge* gauge_at_peak() const;
  /// The share by which its moment exceeds the peak at which it is held.
  [[nodiscard]] double overload() const;
  /// Whether its moment at a curvature is within a share of the committed one.
  [[nodiscard]] bool gains_little(double curvature, double share) const;
  /// The size of the change over which its tangent is trusted.
  [[nodiscard]] double trusted_change() const { return size_of(trial.plane) + kUnitStrain; }
  /// The first peak of the section's curve before a curvature, if there is one.
  [[nodiscard]] std::optional<PathPoint> peak_before(double curvature) const;

  /// The plane that the section would have under its moment had it not opened.
  [[nodiscard]] StrainPlane uncracked_plane() const;
  /// The strain past opening of the face that the load stretches.
  [[nodiscard]] double opening_strain(const StrainPlane& plane) const;
  [[nodiscard]] double cracking_strain() const;
  [[nodiscard]] Reading reading(const Gauge& gauge, const StrainPlane& plane) const {
    return read(gauge, plane, {0, direction, 0});
  }
  /// No plane of less size can pass the gauge, which is quicker to tell than to read it.
  [[nodiscard]] double least_size(const Gauge& gauge) const {
    if (gauge.fibre == nullptr) return gauge.sign * gauge.strain - greatest_offset_;
    return gauge.sign * (gauge.strain - gauge.fibre->prestrain);
  }
  /// A bound on the strains that a plane gives.
  [[nodiscard]] double size_of(const StrainPlane& plane) const {
    return std::abs(plane.axial) + std::abs(plane.curvature) * half_size_.y +
           std::abs(plane.curvature_y) * half_size_.x;
  }
  [[nodiscard]] double gain() const { return std::abs(trial.plane.curvature - origin.curvature); }
  [[nodiscard]] bool is_cracked() const { return trial.cracked || trial.cracked_behind; }
  [[nodiscard]] bool tilts() const { return tilts_; }
  [[nodiscard]] Equilibrium equilibrium(const Section& of, double towards = 1) const {
    return {of, {.axial_force = axial_force, .towards_x = towards, .axis = axis_}};
  }
  /// What statics asks of it.
  [[nodiscard]] ForceVector demand() const { return {axial_force, moment, 0}; }
  [[nodiscard]] const Section& acting(bool without_tension) const {
    return without_tension ? *bare_ : section;
  }

  Section section;  ///< with its tendons where they are, as last placed
  std::vector<SlidingTendon> sliding;
  std::vector<std::size_t> awaiting_bond;  ///< fibres that are bonded once it rests
  std::vector<Gauge> gauges;
  double x;
  double weight;
  double axial_force;
  double moment = 0;     ///< that statics asks of it
  double direction = 0;  ///< 1 where the load sags it and -1 where it hogs; 0 until it rests
  /// From 0 to 1, how far its bonded steel spreads cracks, which otherwise gather into one.
  double crack_control = 1;
  double steel_depth = 0;         ///< from the compressed face, at rest
  bool cracked_in_stage = false;  ///< so that a region's law has no tension
  StrainPlane rest;
  StrainPlane origin;  ///< when the present loads began to grow
  State trial;
  State committed;

 private:
  /// A smooth peak is placed within this share of its curvature, however flat it is.
  static constexpr double kPeakCloseness = 1e-3;
  /// A tangent is trusted over this share of a section's strains, plus as much of kUnitStrain.
  static constexpr double kTrustedShare = 0.5;

  void watch();
  [[nodiscard]] const Section& acting() const { return acting(trial.without_tension); }
  [[nodiscard]] ForceVector sliding_forces() const;
  const Gauge* furthest(const std::vector<Gauge>& among, const StrainPlane& plane,
                        double& excess) const;
  void unload(double curvature, double& resistance, double& stiffness) const;
  [[nodiscard]] std::optional<PathPoint> bent_to(double curvature, const PathPoint& from) const;
  [[nodiscard]] std::optional<PathPoint> start() const;
  [[nodiscard]] PathPoint peak_between(PathPoint rising, PathPoint past) const;
  void take(const StrainPlane& plane);
  void note_cracks();
  void note_thresholds();

  NeutralAxis axis_;
  double closeness_;
  bool tilts_ = false;
  Point half_size_;
  // Of the regions' own strains, after stages.
  double greatest_offset_ = 0;
  double curvature_offset_ = 0;  ///< of the largest region
  std::vector<Gauge> cracking_;
  std::vector<Gauge> yielding_;
  bool brittle_ = false;
  std::optional<Section> bare_;  ///< `section` without tension
};

/// The section with concrete that takes no tension.
Section without_tension(const Section& section);

}  // namespace mphi
