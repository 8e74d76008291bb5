#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mphi/engine/curves/curves.hpp"
#include "mphi/engine/io/table_file.hpp"

// A test's curve beside the calculated one. docs/measured.md has the rules.

namespace mphi {

/// One specimen's readings, in N and mm and with the file's own signs.
struct MeasuredCurve {
  struct Column {
    std::string path;            ///< of the calculated array
    std::vector<double> values;  ///< NaN where there is no reading
  };

  std::string name;
  std::string file;  ///< for messages
  std::vector<Column> columns;
  std::vector<std::string> warnings;
};

/// How to find a table whose headers are arrays of `results`.
TableQuery measured_query(const Tree& results, std::string sheet = "");

/// A curve for each specimen in the table. Throws InputError.
std::vector<MeasuredCurve> read_measured(const TableRows& table, const Tree& results);

/// Adds `measured.NAME`, and the curve's warnings. Throws InputError.
void add_measured(MeasuredCurve curve, Tree& results);

/// Both of those for a file.
void add_measured(const std::filesystem::path& path, const std::string& sheet, Tree& results);

/// What is compared of a curve.
struct CurveFigures {
  double peak = 0;
  double stiffness = 0;
  double energy = 0;
};
/// Of a curve that is loaded toward positive x and y. Points that are not finite are skipped. With
/// `from_origin`, a record that starts under load is joined to the origin.
CurveFigures figures_of(std::span<const double> x, std::span<const double> y,
                        bool from_origin = false);

/// The standard curves, and then any others that a measured one is compared on.
std::vector<CurveAxes> curves_with_measured(const Tree& results);
/// The name of each measured curve that has both of those arrays, and the paths of its own.
std::vector<std::pair<std::string, CurveAxes>> measured_on(const Tree& results,
                                                           const CurveAxes& axes);

}  // namespace mphi
