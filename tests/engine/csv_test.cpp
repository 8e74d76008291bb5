#include "mphi/engine/io/csv.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/units.hpp"
#include "support/scratch_folder.hpp"

namespace mphi {
namespace {

using doctest::Contains;
using Cells = std::vector<std::string>;

bool heads_text(std::string_view cell) {
  return folded(cell) == "name" || folded(cell).starts_with("note");
}
bool is_header(std::string_view cell) { return heads_text(cell) || folded(cell) == "fc"; }

struct Table {
  Cells header;
  std::vector<CsvRow> rows;
  DecimalMark mark;
};

Table read_table(const std::string& bytes) {
  const test::ScratchFolder folder;
  write_file(folder / "t.csv", bytes);
  CsvReader reader(folder / "t.csv", is_header, heads_text);
  Table table{.header = reader.header().cells, .mark = reader.decimal_mark()};
  for (CsvRow row; reader.next(row);) table.rows.push_back(row);
  return table;
}

TEST_CASE("csv: a table reads the same however it was saved") {
  std::string utf16 = "\xFF\xFE";
  for (const char16_t unit : std::u16string_view(u"name\tfc\r\n梁\t30.5\r\nB\t1250\r\n")) {
    utf16 += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
  }
  for (const std::string& bytes : Cells{
           "name,fc\n梁,30.5\nB,1250",
           "\xEF\xBB\xBFname,fc\r梁,30.5\rB,\"1,250\"\r",
           utf16,
           "name,fc\r\n\x97\xC0,30.5\r\nB,1250\r\n",
           "```csv\nname,fc\n梁,30.5\nB,1250\n```\n",
           "name;fc\n梁;30,5\nB;1.250\n",
           "sep=|\nname|fc\n梁|30,5\nB|1 250\n",
           "Notes; series B, 2024\n\n,name,fc,,\n,,,,\n,梁,30.5,,\n\"\",\n,B,1250,,\n\n",
           " \"name\" , fc　\n　梁 , ３０．５\n\"B\",\" 1250 \"\n",
       }) {
    CAPTURE(bytes);
    const Table table = read_table(bytes);
    CHECK(table.header == Cells{"name", "fc"});
    REQUIRE(table.rows.size() == 2);
    CHECK(table.rows[0].cells[0] == "梁");
    CHECK(table.rows[0].fault.empty());
    CHECK(read_cell_number(table.rows[0].cells[1], table.mark).value == 30.5);
    CHECK(read_cell_number(table.rows[1].cells[1], table.mark).value == 1250);
  }
}

TEST_CASE("csv: rows carry their lines, and a bad one keeps its place") {
  const Table table = read_table("title\nname,fc\n\"a,\r\n\"\"b\"\"\",1\n\n12\" beam\nC,1,5\nD,2");
  REQUIRE(table.rows.size() == 4);
  CHECK(table.rows[0].cells == Cells{"a,\n\"b\"", "1"});
  CHECK(table.rows[0].line == 3);
  CHECK(table.rows[1].cells == Cells{"12\" beam", ""});
  CHECK(table.rows[1].line == 6);
  CHECK(table.rows[2].fault.starts_with("column 3 holds \"5\""));
  CHECK(table.rows[3].fault.empty());
}

TEST_CASE("csv: a long table is read across its pieces, with Shift-JIS starting late") {
  constexpr int kRows = 60000;
  constexpr int kAsciiRows = 40000;
  std::string bytes = "name,fc\r\n";
  for (int i = 0; i < kRows; ++i) {
    bytes +=
        fmt::format("\"{}\r\n\"\"of the series\"\"\",{}\r\n", i < kAsciiRows ? "B" : "\x97\xC0", i);
  }
  const Table table = read_table(bytes);
  REQUIRE(table.rows.size() == kRows);
  int wrong = 0;
  for (int i = 0; i < kRows; ++i) {
    const std::string name = fmt::format("{}\n\"of the series\"", i < kAsciiRows ? "B" : "梁");
    const CsvRow& row = table.rows[i];
    wrong += row.line == 2 + 2 * i && row.cells == Cells{name, std::to_string(i)} ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("csv: a table that cannot be made out is refused") {
  const std::pair<std::string, const char*> cases[] = {
      {" \n", "empty"},
      {"a,b\n1,2\n", "starts \"a,b\""},
      {"name,fc\nA,1\n\"B,2\nC,3\n", "t.csv:3: a quotation mark"},
      {"name,fc\n\"A,1\n\"B\",2\n", "t.csv:2: a quotation mark"},
      {"name\n" + std::string(kMostCsvCellBytes + 1, 'x'), "a cell is past the limit"},
      {"name\n" + std::string(3 * kMostCsvRowBytes, 'x'), "the row is past the limit"},
      {"name,fc\n" + std::string(kMostCsvColumns, ','), "columns"}};
  for (const auto& item : cases) {
    CHECK_THROWS_WITH_AS(read_table(item.first), Contains(item.second), InputError);
  }
}

TEST_CASE("csv: only numbers prove the decimal mark") {
  CHECK(read_table("name;fc\nA;1,250\nB;0,250 kN\n").mark == DecimalMark::comma);
  CHECK(read_table("fc\n30,5\n").mark == DecimalMark::comma);
  CHECK(read_table("name;fc\n1.1;1,250\nB;2.5 or so\n").mark == DecimalMark::unknown);
  CHECK(read_table("name;fc\nA;1,5\nB;1.5\n").mark == DecimalMark::unknown);
  CHECK(read_table("name,fc\nA,1.250\n").mark == DecimalMark::assumed_point);
  CHECK(read_table("fc\n1.250\n").mark == DecimalMark::assumed_point);
}

TEST_CASE("csv: a number is read under the table's mark, or refused") {
  const std::pair<const char*, double> unambiguous[] = {{"-1,5", -1.5},
                                                        {"0,250", 0.25},
                                                        {"1250,000", 1250},
                                                        {"1,250E+03", 1250},
                                                        {"1,250.5", 1250.5},
                                                        {"1.250,5", 1250.5},
                                                        {"1'250.5", 1250.5},
                                                        {"1\u202F250,500", 1250.5},
                                                        {"1,250,000", 1.25e6},
                                                        {"−１，２５００", -1.25},
                                                        {".5", 0.5}};
  for (const auto& item : unambiguous) {
    CHECK(read_cell_number(item.first, DecimalMark::unknown).value == item.second);
  }
  CHECK(read_cell_number("1,250", DecimalMark::comma).value == 1.25);
  CHECK(read_cell_number("1.250", DecimalMark::point).value == 1.25);
  CHECK(read_cell_number("1.250", DecimalMark::assumed_point).value == 1.25);
  CHECK(read_cell_number("2,5 kN.m", DecimalMark::comma).unit == "kN.m");
  CHECK(read_cell_number("2 1/m", DecimalMark::comma).unit == "1/m");
  CHECK_THROWS_WITH(read_cell_number("1,250", DecimalMark::assumed_point), Contains("ambiguous"));
  CHECK_THROWS_WITH(read_cell_number("1.250 kN", DecimalMark::unknown), Contains("ambiguous"));
  for (const char* cell : {"", ",", "21.12.2026", "1,25.5", "1 25", "1.5 250", "nan", "#DIV/0!"}) {
    CHECK_THROWS_AS(read_cell_number(cell, DecimalMark::point), BadQuantity);
  }
}

TEST_CASE("csv: written cells stay text in a spreadsheet, and read back") {
  const std::pair<std::string, std::string> cases[] = {
      {"B-1", "B-1"}, {"=A1", "'=A1"},   {"+x", "'+x"},   {"-x", "'-x"},
      {"@x", "'@x"},  {"＝A1", "'＝A1"}, {"'=x", "''=x"}, {"=\"a\",\nb", "\"'=\"\"a\"\",\nb\""}};
  for (const auto& item : cases) {
    std::string line;
    append_cell(line, item.first);
    CHECK(line == item.second);
    CHECK(read_table("name,fc\n" + line).rows.at(0).cells[0] == item.first);
  }
  std::string line;
  append_cell(line, NAN);
  append_cell(line, -0.1 - 0.2);
  CHECK(line == "-0.30000000000000004");
}

}  // namespace
}  // namespace mphi
