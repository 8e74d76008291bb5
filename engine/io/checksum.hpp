#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// HDF5's own checksums cover numbers, but not texts or the index of an array's chunks, and damage
// to the heap of texts can crash the library. So a result file ends with a checksum of all before
// it. The library ignores bytes past its own end of file, and cuts them off when it changes the
// file.

namespace mphi {

/// What to append to these bytes.
std::string checksum_of(std::string_view bytes);
/// The same for a file's bytes. Throws FileError.
std::string checksum_of_file(const std::filesystem::path& path);

/// Whether a file ends with a checksum that is cut short or does not fit it. Throws FileError.
bool has_wrong_checksum(const std::filesystem::path& path);

}  // namespace mphi
