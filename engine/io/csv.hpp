#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace mphi {

// A spreadsheet's own limits fit within the first two.
inline constexpr std::size_t kMostCsvColumns = 16384;
inline constexpr std::size_t kMostCsvCellBytes = 1 << 17;
inline constexpr std::size_t kMostCsvRowBytes = 1 << 20;
/// The header is among this many rows that are not empty.
inline constexpr std::size_t kCsvHeaderRows = 100;
/// This many rows of data, or 4 MB of them, are searched for proof of the decimal mark.
inline constexpr std::size_t kCsvProofRows = 1000;

/// What a table shows of its decimal mark. It matters only for numbers such as 1,250 and 1.250.
enum class DecimalMark {
  point,          ///< proved by a number such as 2.5, so 1,250 is 1250
  comma,          ///< proved by a number such as 2,5, so 1.250 is 1250
  assumed_point,  ///< no proof, and no semicolons or tabs: 1.250 is 1.25, and 1,250 is refused
  unknown,        ///< no proof, or proof of both: each is refused
};

struct CsvRow {
  int line = 0;                    ///< where the row starts in the file
  std::vector<std::string> cells;  ///< trimmed UTF-8, exactly one for each cell of the header
  std::string fault;               ///< if not empty, why the cells cannot be trusted
  std::size_t missing = 0;         ///< how many of the last cells the line lacked; they are empty
};

/// Reads a table row by row in bounded memory, in any encoding of decode_text, separated by commas,
/// semicolons or tabs. Empty rows, empty columns and the lines above the header are skipped.
///
/// Throws FileError, or InputError where the rest of the file cannot be made out: bytes that are
/// not text, an unclosed quotation mark, a size past the limits.
class CsvReader {
 public:
  using CellTest = std::function<bool(std::string_view)>;

  /// The header is the row, above the numbers, with the most cells that pass `is_header`. Columns
  /// whose header passes `heads_text`, such as names, are no proof of the decimal mark.
  CsvReader(const std::filesystem::path& path, const CellTest& is_header,
            const CellTest& heads_text = {});
  /// A file's bytes, which outlive the reader, and its name for messages.
  struct InMemory {
    std::string name;
    std::string_view bytes;
  };
  CsvReader(const InMemory& file, const CellTest& is_header, const CellTest& heads_text = {});
  /// Gives the next bytes, or none at the end.
  using Read = std::function<std::string_view()>;
  /// `advice` ends the message for a table with no header.
  CsvReader(std::string name, Read read, const CellTest& is_header, const CellTest& heads_text,
            const std::string& advice);
  ~CsvReader();

  [[nodiscard]] const CsvRow& header() const;
  [[nodiscard]] DecimalMark decimal_mark() const;
  /// False at the end. Passing the same row again reuses its memory.
  bool next(CsvRow& row);

 private:
  class Table;
  std::unique_ptr<Table> table_;
};

struct CellNumber {
  double value = 0;
  std::string unit;  ///< what follows the number, unchecked
};

/// Reads "1.5", "1,5", "1 250,5", "1,250.5" or "１．５ kN". Throws BadQuantity for a cell that is
/// no number, or that `mark` leaves ambiguous.
CellNumber read_cell_number(std::string_view cell, DecimalMark mark);

/// Whether it starts with a digit, a sign or a decimal mark, of either width.
bool starts_as_number(std::string_view cell);

/// `point` or `comma` for a number that can be read in only one way, else `unknown`.
DecimalMark mark_proved_by(std::string_view cell);

/// Starts a file, so that Excel reads it as UTF-8.
inline constexpr std::string_view kCsvByteOrderMark = "\xEF\xBB\xBF";

/// Appends one cell, without a separator, quoted if need be. Text that a spreadsheet would take for
/// a formula gets an apostrophe before it, which CsvReader removes.
void append_cell(std::string& line, std::string_view text);
/// The fewest digits that read back exactly. The cell of a number that is not finite is empty.
void append_cell(std::string& line, double number);
/// The same into a buffer with kNumberRoom letters to spare. Returns the cell's end.
char* write_cell(char* out, double number);
inline constexpr std::size_t kNumberRoom = 24;  ///< as in -1.2345678901234567e-100

/// The text that append_cell was given, from a cell's content.
std::string_view without_formula_guard(std::string_view cell);

}  // namespace mphi
