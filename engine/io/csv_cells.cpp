#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "mphi/engine/io/csv.hpp"
#include "mphi/engine/io/read_double.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/units.hpp"

namespace mphi {
namespace {

/// Whether digits are set in threes by `separator`, as in 12,345,678.
bool is_grouped(std::string_view digits, char separator) {
  if (digits.size() < 5 || digits.size() % 4 == 0 || digits[0] == '0') return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if ((digits.size() - i) % 4 == 0 ? digits[i] != separator : !is_digit(digits[i])) return false;
  }
  return true;
}

/// How a cell writes its number.
struct Notation {
  std::size_t start = 0;  ///< of the digits and separators, after any sign
  std::size_t end = 0;
  char decimal = '\0';
  char thousands = '\0';
  bool is_ambiguous = false;  ///< `decimal` could as well separate thousands
  bool is_valid = true;
};

Notation notation_of(std::string_view text) {
  Notation notation;
  notation.start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const auto digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  std::size_t& end = notation.end = notation.start;
  std::size_t mark = std::string_view::npos;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    if (c == '.' || c == ',') {
      mark = end - notation.start;
    } else if (!is_digit(c) && !((c == ' ' || c == '\'') && digit_at(end + 1) &&
                                 digit_at(end + 2) && digit_at(end + 3))) {
      break;
    }
  }
  const std::string_view digits = text.substr(notation.start, end - notation.start);
  std::string_view whole = digits;
  if (mark != std::string_view::npos && digits.find(digits[mark]) == mark) {
    notation.decimal = digits[mark];
    whole = digits.substr(0, mark);
    const bool has_exponent = end < text.size() && (text[end] | 0x20) == 'e';
    notation.is_ambiguous = !has_exponent && is_grouped(digits, notation.decimal);
    notation.is_valid = std::ranges::all_of(digits.substr(mark + 1), is_digit);
  }
  if (const auto other = std::ranges::find_if_not(whole, is_digit); other != whole.end()) {
    notation.thousands = *other;
    notation.is_valid = notation.is_valid && is_grouped(whole, *other);
  }
  return notation;
}

CellNumber number_in(std::string_view text, const Notation& notation) {
  std::string plain;
  if (notation.thousands != '\0' || notation.decimal == ',') {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (i < notation.end && text[i] == notation.thousands) continue;
      plain += i < notation.end && text[i] == notation.decimal ? '.' : text[i];
    }
    text = plain;
  }
  const auto [value, rest] = leading_number(text);
  return {value, std::string(rest)};
}

/// Also true behind apostrophes, so that guarding a text can always be undone.
bool reads_as_formula(std::string_view text) {
  text = trimmed(text.substr(std::min(text.find_first_not_of('\''), text.size())));
  if (text.empty()) return false;
  // Japanese spreadsheets take the full-width signs too.
  const char first = first_narrowed(text);
  return first == '=' || first == '+' || first == '-' || first == '@';
}

}  // namespace

CellNumber read_cell_number(std::string_view cell, DecimalMark mark) {
  if (mark == DecimalMark::point || mark == DecimalMark::assumed_point) {
    double plain = 0;  // as most cells are
    const auto [end, error] = read_double(cell.data(), cell.data() + cell.size(), plain);
    if (error == std::errc() && end == cell.data() + cell.size() && std::isfinite(plain))
      return {plain};
  }
  const std::string narrow = narrowed(cell);
  const std::string_view text = trimmed(narrow);
  Notation notation = notation_of(text);
  if (!notation.is_valid) {
    throw BadQuantity(in_quotes(text) + " is not one number: its separators are out of place");
  }
  if (notation.is_ambiguous) {
    const bool is_comma = notation.decimal == ',';
    if (mark == DecimalMark::unknown || (mark == DecimalMark::assumed_point && is_comma)) {
      const std::string_view number = text.substr(0, notation.end);
      std::string whole(number);
      std::erase(whole, notation.decimal);
      throw BadQuantity(fmt::format(
          "{} is ambiguous: the table does not show whether its {} marks decimals or thousands; "
          "write {}0 for the one, or {} for the other",
          in_quotes(text), is_comma ? "comma" : "point", number, whole));
    }
    if (is_comma != (mark == DecimalMark::comma)) std::swap(notation.decimal, notation.thousands);
  }
  return number_in(text, notation);
}

bool starts_as_number(std::string_view cell) {
  if (cell.empty()) return false;
  const char first = first_narrowed(cell);
  return is_digit(first) || std::string_view("+-.,").find(first) != std::string_view::npos;
}

DecimalMark mark_proved_by(std::string_view cell) {
  const std::string narrow = narrowed(cell);
  const std::string_view text = trimmed(narrow);
  const Notation notation = notation_of(text);
  const bool is_point = notation.decimal == '.' || notation.thousands == ',';
  const bool is_comma = notation.decimal == ',' || notation.thousands == '.';
  if (!notation.is_valid || notation.is_ambiguous || is_point == is_comma ||
      !is_digit(text[notation.end - 1])) {
    return DecimalMark::unknown;
  }
  try {
    const CellNumber number = number_in(text, notation);
    if (!number.unit.empty()) parse_unit(number.unit);
  } catch (const BadQuantity&) {
    return DecimalMark::unknown;  // text that only starts like a number
  }
  return is_point ? DecimalMark::point : DecimalMark::comma;
}

void append_cell(std::string& line, std::string_view text) {
  const bool is_quoted = std::ranges::any_of(text, [](char c) {
    return c == ',' || c == ';' || c == '\t' || c == '"' || c == '\r' || c == '\n';
  });
  if (is_quoted) line += '"';
  if (reads_as_formula(text)) line += '\'';
  if (!is_quoted) {
    line += text;
    return;
  }
  for (const char c : text) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

char* write_cell(char* out, double number) {
  const double shown = number + 0.0;  // -0 becomes 0
  return std::isfinite(number) ? std::to_chars(out, out + kNumberRoom, shown).ptr : out;
}

void append_cell(std::string& line, double number) {
  char letters[kNumberRoom];
  line.append(letters, write_cell(letters, number));
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && reads_as_formula(cell) ? cell.substr(1) : cell;
}

}  // namespace mphi
