#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace mphi {

/// A file or pipe, read piece by piece. Failures are FileError, with the system's cause.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  /// The next bytes, valid until the next call. Empty at the end.
  std::string_view read();

 private:
  std::string name_;
  std::string buffer_;
  int descriptor_;
};

/// A whole file. Throws FileError if it cannot be read, and InputError past `most_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace mphi
