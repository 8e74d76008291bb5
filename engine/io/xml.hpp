#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "mphi/engine/io/zip.hpp"

namespace mphi {

/// A start tag. Names are without their namespaces.
struct XmlTag {
  std::string_view name;
  const char** attributes = nullptr;  ///< names and values in turn, and then null

  /// An attribute's value, or "".
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
};

struct XmlHandlers {
  std::function<void(const XmlTag&)> on_start;
  /// With the text since the last tag.
  std::function<void(std::string_view name, std::string_view text)> on_end;
};

/// Streams one entry of a zip file. Throws DamagedData, also for a document with a DTD, and what
/// the handlers throw.
void read_xml(ZipReader& archive, const std::string& entry, const XmlHandlers& handlers);

/// Text as the content of an element or a quoted attribute. Control characters, which XML forbids,
/// and bytes that are not UTF-8 become U+FFFD.
std::string escaped(std::string_view text);

}  // namespace mphi
