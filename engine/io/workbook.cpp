#include "mphi/engine/io/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <optional>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/read_double.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/io/xml.hpp"

namespace mphi {
namespace {

constexpr int kSheetRows = 1 << 20;
constexpr int kSheetColumns = 1 << 14;
constexpr std::size_t kBytesOfCell = 96;  ///< in memory, beside its text
constexpr std::string_view kCompoundFileMark = "\xD0\xCF\x11\xE0";

/// The result of `work`, with what is damaged blamed on `place`.
auto blaming(const std::string& place, const auto& work) {
  try {
    return work();
  } catch (const DamagedData& error) {
    throw InputError(
        Problem{.file = place, .cause = "the workbook cannot be read: " + one_line(error.what())});
  }
}

ZipReader archive_of(std::string_view bytes) {
  if (bytes.starts_with(kCompoundFileMark)) {
    throw DamagedData("it is an old .xls file, or has a password; save it as plain .xlsx or CSV");
  }
  return {bytes, kMostUnpackedBytes};
}

template <class Number>
std::optional<Number> whole_text_as(std::string_view text, auto... base) {
  Number number{};
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), number, base...);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

std::optional<double> finite_number(std::string_view text) {
  double number = 0;
  const auto [end, error] = read_double(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number))
    return std::nullopt;
  return number;
}

struct CellPlace {
  int row = 0;
  int column = 0;
};

CellPlace place_named(std::string_view name) {
  CellPlace place;
  std::size_t i = 0;
  for (; i < std::min<std::size_t>(name.size(), 3) && name[i] >= 'A' && name[i] <= 'Z'; ++i) {
    place.column = 26 * place.column + (name[i] - 'A' + 1);
  }
  place.row = whole_text_as<int>(name.substr(i)).value_or(0);
  if (place.column < 1 || place.column > kSheetColumns || place.row < 1 || place.row > kSheetRows) {
    throw DamagedData(in_quotes(name) + " is not the name of a cell");
  }
  return place;
}

/// On one line, and without the escapes for what XML cannot hold, such as _x000D_.
std::string plain_text(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view next = text.substr(i, 7);
    const bool is_escape = next.size() == 7 && next.starts_with("_x00") && next.ends_with('_');
    const auto code = is_escape ? whole_text_as<int>(next.substr(2, 4), 16) : std::nullopt;
    const bool is_taken = code && *code < 0x80;
    plain += is_taken ? static_cast<char>(*code) : text[i];
    i += is_taken ? 6 : 0;
  }
  return std::string(stripped(one_line(std::move(plain))));
}

/// Gathers the runs of a string. Japanese Excel keeps how each was typed in <rPh>, which is not
/// part of it.
class RichText {
 public:
  void start(const XmlTag& tag) { is_reading_ |= tag.name == "rPh"; }
  void end(std::string_view name, std::string_view text) {
    if (name == "t" && !is_reading_) text_ += text;
    is_reading_ &= name != "rPh";
  }
  std::string take() { return plain_text(std::exchange(text_, {})); }

 private:
  std::string text_;
  bool is_reading_ = false;
};

/// A number format without its literal text, colours and conditions.
std::string format_symbols(std::string_view code) {
  std::string symbols;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      symbols += code[i];
    }
  }
  return folded(symbols);
}

struct Relation {
  std::string kind;  ///< the last word of its type
  std::string entry;
};

/// Of one part, by their ids. The package itself is the part "".
std::map<std::string, Relation, std::less<>> relations_of(ZipReader& archive,
                                                          const std::string& part) {
  const std::string folder = part.substr(0, part.rfind('/') + 1);
  const std::string list = folder + "_rels/" + part.substr(folder.size()) + ".rels";
  std::map<std::string, Relation, std::less<>> relations;
  const auto add = [&](const XmlTag& tag) {
    const std::string_view type = tag["Type"];
    const std::string target(tag["Target"]);
    relations[std::string(tag["Id"])] = {
        std::string(type.substr(type.rfind('/') + 1)),
        target.starts_with('/') ? target.substr(1) : folder + target};
  };
  if (archive.has(list)) read_xml(archive, list, {add});
  return relations;
}

}  // namespace

class Workbook::SheetParser {
 public:
  explicit SheetParser(const Workbook& book) : book_(book) {}

