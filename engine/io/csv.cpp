#include "mphi/engine/io/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <deque>
#include <utility>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// One row as it stands in the text.
struct Record {
  std::vector<std::string_view> cells;  ///< quoted ones with their marks
  std::size_t bytes = 0;
  int lines = 0;
  bool is_ended = false;        ///< by a line end, not by the end of the text
  bool has_open_quote = false;  ///< the rest of the text is swallowed, or cannot be trusted
};

/// The quotation mark that closes the one at `open`.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t close = text.find('"', open + 1);
  while (close != kNowhere && text.substr(close + 1).starts_with('"')) {
    close = text.find('"', close + 2);
  }
  return close;
}

/// Splits off the first row. A quotation mark counts only at the start of a cell, so 12" is text.
void split_record(std::string_view text, char separator, Record& record) {
  record.cells.clear();
  record.lines = 1;
  record.has_open_quote = false;
  const auto cell_end = [&](std::size_t at) {
    while (at < text.size() && text[at] != separator && text[at] != '\n') ++at;
    return at;
  };
  for (std::size_t start = 0;;) {
    std::size_t end = cell_end(start);
    std::string_view cell = stripped(text.substr(start, end - start));
    if (cell.starts_with('"')) {
      const std::size_t close = closing_quote(text, text.find('"', start));
      end = close == kNowhere ? text.size() : cell_end(close);
      cell = stripped(text.substr(start, end - start));
      const auto breaks = static_cast<int>(std::ranges::count(cell, '\n'));
      record.lines += breaks;
      // Text after the closing mark, lines later, means that it was meant to open another cell.
      record.has_open_quote |=
          close == kNowhere || (breaks > 0 && &cell.back() != text.data() + close);
    }
    record.cells.push_back(cell);
    if (end == text.size() || text[end] == '\n') {
      record.is_ended = end < text.size();
      record.bytes = std::min(end + 1, text.size());
      return;
    }
    start = end + 1;
  }
}

void read_content(std::string_view cell, std::string& content) {
  if (!cell.starts_with('"') || closing_quote(cell, 0) != cell.size() - 1) {
    content = without_formula_guard(cell);
    return;
  }
  cell = without_formula_guard(stripped(cell.substr(1, cell.size() - 2)));
  content.clear();
  for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) content += cell[i];
}

std::string content_of(std::string_view cell) {
  std::string content;
  read_content(cell, content);
  return content;
}

bool is_blank(std::string_view cell) {
  return cell.empty() || (cell[0] == '"' && content_of(cell).empty());
}

/// The fence around a table copied from Markdown counts as empty, or it would run as a case.
bool is_empty(const Record& record) {
  return std::ranges::all_of(record.cells, is_blank) ||
         (record.cells.size() == 1 && record.cells[0].starts_with("```"));
}

bool is_number(std::string_view content) {
  const std::string narrow = narrowed(content);
  return narrow.find_first_not_of("0123456789+-.,eE") == kNowhere &&
         narrow.find_first_of("0123456789") != kNowhere;
}

struct HeaderGuess {
  char separator = ',';
  std::size_t offset = 0;
  std::size_t matches = 0;
  std::size_t columns = 0;
};

/// A title may pass for a header ("Notes on series B"), so the search goes on until the numbers.
HeaderGuess guess_header(std::string_view text, char separator,
                         const CsvReader::CellTest& is_header) {
  HeaderGuess best{.separator = separator};
  Record record;
  for (std::size_t offset = 0, rows = 0; offset < text.size() && rows < kCsvHeaderRows;
       offset += record.bytes) {
    split_record(text.substr(offset), separator, record);
    if (is_empty(record)) continue;
    ++rows;
    std::size_t matches = 0;
    for (const std::string_view cell : record.cells) {
      const std::string content = content_of(cell);
      if (is_number(content)) {
        if (best.matches > 0) return best;
      } else if (!content.empty() && is_header(content)) {
        ++matches;
      }
    }
    if (matches > best.matches) best = {separator, offset, matches, record.cells.size()};
  }
  return best;
}

}  // namespace

