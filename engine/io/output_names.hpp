#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace mphi {

enum class OutputFormat { hdf5, html, csv, table };

/// A warning if the name's extension is that of another format. An unknown one, or none, gets none.
std::optional<std::string> misleading_name(const std::filesystem::path& path, OutputFormat format);

}  // namespace mphi