  void start(const XmlTag& tag) {
    inline_.start(tag);
    if (tag.name == "row") {
      at_ = {
          place_named(tag["r"].empty() ? cell_name(at_.row + 1, 1) : fmt::format("A{}", tag["r"]))
              .row};
    } else if (tag.name == "c") {
      at_ = place_named(tag["r"].empty() ? cell_name(at_.row, at_.column + 1) : tag["r"]);
      const auto style = whole_text_as<std::size_t>(tag["s"]).value_or(0);
      style_ = style < book_.styles_.size() ? book_.styles_[style] : Style::plain;
      type_ = tag["t"];
      value_.reset();
      has_formula_ = false;
    } else if (tag.name == "f") {
      has_formula_ = true;
    } else if (tag.name == "mergeCell") {
      merge(tag["ref"]);  // these follow the cells
    }
  }

  void end(std::string_view name, std::string_view text) {
    inline_.end(name, text);
    if (name == "v") value_ = text;
    if (name == "is") value_ = inline_.take();
    if (name == "c") put(at_, cell());
  }

  SheetCells cells;

 private:
  using Kind = SheetCell::Kind;

  void put(CellPlace place, SheetCell cell) {
    if (cell.text.empty()) return;
    bytes_ += kBytesOfCell + cell.text.size();
    if (bytes_ > kMostUnpackedBytes) {
      throw DamagedData(fmt::format("at cell {}, the sheet passes the limit of {} bytes",
                                    cell_name(place.row, place.column), kMostUnpackedBytes));
    }
    cells[place.row][place.column] = std::move(cell);
  }

  [[nodiscard]] SheetCell cell() const {
    const std::string value = value_.value_or("");
    const bool is_placeholder =
        value.empty() ? type_ != "str" : value == "0" && book_.awaits_calculation_;
    if (has_formula_ && (!value_ || is_placeholder)) {
      return {"holds a formula with no saved value; open the file in a spreadsheet and save it",
              Kind::fault};
    }
    if (value.empty()) return {};
    if (type_ == "inlineStr") return {value};
    if (type_ == "str" || type_ == "d") return {plain_text(value)};
    if (type_ == "b") return {value == "0" || value == "false" ? "false" : "true"};
    if (type_ == "e") return {"holds the error " + plain_text(value), Kind::fault};
    if (type_ == "s") {
      const auto index = whole_text_as<std::size_t>(trimmed(value));
      if (index && *index < book_.strings_.size()) return {book_.strings_[*index]};
    } else if (const auto number = finite_number(trimmed(value))) {
      return number_cell(*number);
    }
    return {"is damaged", Kind::fault};
  }

