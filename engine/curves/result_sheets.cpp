#include <algorithm>
#include <cmath>
#include <map>

#include "mphi/engine/curves/curves.hpp"
#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/results/summary_text.hpp"

namespace mphi {
namespace {

class SheetMaker {
 public:
  explicit SheetMaker(const Tree& results) : results_(results), units_(display_units_of(results)) {}

  std::vector<DataSheet> sheets() {
    for (const char* name :
         {"beam", "moment_curvature", "cyclic", "interaction", "interaction.contour"}) {
      if (const Tree* group = results_.find(name)) add_curve(name, curve_columns(*group));
    }
    for (const auto& [name, curve] : children_of(results_, "measured"))
      add_curve("measured." + name, curve.texts("columns"));
    const bool has_curve = !sheets_.empty();
    for (const char* name : {"ultimate", "state", "shear", "checks"}) {
      if (results_.find(name) != nullptr) add_values(name, !has_curve);
    }
    for (const CurveAxes& axes : curves_with_measured(results_)) add_chart(axes);
    return std::move(sheets_);
  }

 private:
  void add_curve(const std::string& group, const std::vector<std::string>& paths) {
    DataSheet sheet{group};
    for (const std::string& path : paths) {
      const Tree& leaf = results_.at(group).at(path);
      const DisplayUnit unit = units_.of(leaf.dimension());
      places_[group + "." + path] = {sheets_.size(), sheet.columns.size()};
      sheet.columns.push_back({header_with_unit(path, unit), leaf.numbers("")});
      for (double& number : sheet.columns.back().numbers) number /= unit.scale;
    }
    sheets_.push_back(std::move(sheet));
  }

  void add_values(const std::string& name, bool is_in_csv) {
    DataColumn paths{"result"};
    DataColumn values{"value"};
    DataColumn symbols{"unit"};
    for_each_leaf(results_.at(name), [&](const std::string& path, const Tree& leaf) {
      const auto* number = std::get_if<double>(&leaf.value());
      const auto* whole = std::get_if<long long>(&leaf.value());
      const auto* text = std::get_if<std::string>(&leaf.value());
      if (number == nullptr && whole == nullptr && text == nullptr) return;
      const DisplayUnit unit = units_.of(leaf.dimension());
      paths.texts.push_back(path);
      values.numbers.push_back(number != nullptr  ? *number / unit.scale
                               : whole != nullptr ? static_cast<double>(*whole)
                                                  : std::nan(""));
      values.texts.push_back(text != nullptr ? *text : "");
      symbols.texts.push_back(typed_symbol(unit));
    });
    sheets_.push_back({.name = name, .columns = {paths, values, symbols}, .is_in_csv = is_in_csv});
  }

  [[nodiscard]] ChartSeries series_of(std::string name, const CurveAxes& axes) const {
    const auto [sheet, x] = places_.at(axes.x);
    return {std::move(name), sheet, x, places_.at(axes.y).second, 0, sheets_[sheet].rows()};
  }

  void add_chart(const CurveAxes& axes) {
    const auto title = [&](const std::string& path) {
      return header_with_unit(axis_title(path), units_.of(results_.at(path).dimension()));
    };
    const std::string& name = results_.text("title");
    Chart chart{name.empty() ? analysis_of(axes.x) : name,
                title(axes.x),
                title(axes.y),
                {series_of("calculated", axes)}};
    for (const auto& [test, own] : measured_on(results_, axes))
      chart.series.push_back(series_of(test, own));
    sheets_[chart.series[0].sheet].charts.push_back(std::move(chart));
  }

  const Tree& results_;
  DisplayUnits units_;
  std::vector<DataSheet> sheets_;
  std::map<std::string, std::pair<std::size_t, std::size_t>> places_;  ///< sheet and column
};

}  // namespace

std::vector<DataSheet> result_sheets(const Tree& results) { return SheetMaker(results).sheets(); }

}  // namespace mphi
