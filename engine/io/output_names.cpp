#include "mphi/engine/io/output_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "mphi/engine/io/text.hpp"

namespace mphi {
namespace {

struct FormatNames {
  std::string_view title;
  std::array<std::string_view, 4> extensions;  ///< the usual one first
};

/// In the order of OutputFormat.
constexpr std::array kOutputFormats = std::to_array<FormatNames>({
    {"HDF5", {".h5", ".hdf5", ".hdf", ".he5"}},
    {"HTML", {".html", ".htm", ".xhtml", ".xml"}},
    {"CSV", {".csv", ".txt"}},
    {"CSV", {".csv", ".txt", ".xlsx"}},  // the last makes it a workbook
});

constexpr std::array kOtherExtensions = std::to_array<std::string_view>(
    {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".tsv", ".json", ".toml",    ".yaml",
     ".yml",  ".pdf",  ".docx", ".doc", ".odt", ".rtf", ".pptx", ".md",      ".tex",
     ".png",  ".jpg",  ".jpeg", ".gif", ".svg", ".eps", ".dxf",  ".mat",     ".npy",
     ".npz",  ".pkl",  ".db",   ".zip", ".gz",  ".xz",  ".bz2",  ".parquet", ".sqlite"});

}  // namespace

std::optional<std::string> misleading_name(const std::filesystem::path& path, OutputFormat format) {
  const std::string extension = folded(path.extension().string());
  const auto has_it = [&](const FormatNames& names) {
    return std::ranges::count(names.extensions, extension) > 0;
  };
  const FormatNames& written = kOutputFormats.at(static_cast<std::size_t>(format));
  const bool is_known = std::ranges::any_of(kOutputFormats, has_it) ||
                        std::ranges::count(kOtherExtensions, extension) > 0;
  if (extension.empty() || !is_known || has_it(written)) return std::nullopt;
  return fmt::format("{} is written as {}, not as the {} that its name says; end the name in {}",
                     path.string(), written.title, extension, written.extensions[0]);
}

}  // namespace mphi