  [[nodiscard]] SheetCell number_cell(double number) const {
    constexpr double kLastDay = 2'958'465;  // 9999-12-31
    if (style_ == Style::percent) return {fmt::format("{:.15g} %", 100 * number), Kind::number};
    if (style_ == Style::plain || number < 0 || number > kLastDay) {
      return {fmt::format("{}", number), Kind::number};
    }
    using namespace std::chrono;
    const sys_days epoch = book_.counts_from_1904_ ? 1904y / 1 / 1 : 1899y / 12 / 30;
    const year_month_day date(epoch + days(static_cast<int>(number)));
    const auto second = std::lround(std::fmod(number, 1) * 86400) % 86400;
    std::string text;
    if (number >= 1) {
      text = fmt::format("{}-{:02}-{:02} ", static_cast<int>(date.year()),
                         static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    }
    if (second > 0 || number < 1) {
      text += fmt::format("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
    }
    return {std::string(trimmed(text))};
  }

  void merge(std::string_view range) {
    const CellPlace first = place_named(range.substr(0, range.find(':')));
    const CellPlace last = place_named(range.substr(range.find(':') + 1));
    const auto row = cells.find(first.row);
    if (row == cells.end() || !row->second.contains(first.column)) return;
    SheetCell copy = row->second.at(first.column);
    copy.is_copy = true;
    for (int i = first.row; i <= last.row && first.column <= last.column; ++i) {
      for (int j = first.column + (i == first.row ? 1 : 0); j <= last.column; ++j)
        put({i, j}, copy);
    }
  }

  const Workbook& book_;
  CellPlace at_;
  std::string type_;
  Style style_ = Style::plain;
  std::optional<std::string> value_;
  bool has_formula_ = false;
  RichText inline_;
  std::size_t bytes_ = 0;
};

std::string cell_name(int row, int column) {
  std::string letters;
  for (; column > 0; column = (column - 1) / 26) {
    letters.insert(letters.begin(), static_cast<char>('A' + (column - 1) % 26));
  }
  return letters + std::to_string(row);
}

bool starts_as_workbook(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with(kCompoundFileMark);
}

Workbook::Workbook(std::string file, std::string_view bytes)
    : file_(std::move(file)), archive_(blaming(file_, [&] { return archive_of(bytes); })) {
  blaming(file_, [&] { read_parts(); });
}

std::string Workbook::place_of(const Sheet& sheet) const {
  return fmt::format("{}[{}]", file_, sheet.name);
}

SheetCells Workbook::cells_of(const Sheet& sheet) {
  SheetParser parser(*this);
  blaming(place_of(sheet), [&] {
    read_xml(archive_, sheet.entry,
             {std::bind_front(&SheetParser::start, &parser),
              std::bind_front(&SheetParser::end, &parser)});
  });
  return std::move(parser.cells);
}

void Workbook::read_parts() {
  std::string main;
  for (const auto& [id, relation] : relations_of(archive_, "")) {
    if (relation.kind == "officeDocument" && !relation.entry.ends_with(".bin"))
      main = relation.entry;
  }
  const auto relations = relations_of(archive_, main);
  const auto add_sheet = [&](const XmlTag& tag) {
    const auto is_set = [&](const char* flag) { return tag[flag] == "1" || tag[flag] == "true"; };
    counts_from_1904_ |= is_set("date1904");
    awaits_calculation_ |= is_set("fullCalcOnLoad");
    const auto found = relations.find(tag["id"]);
    if (tag.name != "sheet" || found == relations.end() || found->second.kind != "worksheet")
      return;
    sheets_.push_back({plain_text(tag["name"]), found->second.entry,
                       !tag["state"].empty() && tag["state"] != "visible"});
  };
  if (!main.empty()) read_xml(archive_, main, {add_sheet});
  if (sheets_.empty()) throw DamagedData("it has no .xlsx worksheet; save it as .xlsx or CSV");
  for (const auto& [id, relation] : relations) {
    if (relation.kind == "sharedStrings") read_strings(relation.entry);
    if (relation.kind == "styles") read_styles(relation.entry);
  }
}

void Workbook::read_strings(const std::string& entry) {
  RichText rich;
  const auto end = [&](std::string_view name, std::string_view text) {
    rich.end(name, text);
    if (name == "si") strings_.push_back(rich.take());
    if (strings_.size() * kBytesOfCell > kMostUnpackedBytes) throw DamagedData("too many texts");
  };
  read_xml(archive_, entry, {std::bind_front(&RichText::start, &rich), end});
}

void Workbook::read_styles(const std::string& entry) {
  // Formats that are built in, by ECMA-376 part 1, 18.8.30. Those from 27 are East Asian dates.
  std::map<int, Style> formats{{9, Style::percent}, {10, Style::percent}};
  for (const auto& [first, last] : {std::pair{14, 22}, {27, 36}, {45, 47}, {50, 58}}) {
    for (int id = first; id <= last; ++id) formats[id] = Style::date;
  }
  std::string list;  // the one that is open
  const auto start = [&](const XmlTag& tag) {
    if (tag.name == "numFmts" || tag.name == "cellXfs") list = tag.name;
    const int id = whole_text_as<int>(tag["numFmtId"]).value_or(0);
    if (list == "cellXfs" && tag.name == "xf") styles_.push_back(formats[id]);
    if (list != "numFmts" || tag.name != "numFmt") return;
    const std::string symbols = format_symbols(tag["formatCode"]);
    formats[id] = symbols.find('%') != std::string::npos                ? Style::percent
                  : symbols.find_first_of("ymdhs") != std::string::npos ? Style::date
                                                                        : Style::plain;
  };
  const auto end = [&](std::string_view name, std::string_view /*text*/) {
    if (name == list) list.clear();
  };
  read_xml(archive_, entry, {start, end});
}

}  // namespace mphi
