#include "mphi/engine/io/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "mphi/engine/errors.hpp"

namespace mphi {
namespace {

constexpr std::size_t kPieceBytes = 1 << 16;

[[noreturn]] void fail_to_read(const std::string& name) {
  const int code = errno;
  throw FileError(fmt::format("cannot read {}: {}", name, std::generic_category().message(code)));
}

}  // namespace

InputFile::InputFile(const std::filesystem::path& path)
    : name_(path.string()),
      buffer_(kPieceBytes, '\0'),
      descriptor_(::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail_to_read(name_);
}

InputFile::~InputFile() { ::close(descriptor_); }

std::string_view InputFile::read() {
  while (true) {
    const ssize_t count = ::read(descriptor_, buffer_.data(), buffer_.size());
    if (count >= 0) return {buffer_.data(), static_cast<std::size_t>(count)};
    if (errno != EINTR) fail_to_read(name_);
  }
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
