#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mphi/engine/io/zip.hpp"

// Reads the cells of an .xlsx workbook: ECMA-376, transitional or strict.

namespace mphi {

inline constexpr std::size_t kMostWorkbookBytes = 64 << 20;
/// Of the XML that is read, and again of one sheet's cells in memory.
inline constexpr std::size_t kMostUnpackedBytes = 256 << 20;

struct SheetCell {
  enum class Kind { text, number, fault };

  /// As a CSV file would hold it, but a number has all of its digits, a percentage is "2.5 %" and a
  /// date is "2024-03-01". For a fault, the cause.
  std::string text;
  Kind kind = Kind::text;
  bool is_copy = false;  ///< of the first cell of a merged range
};

/// The cells that are not empty, by row and column. Both count from 1.
using SheetRow = std::map<int, SheetCell>;
using SheetCells = std::map<int, SheetRow>;

/// "C12".
std::string cell_name(int row, int column);

/// Whether a file that starts so is a workbook, of a kind that can be read or not.
bool starts_as_workbook(std::string_view bytes);

/// Failures are InputError.
class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string entry;  ///< in the zip file
    bool is_hidden = false;
  };

  /// `bytes` outlive this. `file` is for messages.
  Workbook(std::string file, std::string_view bytes);

  /// Those with cells, in the order of their tabs.
  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }
  /// "tests.xlsx[Beams]", for messages.
  [[nodiscard]] std::string place_of(const Sheet& sheet) const;
  SheetCells cells_of(const Sheet& sheet);

 private:
  enum class Style { plain, percent, date };
  class SheetParser;

  void read_parts();
  void read_strings(const std::string& entry);
  void read_styles(const std::string& entry);

  std::string file_;
  ZipReader archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<Style> styles_;
  bool counts_from_1904_ = false;
  bool awaits_calculation_ = false;  ///< so a program wrote it, with 0 for each formula's value
};

}  // namespace mphi