class CsvReader::Table {
 public:
  Table(std::string name, Read read, const CellTest& is_header, const CellTest& heads_text,
        const std::string& advice = "")
      : name_(std::move(name)), read_(std::move(read)), decoder_(name_) {
    read_more(kMostCsvRowBytes);
    find_header(is_header, advice);
    find_decimal_mark(heads_text);
  }

  [[nodiscard]] const CsvRow& header() const { return header_; }
  [[nodiscard]] DecimalMark decimal_mark() const { return mark_; }

  bool next(CsvRow& row) {
    if (ahead_.empty()) return read_row(row);
    row = std::move(ahead_.front());
    ahead_.pop_front();
    return true;
  }

 private:
  [[noreturn]] void refuse(int line, std::string cause) const {
    throw InputError(Problem{.file = name_, .line = line, .cause = std::move(cause)});
  }

  [[nodiscard]] std::string_view unread() const { return std::string_view(text_).substr(offset_); }

  void read_more(std::size_t bytes) {
    text_.erase(0, std::exchange(offset_, 0));
    for (const std::size_t wanted = text_.size() + bytes; !at_end_ && text_.size() < wanted;) {
      const std::string_view piece = read_();
      at_end_ = piece.empty();
      at_end_ ? decoder_.finish(text_) : decoder_.decode(piece, text_);
    }
  }

  /// Puts the next row that is not empty in record_, and returns its line, or 0 at the end.
  int read_record() {
    while (!at_end_ || !unread().empty()) {
      split_record(unread(), separator_, record_);
      if (!record_.is_ended && !at_end_ && record_.bytes <= kMostCsvRowBytes) {
        read_more(record_.bytes + 1);
        continue;
      }
      check_record();
      offset_ += record_.bytes;
      const int line = std::exchange(line_, line_ + record_.lines);
      if (!is_empty(record_)) return line;
    }
    return 0;
  }

  void check_record() const {
    if (record_.has_open_quote) refuse(line_, "a quotation mark opens a cell and is not closed");
    const auto check = [&](std::size_t size, std::size_t most, const char* what, const char* unit) {
      if (size > most)
        refuse(line_, fmt::format("{} is past the limit of {} {}", what, most, unit));
    };
    check(record_.bytes, kMostCsvRowBytes, "the row", "bytes");
    check(record_.cells.size(), kMostCsvColumns, "the row", "columns");
    for (const auto cell : record_.cells) check(cell.size(), kMostCsvCellBytes, "a cell", "bytes");
    check(static_cast<std::size_t>(line_) + record_.lines, INT_MAX, "the table", "lines");
  }

  /// Excel's first line "sep=;" settles the separator.
  std::string separators_to_try() {
    const std::string_view first = unread().substr(0, unread().find('\n'));
    const std::string_view line = first.substr(first.starts_with('"') ? 1 : 0);
    if (line.size() < 5 || folded(line.substr(0, 4)) != "sep=" || (line[4] & 0x80) != 0) {
      // A lone column then keeps its decimal commas, since the first wins a tie.
      return ";\t,";
    }
    offset_ = std::min(first.size() + 1, text_.size());
    return {line[4]};
  }

  void find_header(const CellTest& is_header, const std::string& advice) {
    HeaderGuess best;
    for (const char separator : separators_to_try()) {
      const HeaderGuess guess = guess_header(unread(), separator, is_header);
      if (std::pair(guess.matches, guess.columns) > std::pair(best.matches, best.columns)) {
        best = guess;
      }
    }
    if (best.matches == 0) {
      const std::string_view start = trimmed(unread());
      if (start.empty()) refuse(0, "the table is empty");
      refuse(0, fmt::format("none of the first {} rows has a known header; the table starts {}{}",
                            kCsvHeaderRows, in_quotes(start.substr(0, start.find('\n'))),
                            advice.empty() ? "" : "; " + advice));
    }
    separator_ = best.separator;
    offset_ += best.offset;
    line_ += static_cast<int>(std::ranges::count(std::string_view(text_).substr(0, offset_), '\n'));
    header_.line = read_record();
    for (const std::string_view cell : record_.cells) {
      is_headed_.push_back(!is_blank(cell));
      if (is_headed_.back()) header_.cells.push_back(content_of(cell));
    }
  }

