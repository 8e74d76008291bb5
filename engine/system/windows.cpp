#if defined(_WIN32)

#define WIN32_LEAN_AND_MEAN
#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>
// After windows.h.
#include <shellapi.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "mphi/engine/system/system.hpp"

namespace mphi::os {
namespace {

constexpr std::size_t kMostAtOnce = 1 << 30;  // the calls take an int
constexpr int kOpening = _O_BINARY | _O_NOINHERIT;

std::atomic<void (*)(int)> stop_handler;

/// Sets errno from the last call of Windows, and returns -1.
int failure() {
  const DWORD code = GetLastError();
  const bool is_held = code == ERROR_SHARING_VIOLATION || code == ERROR_LOCK_VIOLATION;
  const std::error_condition usual =
      std::system_category().default_error_condition(static_cast<int>(code));
  errno = is_held ? EBUSY : usual.category() == std::generic_category() ? usual.value() : EIO;
  return -1;
}

HANDLE handle_of(int file) { return reinterpret_cast<HANDLE>(_get_osfhandle(file)); }

/// Lets others go on reading, writing and renaming.
int open_existing(const Path& path, DWORD access) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) {
    errno = EISDIR;
    return -1;
  }
  HANDLE file =
      CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                  nullptr, OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (file == INVALID_HANDLE_VALUE) return failure();
  return _open_osfhandle(reinterpret_cast<std::intptr_t>(file), _O_NOINHERIT);
}

std::string utf8_of(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  text.resize(static_cast<std::size_t>(
      WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), text.data(),
                          static_cast<int>(text.size()), nullptr, nullptr)));
  return text;
}

/// Empty on failure.
std::wstring wide_of(std::string_view bytes, UINT page, DWORD flags) {
  std::wstring wide(bytes.size(), L'\0');
  const auto size = static_cast<int>(bytes.size());
  wide.resize(static_cast<std::size_t>(
      MultiByteToWideChar(page, flags, bytes.data(), size, wide.data(), size)));
  return wide;
}

/// The bytes that the first character needs. If they are there and are valid, it is appended.
std::size_t take_character(std::string_view bytes, CodePage page, std::wstring& wide) {
  constexpr UINT kJapanese = 932;
  constexpr UINT kWestern = 1252;
  if (page == CodePage::shift_jis || page == CodePage::windows_1252) {
    const UINT number = page == CodePage::shift_jis ? kJapanese : kWestern;
    const std::size_t size = IsDBCSLeadByteEx(number, static_cast<BYTE>(bytes[0])) != 0 ? 2 : 1;
    const std::wstring found = wide_of(bytes.substr(0, size), number, MB_ERR_INVALID_CHARS);
    // Windows gives a byte with no meaning a control code.
    if (!found.empty() && (found[0] < 0x80 || found[0] >= 0xA0)) wide += found;
    return size;
  }
  const auto unit = [&](std::size_t at) {
    const std::size_t high = page == CodePage::utf16_big ? 0 : 1;
    return static_cast<wchar_t>(static_cast<BYTE>(bytes[at + high]) << 8 |
                                static_cast<BYTE>(bytes[at + 1 - high]));
  };
  if (bytes.size() < 2 || IS_LOW_SURROGATE(unit(0))) return 2;
  if (!IS_HIGH_SURROGATE(unit(0))) {
    wide += unit(0);
    return 2;
  }
  if (bytes.size() >= 4 && IS_LOW_SURROGATE(unit(2))) wide += {unit(0), unit(2)};
  return 4;
}

BOOL WINAPI on_console_event(DWORD event) {
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) return FALSE;
  stop_handler.load()(SIGINT);
  return TRUE;
}

}  // namespace

std::string cause_of(int code) {
  return code == EBUSY ? "another program has it open; close it there"
                       : std::generic_category().message(code);
}

int open_to_read(const Path& path) { return open_existing(path, GENERIC_READ); }

int create_new(const Path& path) {
  return _wopen(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | kOpening, _S_IREAD | _S_IWRITE);
}

