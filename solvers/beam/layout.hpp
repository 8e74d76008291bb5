#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mphi/solvers/stages.hpp"

namespace mphi {

/// Positions nearer than this share of the beam's length are one.
inline constexpr double kSamePlace = 1e-9;

/// Positions along a beam run from its left end, which for a cantilever is the fixed one.
enum class Support {
  simple,
  cantilever,
  antisymmetric,  ///< constant shear: hogging at the left end, and as much sagging at the right
};

enum class BeamEnd {
  pinned,
  fixed,
  free,  ///< its span is an overhang
};

struct Interval {
  double from = 0;
  double to = 0;
};

inline bool contains(const Interval& range, double x) { return range.from <= x && x <= range.to; }

/// A downward force, spread evenly over an extent that may have no length.
struct BeamLoad {
  double force = 0;
  Interval extent;
  bool permanent = false;            ///< applied first, and then constant; the others grow together
  std::optional<std::size_t> stage;  ///< from which it acts, as a permanent load
  std::string name;
};

inline bool grows(const BeamLoad& load) { return !load.permanent && !load.stage; }

enum class JackEnd { left, right, both };

/// How a tendon is stressed. Its group's `prestress` is then the stress at the jack.
struct Jacking {
  JackEnd end = JackEnd::left;
  double friction = 0;    ///< per radian
  double wobble = 0;      ///< per mm
  double anchor_set = 0;  ///< the draw-in
};

/// How a group of tendons or bars runs along the beam. One without it is straight and runs through.
struct TendonRoute {
  std::string name;
  /// (position, depth below the top) of the group's centre, over the whole of its extent or
  /// beyond. Empty for straight internal steel.
  std::vector<Point> path;
  bool parabolic = false;  ///< 2n + 1 points: a parabola through each three, which share their ends
  /// Where a bonded tendon has no bond. A sheath that reaches an end of the beam leaves it slack.
  std::vector<Interval> sheathed;
  /// Between anchors. If absent, the span or the path's reach; for an external tendon, the path's
  /// real length.
  std::optional<double> length;
  SteelKind kind = SteelKind::tendon;
  std::optional<Interval> extent;  ///< if it is not the whole beam
  std::optional<Jacking> jacking;
  /// Over which a pretensioned strand takes up its force, from where its bond begins.
  double transfer_length = 0;
  double duct_diameter = 0;  ///< of each tendon
};

/// A region that exists along only a part of a beam.
struct LocalRegion {
  Region region;
  Interval extent;
};

/// A place to report.
struct Probe {
  std::string name;
  double position = 0;
};

struct Beam {
  Support support = Support::simple;
  double span = 0;
  std::vector<double> point_loads;  ///< equal shares of the load; none for a uniform load
  double self_weight = 0;           ///< N/mm
  std::vector<double> joints;       ///< bars and concrete tension do not cross them
  std::vector<TendonRoute> routes;
  /// On each side of a hinge. If absent, 0.5 d + 0.05 z (Mattock, 1967); 0 turns spreading off.
  std::optional<double> hinge_length;
  bool tension_stiffening = false;
  NeutralAxis axis = NeutralAxis::free;
  std::size_t points = 100;
  /// The peak load's relative error is usually within five times this. It sets the steps and the
  /// stations, of which an eighth of it gives twice as many.
  double tolerance = 1e-4;
  /// If given, they add up to `span`, and with `ends` they replace `support`.
  std::vector<double> spans;
  std::array<BeamEnd, 2> ends{BeamEnd::pinned, BeamEnd::pinned};
  /// Of real size. If any grows, they replace `point_loads`.
  std::vector<BeamLoad> loads;
  /// If absent, the middle or the tip of the span that has moved most at the end.
  std::optional<double> deflection_at;
  /// Tension is positive. It acts along the gross centroid of the regions that run through.
  double axial_force = 0;
  bool second_order = true;  ///< whether that force acts on the deflected beam
  std::vector<Probe> probes;
  /// The section's region of the same name, if it has one, gives way to each of these.
  std::vector<LocalRegion> regions;
  /// Their forces and moments are not used: the self-weight and the axial force act from the first.
  std::vector<Stage> stages;
};

/// A length over which tendons slide in the concrete, so that they have one strain throughout.
struct FreeLength {
  const SteelGroup* group = nullptr;
  std::vector<std::size_t> fibres;  ///< those of the group that lengthen alike
  Interval range;
  double length = 0;
  double resting_strain = 0;  ///< where friction leaves it most stressed, as are later strains
};

/// The state of a beam at one place.
struct PlacedState {
  Section section;  ///< with its tendons as they then are
  SectionState state;
  double deflection = 0;
};

/// Along the span. Moments and curvatures are totals; deflections are from the resting beam. Unless
/// the beam `is_plain`, a position comes twice where the shear or the section changes abruptly.
struct SpanDiagram {
  std::vector<double> position;
  std::vector<double> moment;
  std::vector<double> curvature;  ///< with a hinge's spread over its length
  std::vector<double> deflection;
  std::vector<double> shear;  ///< the vertical force, with the sign of the moment's slope
  std::vector<PlacedState> states;
  std::vector<RegionPasts> pasts;  ///< of each of those
};

/// Whether it is one determinate span with one section, even prestress, no axial force, no stages
/// and no loads of real size.
bool is_plain(const Beam& beam);

/// The sagging moment under a unit load, and under the self-weight, in a beam that `is_plain`. An
/// antisymmetric beam carries its weight as if fixed at both ends.
double unit_moment(const Beam& beam, double x);
double dead_moment(const Beam& beam, double x);
/// Their slopes, just to the right of x.
double unit_shear(const Beam& beam, double x);
double dead_shear(const Beam& beam, double x);

/// A position that is just off x, towards `side`.
inline double just_off(const Beam& beam, double x, double side) {
  return x + (side < x ? -2 : 2) * kSamePlace * beam.span;
}

/// Null for steel without a route.
const TendonRoute* route_of(const Beam& beam, const SteelGroup& group);
/// Straight between points whose x ascends, and on along the end pieces.
double polyline_at(const std::vector<Point>& points, double x);
double depth_at(const TendonRoute& route, double x);
/// The slope of the depth, in the straight or curved piece that holds `side`.
double slope_at(const TendonRoute& route, double x, double side);
/// Where those pieces end.
std::vector<double> kinks_of(const TendonRoute& route);
/// The part of the beam that the steel runs through.
Interval extent_of(const Beam& beam, const TendonRoute* route);
/// The same, with what its path adds beyond the beam's ends.
Interval anchors_of(const Beam& beam, const TendonRoute* route);
double length_of(const Beam& beam, const TendonRoute* route);
/// Between the anchors. An internal tendon's slope is taken as small, as the beam's is.
double path_length(const Beam& beam, const SteelGroup& group, const TendonRoute* route);
/// How far the route lifts the group above where the section has it.
double rise_at(const Section& section, const SteelGroup& group, const TendonRoute* route, double x);

/// Whether a plain beam is its own mirror image about midspan.
bool is_symmetric(const Beam& beam);

/// Throws InvalidParameter, with a whole dotted key, for a beam that cannot be built.
void check_beam(const Beam& beam, const Section& section);

}  // namespace mphi