  void find_decimal_mark(const CellTest& heads_text) {
    constexpr std::size_t kMostBytes = 1 << 22;
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < header_.cells.size(); ++i) {
      if (!heads_text || !heads_text(header_.cells[i])) columns.push_back(i);
    }
    bool point = false;
    bool comma = false;
    CsvRow row;
    for (std::size_t bytes = 0;
         ahead_.size() < kCsvProofRows && bytes < kMostBytes && read_row(row);
         bytes += record_.bytes + row.cells.size() * sizeof(std::string)) {
      ahead_.push_back(row);
      if (!row.fault.empty()) continue;
      for (const std::size_t column : columns) {
        const DecimalMark proved = mark_proved_by(row.cells[column]);
        point |= proved == DecimalMark::point;
        comma |= proved == DecimalMark::comma;
      }
    }
    if (point != comma) {
      mark_ = point ? DecimalMark::point : DecimalMark::comma;
    } else if (!point && (separator_ == ',' || is_headed_.size() == 1)) {
      mark_ = DecimalMark::assumed_point;
    }
  }

  bool read_row(CsvRow& row) {
    row.line = read_record();
    if (row.line == 0) return false;
    row.fault.clear();
    row.cells.resize(header_.cells.size());
    auto content = row.cells.begin();
    for (std::size_t i = 0; i < record_.cells.size(); ++i) {
      const std::string_view cell = record_.cells[i];
      if (i < is_headed_.size() && is_headed_[i]) {
        read_content(cell, *content++);
      } else if (row.fault.empty() && !is_blank(cell)) {
        row.fault = fmt::format(
            "column {} holds {} but has no header{}", i + 1, in_quotes(content_of(cell)),
            separator_ == ',' ? "; a cell with a comma in it needs quotation marks" : "");
      }
    }
    row.missing = static_cast<std::size_t>(row.cells.end() - content);
    for (; content != row.cells.end(); ++content) content->clear();
    return true;
  }

  std::string name_;
  Read read_;
  TextDecoder decoder_;
  std::string text_;
  std::size_t offset_ = 0;  ///< in text_, of the start of line_
  int line_ = 1;
  bool at_end_ = false;
  char separator_ = ',';
  Record record_;
  std::vector<bool> is_headed_;  ///< for each column of the file
  CsvRow header_;
  DecimalMark mark_ = DecimalMark::unknown;
  std::deque<CsvRow> ahead_;
};

CsvReader::CsvReader(const std::filesystem::path& path, const CellTest& is_header,
                     const CellTest& heads_text) {
  const auto read = [file = std::make_shared<InputFile>(path)] { return file->read(); };
  table_ = std::make_unique<Table>(path.string(), read, is_header, heads_text);
}

CsvReader::CsvReader(const InMemory& file, const CellTest& is_header, const CellTest& heads_text) {
  const auto read = [bytes = file.bytes]() mutable { return std::exchange(bytes, {}); };
  table_ = std::make_unique<Table>(file.name, read, is_header, heads_text);
}

CsvReader::CsvReader(std::string name, Read read, const CellTest& is_header,
                     const CellTest& heads_text, const std::string& advice)
    : table_(std::make_unique<Table>(std::move(name), std::move(read), is_header, heads_text,
                                     advice)) {}

CsvReader::~CsvReader() = default;

const CsvRow& CsvReader::header() const { return table_->header(); }
DecimalMark CsvReader::decimal_mark() const { return table_->decimal_mark(); }
bool CsvReader::next(CsvRow& row) { return table_->next(row); }

}  // namespace mphi