std::optional<int> open_in_place(const Path& path) {
  const int file = open_existing(path, GENERIC_WRITE);
  if (file < 0 && errno == ENOENT && path.has_filename()) return std::nullopt;
  if (file < 0 || GetFileType(handle_of(file)) != FILE_TYPE_DISK) return file;
  _close(file);
  // A program that shares writing may still forbid a rename.
  const int replaceable = open_existing(path, DELETE);
  if (replaceable < 0) return -1;
  _close(replaceable);
  return std::nullopt;
}

/// A new file inherits them from its folder.
void take_permissions(int /*file*/, const Path& /*earlier*/) {}

std::ptrdiff_t read(int file, char* buffer, std::size_t bytes) {
  return _read(file, buffer, static_cast<unsigned>(std::min(bytes, kMostAtOnce)));
}

std::ptrdiff_t write(int file, std::string_view bytes) {
  return _write(file, bytes.data(), static_cast<unsigned>(std::min(bytes.size(), kMostAtOnce)));
}

bool reserve(int file, std::size_t offset, std::size_t bytes) {
  const auto end = static_cast<long long>(offset + bytes);
  if (_filelengthi64(file) >= end) return true;
  errno = _chsize_s(file, end);
  return errno != ENOSPC;
}

bool resize(int file, std::size_t bytes) {
  errno = _chsize_s(file, static_cast<long long>(bytes));
  return errno == 0 && _lseeki64(file, 0, SEEK_END) >= 0;
}

bool sync(int file) { return _commit(file) == 0; }
bool close(int file) { return _close(file) == 0; }

bool replace(const Path& from, const Path& to) {
  if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING) != 0) return true;
  failure();
  // A rename reports a file that is in use as merely forbidden.
  if (const int code = errno; open_in_place(to) != -1) errno = code;
  return false;
}

long process_id() { return static_cast<long>(GetCurrentProcessId()); }

std::optional<Converted> to_utf8(std::string_view bytes, CodePage page) {
  Converted converted;
  std::wstring wide;
  while (converted.bytes < bytes.size()) {
    const std::size_t before = wide.size();
    const std::size_t end =
        converted.bytes + take_character(bytes.substr(converted.bytes), page, wide);
    if (wide.size() == before) {
      converted.is_valid = end > bytes.size();
      break;
    }
    converted.bytes = end;
  }
  converted.utf8 = utf8_of(wide);
  return converted;
}

std::vector<std::string> start_program(int count, char** /*arguments*/) {
  _setmode(_fileno(stdout), _O_BINARY);  // so that output is the same bytes on every system
  _setmode(_fileno(stderr), _O_BINARY);
  wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 1; wide != nullptr && i < count; ++i) arguments.push_back(utf8_of(wide[i]));
  LocalFree(wide);
  return arguments;
}

bool write_text(std::FILE* stream, std::string_view text) {
  HANDLE console = handle_of(_fileno(stream));
  if (DWORD mode = 0; GetConsoleMode(console, &mode) == 0) {
    return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
           std::fflush(stream) == 0;
  }
  // Wide text shows rightly whatever the console's code page is.
  const std::wstring wide = wide_of(text, CP_UTF8, 0);
  for (std::wstring_view left = wide; !left.empty();) {
    const std::size_t line = std::min(left.find(L'\n'), left.size() - 1) + 1;
    DWORD written = 0;
    if (WriteConsoleW(console, left.data(), static_cast<DWORD>(line), &written, nullptr) == 0)
      return failure() == 0;
    left.remove_prefix(line);
  }
  return true;
}

bool has_terminal() {
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(console, &mode) != 0 &&
         SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void catch_stop_signals(void (*handler)(int)) {
  stop_handler = handler;
  SetConsoleCtrlHandler(on_console_event, TRUE);
}

void end_by_signal(int signal) {
  constexpr int kAsInShell = 128;
  std::_Exit(kAsInShell + signal);
}

}  // namespace mphi::os

#endif
