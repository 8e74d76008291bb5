#include "mphi/engine/io/xml.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <exception>
#include <memory>
#include <new>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

constexpr char kAfterNamespace = '\n';
constexpr int kDeepestXml = 256;  // each open tag takes memory

std::string_view local_name(std::string_view name) {
  return name.substr(name.rfind(kAfterNamespace) + 1);
}

struct XmlRun {
  const XmlHandlers& handlers;
  XML_Parser parser;
  std::string text;
  int depth = 0;
  std::exception_ptr failure;

  /// An exception must not pass through Expat, which is C.
  static void guarded(void* data, const auto& work) {
    XmlRun& run = *static_cast<XmlRun*>(data);
    if (run.failure) return;
    try {
      work(run);
    } catch (...) {
      run.failure = std::current_exception();
      XML_StopParser(run.parser, XML_FALSE);
    }
  }
};

void start_element(void* data, const char* name, const char** attributes) {
  XmlRun::guarded(data, [&](XmlRun& run) {
    if (++run.depth > kDeepestXml) throw DamagedData("its XML is nested too deeply");
    run.text.clear();
    if (run.handlers.on_start) run.handlers.on_start({local_name(name), attributes});
  });
}

void end_element(void* data, const char* name) {
  XmlRun::guarded(data, [&](XmlRun& run) {
    --run.depth;
    if (run.handlers.on_end) run.handlers.on_end(local_name(name), run.text);
    run.text.clear();
  });
}

void add_characters(void* data, const char* text, int size) {
  XmlRun::guarded(data, [&](XmlRun& run) { run.text.append(text, static_cast<size_t>(size)); });
}

/// A DTD's entities could swell without bound, and no workbook has one.
void refuse_dtd(void* data, const char* /*name*/, const char* /*system*/, const char* /*public*/,
                int /*has_subset*/) {
  XmlRun::guarded(data, [](XmlRun&) { throw DamagedData("its XML has a DTD"); });
}

bool suits_xml(const Character& character) {
  const char32_t code = character.code;
  if (code < ' ') return code == '\n' || code == '\t' || code == '\r';
  return character.is_valid && code != 0xFFFE && code != 0xFFFF;
}

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** each = attributes; *each != nullptr; each += 2) {
    if (local_name(each[0]) == attribute) return each[1];
  }
  return "";
}

void read_xml(ZipReader& archive, const std::string& entry, const XmlHandlers& handlers) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
      XML_ParserCreateNS(nullptr, kAfterNamespace), XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlRun run{handlers, parser.get()};
  XML_SetUserData(run.parser, &run);
  XML_SetElementHandler(run.parser, start_element, end_element);
  XML_SetCharacterDataHandler(run.parser, add_characters);
  XML_SetStartDoctypeDeclHandler(run.parser, refuse_dtd);
  const auto parse = [&](std::string_view piece) {
    const XML_Status status =
        XML_Parse(run.parser, piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (run.failure) std::rethrow_exception(run.failure);
    if (status != XML_STATUS_ERROR) return;
    throw DamagedData(fmt::format("{}: {}", entry, XML_ErrorString(XML_GetErrorCode(run.parser))));
  };
  archive.read(entry, parse);
  parse("");
}

std::string escaped(std::string_view text) {
  std::string html;
  while (!text.empty()) {
    const Character character = first_character(text);
    html += !suits_xml(character) ? "\uFFFD"
            : text[0] == '&'      ? "&amp;"
            : text[0] == '<'      ? "&lt;"
            : text[0] == '>'      ? "&gt;"
            : text[0] == '"'      ? "&quot;"
                                  : text.substr(0, character.bytes);
    text.remove_prefix(character.bytes);
  }
  return html;
}

}  // namespace mphi
