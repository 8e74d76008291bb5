#include "mphi/engine/curves/measured.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/results/summary_text.hpp"
#include "mphi/sections/strain_plane.hpp"

namespace mphi {
namespace {

using Numbers = std::vector<double>;

constexpr double kSecantShare = 0.75;    ///< of the rise: past cracking, and short of yield
constexpr double kResidualShare = 0.8;   ///< of the peak, as `strength_loss` by default
constexpr double kLateStart = 0.02;      ///< of the peak: more than the drift of a load cell
constexpr double kDoubtfulRatio = 5;     ///< either way, as in a validation
constexpr double kDoubtfulOffset = 0.1;  ///< between the starts, as a share of the greatest value

/// The value of the largest size.
double extreme_of(std::span<const double> values) {
  double extreme = 0;
  for (const double value : values) {
    if (std::abs(value) > std::abs(extreme)) extreme = value;
  }
  return extreme;
}

double first_of(const Numbers& values) {
  return *std::ranges::find_if(values, [](double value) { return std::isfinite(value); });
}

Numbers times(double factor, Numbers values) {
  for (double& value : values) value = factor * value + 0.0;
  return values;
}

/// Positive if the two mostly have one sign.
double agreement_of(const Numbers& x, const Numbers& y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::isfinite(x[i] * y[i]) ? x[i] * y[i] : 0;
  return sum;
}

enum class Role { deformation, load, stress };

Role role_of(Dimension dimension, std::string_view path) {
  if (dimension == kStress) return Role::stress;
  return dimension.force > 0 || path.ends_with(".load_factor") ? Role::load : Role::deformation;
}

class CurveComparison {
 public:
  CurveComparison(MeasuredCurve curve, const Tree& results)
      : curve_(std::move(curve)), results_(results), units_(display_units_of(results)) {
    std::ranges::stable_sort(curve_.columns, {}, [&](const Column& each) { return role(each); });
    // The main pair is the first deformation with the first load, or else the nearest to that.
    const auto rest = std::span(curve_.columns).subspan(1);
    const auto rival =
        std::ranges::find_if(rest, [&](auto& each) { return role(each) != role(x()); });
    if (rival != rest.end()) std::rotate(rest.begin(), rival, rival + 1);
  }

  Tree tree() {
    Tree tree;
    take_calculated_signs();
    Tree pairs;
    for (const Column& column : curve_.columns) {
      check_start(column);
      Tree* node = &tree;
      for (const std::string_view step : split(column.path, ".")) node = &node->group(step);
      *node = Tree(column.values, results_.at(column.path).dimension());
      tree.append("columns", column.path);
      if (&column == &x()) continue;
      const bool is_abscissa = &column != &y() && role(column) == role(x());
      pairs.set(std::to_string(pairs.children().size()),
                is_abscissa ? compare(column, y()) : compare(x(), column));
    }
    for (const auto& [name, leaf] : pairs.at("0").children()) tree.set(name, leaf);
    tree.set("pairs", std::move(pairs));
    check_calculation();
    return tree;
  }

  [[nodiscard]] const std::vector<std::string>& warnings() const { return curve_.warnings; }

 private:
  using Column = MeasuredCurve::Column;

  [[nodiscard]] const Column& x() const { return curve_.columns[0]; }
  [[nodiscard]] const Column& y() const { return curve_.columns[1]; }
  [[nodiscard]] const Numbers& calculated(const Column& column) const {
    return results_.numbers(column.path);
  }
  [[nodiscard]] Role role(const Column& column) const {
    return role_of(results_.at(column.path).dimension(), column.path);
  }
  [[nodiscard]] std::string shown(double value, const Column& column) const {
    return display(value, results_.at(column.path).dimension(), units_);
  }

  [[nodiscard]] bool starts_at_zero(const Column& column) const {
    constexpr double kRoundOff = 1e-9;
    return std::abs(calculated(column).front()) <=
           kRoundOff * std::abs(extreme_of(calculated(column)));
  }

  /// The others follow x, since a reversed test has no sign of its own.
  void take_calculated_signs() {
    for (Column& column : curve_.columns) {
      const double likeness = &column == &x()
                                  ? extreme_of(column.values) * extreme_of(calculated(column))
                                  : agreement_of(x().values, column.values) *
                                        agreement_of(calculated(x()), calculated(column));
      if (likeness < 0) column.values = times(-1, std::move(column.values));
    }
  }

  void check_start(const Column& column) {
    // A record that starts late is joined to the origin.
    if (starts_at_zero(x()) && starts_at_zero(y()) && starts_at_zero(column) &&
        first_of(x().values) * extreme_of(x().values) > 0 &&
        first_of(y().values) / extreme_of(y().values) > kLateStart)
      return;
    const double own = first_of(column.values);
    const double start = calculated(column).front();
    const double size = std::abs(extreme_of(column.values));
    if (std::abs(own - start) <= kDoubtfulOffset * size) return;
    curve_.warnings.push_back(
        fmt::format("{} starts at {}, but the calculation at {}. Neither is shifted", column.path,
                    shown(own, column), shown(start, column)));
  }

  void check_calculation() {
    const std::string analysis = analysis_of(x().path);
    if (analysis == "beam" && results_.find("beam.shear_failure") != nullptr) {
      curve_.warnings.emplace_back(
          "the ratios are to the whole curve in flexure, though shear is calculated to fail first");
    }
    if (analysis == "moment_curvature" && results_.find("inputs.moment_curvature.curvatures"))
      curve_.warnings.emplace_back(
          "the ratios are to the given curvatures, not to the whole curve");
  }

