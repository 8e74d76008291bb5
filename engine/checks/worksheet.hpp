#pragma once

#include <cmath>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>

#include "mphi/engine/checks/input.hpp"
#include "mphi/engine/checks/result.hpp"
#include "mphi/engine/checks/rounding.hpp"

namespace mphi::checks {

inline double radians(double degrees) { return degrees * std::numbers::pi / 180; }
inline double cot(double degrees) { return std::tan(radians(90 - degrees)); }
/// What inclined bars carry across a 45 degree crack, over what upright ones do.
inline double inclination_factor(double degrees) {
  return std::sin(radians(degrees)) + std::cos(radians(degrees));
}

template <class Part>
const Part& needed(const std::optional<Part>& part, const std::string& key) {
  if (!part) throw MissingInput(key);
  return *part;
}

/// One method's calculation. A method reads every number through it, so that no value is used
/// without being checked and listed. `input` must outlive it.
class Worksheet {
 public:
  explicit Worksheet(const Input& input) : input_(input) {}
  [[nodiscard]] const Input& input() const { return input_; }

  // Each checks a value, lists it and returns it. An absent one throws MissingInput.
  double finite(const std::string& key, std::optional<double> value, Dimension dimension);
  double positive(const std::string& key, std::optional<double> value, Dimension dimension);
  double not_negative(const std::string& key, std::optional<double> value, Dimension dimension);
  /// Above 0 and at most 90 degrees.
  double angle(const std::string& key, std::optional<double> value);
  /// An angle of shear reinforcement, with a warning below 45 degrees.
  double bar_angle(const std::string& key, double value);
  /// A positive depth that lies within h, if h is given.
  double depth(const std::string& key, std::optional<double> value);

  double b() { return positive("b", input_.b, kLength); }
  double h() { return positive("h", input_.h, kLength); }
  double d() { return depth("d", input_.d); }
  double j(double default_share_of_d = 7.0 / 8);
  double shear_span() { return positive("shear_span", input_.shear_span, kLength); }
  double fc() { return positive("fc", input_.fc, kStress); }
  double bar_area() { return not_negative("bar_area", input_.bar_area, kArea); }
  double fy() { return positive("fy", input_.fy, kStress); }
  double gross_area();
  double prestress();
  /// The external axial force, compression positive.
  double axial_compression();
  /// Aw/(b s) as a fraction; zero without stirrups.
  double stirrup_ratio();
  double stirrup_fy();
  double stirrup_angle();
  /// The tension bars' area over b d, as a fraction.
  double bar_ratio();
  /// The area of the bonded tendons that lie deeper than h/2 or as deep as d, over b d.
  double bonded_tendon_ratio();

  // Factors that the AIJ formulas share.
  double span_ratio();
  double alpha();
  double long_term_fs();
  double sigma_g();

  /// Lists a term and returns its value.
  double term(const std::string& name, double value, Dimension dimension = kRatio);
  void warn(std::string text);
  void warn_if(bool condition, const char* text);
  /// Warns that the beam is of a kind that the formula was not made or tested for.
  void out_of_range(std::string text);
  void out_of_range_if(bool condition, const char* text);
  /// By how much a ratio of web steel passes the 0.002 that AIJ's formulas do not count.
  double above_least_web_steel(std::string_view what, double ratio);
  /// Bounds that are part of a formula. They warn when they take effect.
  double at_least(std::string_view what, double value, double bound);
  double at_most(std::string_view what, double value, double bound);
  /// A cap that `code_limits = false` lifts. It warns either way.
  double code_limit(std::string_view what, double value, double cap);

  /// Also warns of an axial tension that the method did not read.
  Result finish(double capacity, LimitState limit_state, Dimension dimension = kForce);

 private:
  const Input& input_;
  Result result_;
};

/// "tendons[0].area"
std::string element_key(std::string_view list, std::size_t index, std::string_view field);

}  // namespace mphi::checks
