#include "mphi/engine/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <utility>

#include "mphi/engine/errors.hpp"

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

/// The standard stream that is open on this file, or -1. With `-o /dev/stdout >> log`, a rename
/// would replace the log.
int standard_stream_on(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status {};
    if (::fstat(stream, &status) == 0 && status.st_dev == file.st_dev &&
        status.st_ino == file.st_ino) {
      return stream;
    }
  }
  return -1;
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& target) : name_(target.string()), target_(target) {
  struct stat existing {};
  if (::stat(target.c_str(), &existing) != 0) {
    if (errno != ENOENT || !target.has_filename()) fail(errno);
    open_temporary();
  } else if (const int stream = standard_stream_on(existing); stream >= 0) {
    descriptor_ = ::fcntl(stream, F_DUPFD_CLOEXEC, 0);
  } else if (!S_ISREG(existing.st_mode)) {
    descriptor_ = ::open(target.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (::access(target.c_str(), W_OK) != 0) fail(errno);
    open_temporary();
    ::fchmod(descriptor_, existing.st_mode & 0777);  // may fail: some file systems have no modes
  }
  if (descriptor_ < 0) fail(errno);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void AtomicFile::fail(int code) const {
  throw FileError(fmt::format("cannot write {}: {}", name_, std::generic_category().message(code)));
}

void AtomicFile::open_temporary() {
  static std::atomic<unsigned> count = 0;
  target_ = followed(target_);
  do {
    temporary_ = target_.parent_path() / fmt::format(".mphi-{}-{}.tmp", ::getpid(), count++);
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail(errno);
}

void AtomicFile::write_through(std::string_view bytes) {
  // A failure is remembered, so that a file with a gap can never be committed.
  while (write_error_ == 0 && !bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno != EINTR) {
      write_error_ = errno;
    }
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
  const int code =
      ::posix_fallocate(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(bytes));
  // Any other failure means that the file system cannot reserve, which does not stop a write.
  if (code == ENOSPC || code == EDQUOT || code == EFBIG) fail(code);
}

void AtomicFile::resize(std::size_t bytes) {
  if (::ftruncate(descriptor_, static_cast<off_t>(bytes)) != 0) fail(errno);
  if (::lseek(descriptor_, 0, SEEK_END) < 0) fail(errno);
}

fs::path AtomicFile::spare_earlier_file(std::string_view tag) {
  if (temporary_.empty() || ::access(target_.c_str(), F_OK) != 0) return name_;
  target_.replace_extension(fmt::format(".{}{}", tag, target_.extension().string()));
  name_ = target_.string();
  return target_;
}

void AtomicFile::commit() {
  flush();
  const bool renames = !temporary_.empty();
  // EINVAL: the file system cannot sync.
  if (renames && ::fsync(descriptor_) != 0 && errno != EINVAL) fail(write_error_ = errno);
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (renames && ::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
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