  Tree compare(const Column& across, const Column& up) {
    const double to_right = std::copysign(1, extreme_of(calculated(across)));
    const double upward =
        std::copysign(1, to_right * agreement_of(calculated(across), calculated(up)));
    const CurveFigures test = figures_of(times(to_right, across.values), times(upward, up.values),
                                         starts_at_zero(across) && starts_at_zero(up));
    const CurveFigures model =
        figures_of(times(to_right, calculated(across)), times(upward, calculated(up)));
    Tree pair;
    pair.set("x", across.path);
    pair.set("y", up.path);
    for (const auto& [name, figure] : {std::pair{"peak_ratio", &CurveFigures::peak},
                                       {"stiffness_ratio", &CurveFigures::stiffness},
                                       {"energy_ratio", &CurveFigures::energy}}) {
      const double ratio = test.*figure / model.*figure;
      pair.set(name, std::isfinite(ratio) ? ratio : std::nan(""));
    }
    for (const char* name : {"peak_ratio", "stiffness_ratio"}) {
      const double ratio = pair.number(name);
      if (ratio < kDoubtfulRatio && ratio > 1 / kDoubtfulRatio) continue;
      curve_.warnings.push_back(
          fmt::format("{} against {} has a {} of {}; check the headers' units", up.path,
                      across.path, spaced(name), display_number(ratio)));
      break;
    }
    return pair;
  }

  MeasuredCurve curve_;
  const Tree& results_;
  DisplayUnits units_;
};

/// The points at which x is greater than ever before, or as great.
std::vector<Point> envelope_of(std::vector<Point> points) {
  // A digitiser may have started from the far end.
  const auto [nearest, farthest] = std::ranges::minmax(points, {}, &Point::x);
  const double middle = (nearest.x + farthest.x) / 2;
  if (points.front().x > middle && points.back().x < middle) std::ranges::reverse(points);
  std::vector<Point> envelope;
  for (const Point point : points) {
    if (envelope.empty() || point.x >= envelope.back().x) envelope.push_back(point);
  }
  return envelope;
}

}  // namespace

CurveFigures figures_of(std::span<const double> x, std::span<const double> y, bool from_origin) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (std::isfinite(x[i]) && std::isfinite(y[i])) points.push_back({x[i], y[i]});
  }
  const double none = std::nan("");
  if (points.empty()) return {none, none, none};
  CurveFigures figures{.peak = std::ranges::max(points, {}, &Point::y).y, .stiffness = none};
  std::vector<Point> envelope = envelope_of(std::move(points));
  if (from_origin && envelope.front().x > 0 && envelope.front().y > kLateStart * figures.peak)
    envelope.insert(envelope.begin(), Point{});
  const Point start = envelope.front();
  const double level = std::lerp(start.y, figures.peak, kSecantShare);
  const double residual = kResidualShare * figures.peak;
  double area = 0;
  for (std::size_t i = 1; i < envelope.size(); ++i) {
    const Point from = envelope[i - 1];
    const Point to = envelope[i];
    const auto x_at = [&](double height) {
      return std::lerp(from.x, to.x, (height - from.y) / (to.y - from.y));
    };
    if (std::isnan(figures.stiffness) && from.y < level && to.y >= level)
      figures.stiffness = (level - start.y) / (x_at(level) - start.x);
    if (from.y >= residual && to.y < residual)
      figures.energy = area + (from.y + residual) / 2 * (x_at(residual) - from.x);
    area += (from.y + to.y) / 2 * (to.x - from.x);
    if (to.y >= residual) figures.energy = area;
  }
  return figures;
}

void add_measured(MeasuredCurve curve, Tree& results) {
  std::string name = one_line(curve.name);
  std::ranges::replace(name, '.', '_');  // it is a step of dotted paths
  if (results.find("measured." + name) != nullptr) {
    throw InputError(Problem{
        .file = curve.file,
        .cause = "another measured curve is named " + in_quotes(name) + "; rename one file"});
  }
  CurveComparison comparison(std::move(curve), results);
  Tree tree = comparison.tree();
  results.group("measured").set(name, std::move(tree));
  for (const std::string& warning : comparison.warnings())
    results.append("warnings", fmt::format("measured.{}: {}", name, warning));
}

void add_measured(const std::filesystem::path& path, const std::string& sheet, Tree& results) {
  for (auto& curve : read_measured(open_table(path, measured_query(results, sheet)), results))
    add_measured(std::move(curve), results);
}

std::vector<CurveAxes> curves_with_measured(const Tree& results) {
  std::vector<CurveAxes> curves = standard_curves(results);
  for (const Tree::Entry& curve : children_of(results, "measured")) {
    for (const Tree::Entry& pair : children_of(curve.tree, "pairs")) {
      const CurveAxes axes{pair.tree.text("x"), pair.tree.text("y")};
      if (std::ranges::count(curves, axes) == 0) curves.push_back(axes);
    }
  }
  return curves;
}

std::vector<std::pair<std::string, CurveAxes>> measured_on(const Tree& results,
                                                           const CurveAxes& axes) {
  std::vector<std::pair<std::string, CurveAxes>> found;
  for (const auto& [name, curve] : children_of(results, "measured")) {
    if (curve.find(axes.x) == nullptr || curve.find(axes.y) == nullptr) continue;
    const std::string group = "measured." + name + ".";
    found.push_back({name, {group + axes.x, group + axes.y}});
  }
  return found;
}

}  // namespace mphi
