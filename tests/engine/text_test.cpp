#include "mphi/engine/io/text.hpp"

#include <doctest/doctest.h>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/input_file.hpp"

namespace mphi {
namespace {

using namespace std::string_literals;

TEST_CASE("text: every encoding gives the same UTF-8, whole or byte by byte") {
  const std::pair<std::string, std::string> cases[] = {
      {"", ""},
      {"a\r\nb\rc\n\nd\x1A", "a\nb\nc\n\nd"},
      {"\xEF\xBB\xBF梁", "梁"},
      {"N/mm² 𠮷", "N/mm² 𠮷"},
      {"\xFF\xFE\x81\x68\r\0\n\0"s, "梁\n"},
      {"\xFE\xFF\x68\x81\0\n"s, "梁\n"},
      {"a\0=\0\x81\x68\n\0"s, "a=梁\n"},
      {"\0a\0=\x68\x81\0\n"s, "a=梁\n"},
      {"RC\x97\xC0", "RC梁"},
      {"# \x82\xCD\x82\xE8", "# はり"},
      {"\x95\x5C 1", "表 1"},
      {"\xBA\xDD\xB8\xD8\xB0\xC4", "ｺﾝｸﾘｰﾄ"},
      {"kN\xA5m", "kN･m"},
      {"kN/\x87\x75", "kN/㎡"},
      {"N/mm\xB2", "N/mm²"},
      {"kN\xB7m", "kN·m"},
      {"Tr\xE4ger", "Träger"},
      {"Gr\xF6\xDF"
       "e",
       "Größe"},
      {"Young\x92s", "Young’s"},
      {"l\x92\xE9tude", "l’étude"},
      {"[\x89]", "[‰]"},
      {"\xD8"
       "12 45\xB0",
       "Ø12 45°"},
  };
  for (const auto& item : cases) {
    CHECK(decode_text(item.first, "f") == item.second);
    const std::string lead = item.first.find('\0') == std::string::npos && item.first[0] != '\xEF'
                                 ? std::string(2000, ' ')
                                 : "";
    TextDecoder decoder("f");
    std::string text;
    for (const char byte : lead + item.first) decoder.decode({&byte, 1}, text);
    decoder.finish(text);
    CHECK(text == lead + item.second);
  }
}

TEST_CASE("text: what is not text is refused by line") {
  const std::pair<std::string, const char*> cases[] = {
      {"a = 1\nb = 2\0 # more\n"s, "f:2: this is not a text file"},
      {"コンクリート\n\xFF\n", "f:2: the file reads as UTF-8"},
      {"\xFF\xFE"
       "a\0b"s,
       "f:1: the file reads as UTF-16"},
      {"PK\3\4", "a workbook or an archive"}};
  for (const auto& item : cases) {
    CHECK_THROWS_WITH_AS(decode_text(item.first, "f"), doctest::Contains(item.second), InputError);
  }
}

TEST_CASE("text: an unreadable or endless file gives its cause") {
  CHECK_THROWS_WITH_AS(read_bytes("no-such.toml", 10), doctest::Contains("No such"), FileError);
  CHECK_THROWS_WITH_AS(read_bytes(".", 10), doctest::Contains("directory"), FileError);
  CHECK_THROWS_WITH_AS(read_bytes("/dev/zero", 100000), doctest::Contains("limit"), InputError);
}

TEST_CASE("text: names match however they were typed") {
  CHECK(narrowed("−１．５　梁²") == "-1.5 梁²");
  CHECK(folded("　Ｄ１０ ") == "d10");
  CHECK(display_width("梁A·ｱ") == 5);
  CHECK(in_quotes(std::string(59, 'a') + "梁b") == '"' + std::string(59, 'a') + "梁...\"");
}

}  // namespace
}  // namespace mphi
