#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mphi/engine/io/csv.hpp"
#include "mphi/engine/model/input.hpp"

// Tables of cases: where their rows come from, and what their headers mean.

namespace mphi {

/// A table, read row by row. Cells are text, and an empty one keeps the model's value. A caller
/// with numbers in memory writes them with append_cell, which loses no digit.
struct CaseTable {
  std::string file;  ///< for messages
  CsvRow header;
  DecimalMark mark = DecimalMark::point;
  /// Fills a row with a cell for each header. False at the end. Never called twice at once.
  std::function<bool(CsvRow&)> next;
  bool has_only_cases = false;  ///< so no row is taken for units or statistics
  std::string name;             ///< of its data set; by default that of `file`
};

/// Why a row that lacks its last cells is in doubt, or "" for a whole row.
std::string shortfall_of(const CsvRow& row);

/// From a CSV file or a workbook. These throw as CsvReader does. `text` outlives the table.
CaseTable csv_cases(const std::filesystem::path& path);
CaseTable csv_cases(const std::string& name, std::string_view text);
/// `sheet` names one of a workbook's, or is empty for its only table.
CaseTable read_cases(const std::filesystem::path& path, const std::string& sheet);

/// What one column of a table holds.
struct Header {
  enum class Kind { name, group, note, measured, key };
  struct Step {
    std::optional<std::size_t> index;  ///< if the key is a place in a list
    std::string key;
    auto operator<=>(const Step&) const = default;
  };

  Kind kind = Kind::key;
  std::size_t cell = 0;    ///< its place in a row
  std::string text;        ///< as it was typed
  std::vector<Step> path;  ///< into the model, spelt as there; for `measured`, into the results
  std::optional<Unit> unit;
  bool takes_text = false;  ///< so a cell such as 1860 is a name, not a number
  /// As it was typed, if the header is a note only because it means nothing else.
  std::string stray;
};

/// A header's parts, before the model is consulted.
struct TypedHeader {
  Header header;
  std::string unit;
};
TypedHeader split_header(std::string_view text);

/// One message that names the columns with a `stray` header, or "".
std::string remark_on_strays(std::span<const Header> headers);

std::string dotted(std::span<const Header::Step> path);

/// Whether the key decides which other keys its table has.
bool sets_kind(std::span<const Header::Step> path);

/// The headers of `table`, in its order. Which keys exist can depend on a row's law or shape, so
/// `sample` holds the first rows. Throws InputError with every header that is unknown or repeated,
/// or with the keys of the model that are unknown.
std::vector<Header> read_headers(const Source& model, const CaseTable& table,
                                 std::span<const CsvRow> sample);
inline constexpr std::size_t kSampleRows = 1000;

/// A cell's number: bare, or converted by its own unit or else the header's. Throws BadQuantity.
Input read_quantity(std::string_view cell, const Header& header, DecimalMark mark);

/// A model that takes the cells of one row after another. For one thread.
class CaseModel {
 public:
  /// `headers` outlives this.
  CaseModel(const Source& model, std::span<const Header> headers, DecimalMark mark);

  /// The model with the row's cells in place, valid until the next call and not to be changed. It
  /// has no file or lines, since a row's mistakes are placed by the row. Throws InputError for
  /// cells that cannot be read.
  std::shared_ptr<Source> with(const CsvRow& row);

  /// The node at a path, added if it is missing, with lists lengthened to reach it.
  static Input& force(Input& root, std::span<const Header::Step> path);

 private:
  /// A header, and where the last row's cell went.
  struct Column {
    const Header* header = nullptr;
    bool sets_kind = false;
    std::string cell;
    Input* node = nullptr;  ///< if that cell was plain
  };

  /// Whether the cell is one value that decides nothing of the model's other keys.
  static bool is_plain(const Column& column, const std::string& cell);
  bool overwrite(const CsvRow& row);
  void rebuild(const CsvRow& row);

  Input base_;
  std::shared_ptr<Source> source_;
  std::vector<Column> columns_;  ///< in the order in which they are applied
  bool is_bound_ = false;        ///< whether the columns describe `source_`
  DecimalMark mark_;
};

/// The model with each "KEY=VALUE" applied as a table's cell is, and with text that says the same.
/// Throws InputError.
Source with_settings(const Source& model, std::span<const std::string> settings,
                     const std::string& origin = "--set");

}  // namespace mphi
