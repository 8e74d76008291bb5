#if !defined(_WIN32)

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <system_error>

#include "mphi/engine/system/system.hpp"

namespace mphi::os {
namespace {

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

std::ptrdiff_t uninterrupted(const auto& call) {
  while (true) {
    const ssize_t count = call();
    if (count >= 0 || errno != EINTR) return count;
  }
}

}  // namespace

std::string cause_of(int code) { return std::generic_category().message(code); }

int open_to_read(const Path& path) { return ::open(path.c_str(), O_RDONLY | O_CLOEXEC); }

int create_new(const Path& path) {
  return ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

std::optional<int> open_in_place(const Path& path) {
  struct stat existing {};
  if (::stat(path.c_str(), &existing) != 0) {
    if (errno == ENOENT && path.has_filename()) return std::nullopt;
    return -1;
  }
  if (const int stream = standard_stream_on(existing); stream >= 0)
    return ::fcntl(stream, F_DUPFD_CLOEXEC, 0);
  if (!S_ISREG(existing.st_mode)) return ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (::access(path.c_str(), W_OK) != 0) return -1;
  return std::nullopt;
}

void take_permissions(int file, const Path& earlier) {
  struct stat status {};
  if (::stat(earlier.c_str(), &status) == 0) ::fchmod(file, status.st_mode & 0777);
}

std::ptrdiff_t read(int file, char* buffer, std::size_t bytes) {
  return uninterrupted([&] { return ::read(file, buffer, bytes); });
}

std::ptrdiff_t write(int file, std::string_view bytes) {
  return uninterrupted([&] { return ::write(file, bytes.data(), bytes.size()); });
}

bool reserve(int file, [[maybe_unused]] std::size_t offset, std::size_t bytes) {
#if defined(__APPLE__)
  fstore_t room{F_ALLOCATEALL, F_PEOFPOSMODE, 0, static_cast<off_t>(bytes), 0};
  if (::fcntl(file, F_PREALLOCATE, &room) == 0) errno = 0;
#else
  errno = ::posix_fallocate(file, static_cast<off_t>(offset), static_cast<off_t>(bytes));
#endif
  // Any other failure means that the file system cannot reserve, which does not stop a write.
  return errno != ENOSPC && errno != EDQUOT && errno != EFBIG;
}

bool resize(int file, std::size_t bytes) {
  return ::ftruncate(file, static_cast<off_t>(bytes)) == 0 && ::lseek(file, 0, SEEK_END) >= 0;
}

bool sync(int file) { return ::fsync(file) == 0 || errno == EINVAL; }
bool close(int file) { return ::close(file) == 0; }
bool replace(const Path& from, const Path& to) { return ::rename(from.c_str(), to.c_str()) == 0; }
long process_id() { return ::getpid(); }

std::optional<Converted> to_utf8(std::string_view bytes, CodePage page) {
  constexpr std::array kNames{"UTF-16LE", "UTF-16BE", "CP932", "CP1252"};
  iconv_t converter = iconv_open("UTF-8", kNames.at(static_cast<std::size_t>(page)));
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  Converted converted{std::string(3 * bytes.size(), '\0')};
  char* from = const_cast<char*>(bytes.data());  // iconv only reads it
  char* to = converted.utf8.data();
  std::size_t unread = bytes.size();
  std::size_t room = converted.utf8.size();
  const bool stopped = iconv(converter, &from, &unread, &to, &room) == SIZE_MAX;
  converted.is_valid = !stopped || errno == EINVAL;
  iconv_close(converter);
  converted.bytes = bytes.size() - unread;
  converted.utf8.resize(converted.utf8.size() - room);
  return converted;
}

std::vector<std::string> start_program(int count, char** arguments) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
  return {arguments + (count > 0 ? 1 : 0), arguments + count};
}

bool write_text(std::FILE* stream, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
         std::fflush(stream) == 0;
}

bool has_terminal() { return ::isatty(STDERR_FILENO) != 0; }

void catch_stop_signals(void (*handler)(int)) {
  std::signal(SIGINT, handler);
  std::signal(SIGTERM, handler);
  if (std::signal(SIGHUP, handler) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
  std::signal(SIGPIPE, SIG_IGN);  // Ctrl-C also ends a `tee` that reads our messages
}

void end_by_signal(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace mphi::os

#endif
