#pragma once

#include <filesystem>

#include "mphi/engine/results/tree.hpp"

namespace mphi {

/// Writes groups in their order, and each leaf as a dataset with a `units` attribute. A "/" in a
/// name is stored as "%2F". The file ends with a checksum, and appears whole or not at all. Throws
/// FileError.
void write_hdf5(const Tree& tree, const std::filesystem::path& path);

/// The tree that was written. Throws FileError if the file cannot be read, and InputError if it is
/// foreign, damaged, or of a format later than kFormatVersion.
Tree read_hdf5(const std::filesystem::path& path);

}  // namespace mphi
