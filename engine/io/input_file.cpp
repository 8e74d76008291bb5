#include "mphi/engine/io/input_file.hpp"

#include <fmt/format.h>

#include <cerrno>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi {
namespace {

constexpr std::size_t kPieceBytes = 1 << 16;

[[noreturn]] void fail_to_read(const std::string& name) {
  const int code = errno;
  throw FileError(fmt::format("cannot read {}: {}", name, os::cause_of(code)));
}

}  // namespace

InputFile::InputFile(const std::filesystem::path& path)
    : name_(path.string()), buffer_(kPieceBytes, '\0'), descriptor_(os::open_to_read(path)) {
  if (descriptor_ < 0) fail_to_read(name_);
}

InputFile::~InputFile() { os::close(descriptor_); }

std::string_view InputFile::read() {
  const std::ptrdiff_t count = os::read(descriptor_, buffer_.data(), buffer_.size());
  if (count < 0) fail_to_read(name_);
  return {buffer_.data(), static_cast<std::size_t>(count)};
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  InputFile file(path);
  std::string bytes;
  for (auto piece = file.read(); !piece.empty(); piece = file.read()) {
    if (piece.size() > most_bytes - bytes.size()) {
      throw InputError(Problem{
          .file = path.string(),
          .cause = fmt::format("the file is larger than the limit of {} bytes", most_bytes)});
    }
    bytes += piece;
  }
  return bytes;
}

}  // namespace mphi
