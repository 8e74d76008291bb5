#include "mphi/engine/io/atomic_file.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <utility>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi {
namespace {

namespace fs = std::filesystem;

/// The end of a chain of links, which need not exist yet.
fs::path followed(fs::path path) {
  constexpr int kMostLinks = 40;
  for (int i = 0; i < kMostLinks; ++i) {
    std::error_code no_link;
    const fs::path next = fs::read_symlink(path, no_link);
    if (no_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& target) : name_(target.string()), target_(target) {
  const std::optional<int> in_place = os::open_in_place(target);
  if (!in_place) {
    open_temporary();
    os::take_permissions(descriptor_, target);
    return;
  }
  descriptor_ = *in_place;
  if (descriptor_ < 0) fail(errno);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) os::close(descriptor_);
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void AtomicFile::fail(int code) const {
  throw FileError(fmt::format("cannot write {}: {}", name_, os::cause_of(code)));
}

void AtomicFile::open_temporary() {
  static std::atomic<unsigned> count = 0;
  target_ = followed(target_);
  do {
    temporary_ = target_.parent_path() / fmt::format(".mphi-{}-{}.tmp", os::process_id(), count++);
    descriptor_ = os::create_new(temporary_);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail(errno);
}

void AtomicFile::write_through(std::string_view bytes) {
  // A failure is remembered, so that a file with a gap can never be committed.
  while (write_error_ == 0 && !bytes.empty()) {
    const std::ptrdiff_t count = os::write(descriptor_, bytes);
    if (count < 0) write_error_ = errno;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  if (write_error_ != 0) fail(write_error_);
}

void AtomicFile::write(std::string_view bytes) {
  constexpr std::size_t kBufferBytes = 1 << 16;
  if (buffer_.size() + bytes.size() <= kBufferBytes) {
    buffer_ += bytes;
    return;
  }
  flush();
  write_through(bytes);
}

void AtomicFile::flush() {
  write_through(buffer_);
  buffer_.clear();
}

void AtomicFile::reserve(std::size_t offset, std::size_t bytes) {
  if (!os::reserve(descriptor_, offset, bytes)) fail(errno);
}

void AtomicFile::resize(std::size_t bytes) {
  if (!os::resize(descriptor_, bytes)) fail(errno);
}

fs::path AtomicFile::spare_earlier_file(std::string_view tag) {
  std::error_code unknown;
  if (temporary_.empty() || !fs::exists(target_, unknown)) return os::path_of(name_);
  target_.replace_extension(os::path_of(fmt::format(".{}{}", tag, target_.extension().string())));
  name_ = target_.string();
  return target_;
}

void AtomicFile::commit() {
  flush();
  const bool renames = !temporary_.empty();
  if (renames && !os::sync(descriptor_)) fail(write_error_ = errno);
  if (!os::close(std::exchange(descriptor_, -1))) fail(errno);
  if (renames && !os::replace(temporary_, target_)) fail(errno);
  temporary_.clear();
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void refuse_overwriting(const fs::path& output, const std::vector<fs::path>& inputs) {
  for (const fs::path& input : inputs) {
    std::error_code missing;
    if (!fs::equivalent(output, input, missing)) continue;
    throw InputError(Problem{
        .file = output.string(),
        .cause = fmt::format("this output would overwrite the input {}; give it another name",
                             input.string())});
  }
}

void refuse_one_file(const fs::path& first, const fs::path& second, const std::string& flags) {
  std::error_code unknown;
  const auto whole = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(followed(path), unknown), unknown);
  };
  if (whole(first) == whole(second) && !unknown) {
    throw InputError(Problem{.file = first.string(), .cause = flags + " name one file"});
  }
}

}  // namespace mphi
