#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// All that mphi asks of the operating system beyond standard C++: posix.cpp or windows.cpp.
// Files are descriptors. A call that fails returns -1 or false, and sets errno.

namespace mphi::os {

using Path = std::filesystem::path;

/// Text is UTF-8 throughout mphi, but on Windows a Path takes a plain string in another code page.
inline Path path_of(std::string_view text) { return std::u8string(text.begin(), text.end()); }

/// An errno value in words.
std::string cause_of(int code);

int open_to_read(const Path& path);
/// Fails with EEXIST if the name is taken.
int create_new(const Path& path);
/// Opens what a rename must not replace: a device, a pipe, or the program's own standard output.
/// It fails for a folder, and for a file that is read-only or that another program has locked.
/// Nothing for any other file, or for a name that is free.
std::optional<int> open_in_place(const Path& path);
/// Gives a new file the permissions of the one at `earlier`, where there is one and it can.
void take_permissions(int file, const Path& earlier);

/// These return how many bytes were moved.
std::ptrdiff_t read(int file, char* buffer, std::size_t bytes);
std::ptrdiff_t write(int file, std::string_view bytes);
/// Claims room on the disk, which may lengthen the file. It fails only for want of room.
bool reserve(int file, std::size_t offset, std::size_t bytes);
/// Writing then goes on from the new end.
bool resize(int file, std::size_t bytes);
/// A file system that cannot sync is no failure.
bool sync(int file);
bool close(int file);
/// In one step, so that `to` is always the old file or the new.
bool replace(const Path& from, const Path& to);
long process_id();

enum class CodePage { utf16_little, utf16_big, shift_jis, windows_1252 };
struct Converted {
  std::string utf8;
  std::size_t bytes = 0;  ///< that were used
  bool is_valid = true;   ///< so any that are left are the start of a character
};
/// Nothing if the system lacks that code page.
std::optional<Converted> to_utf8(std::string_view bytes, CodePage page);

// For a program, and never for the library.

/// Readies the standard streams, and returns the arguments after the program's name in UTF-8.
std::vector<std::string> start_program(int count, char** arguments);
/// Writes UTF-8 to stdout or stderr, and flushes it.
bool write_text(std::FILE* stream, std::string_view text);
/// Whether standard error is a terminal on which a line can be redrawn.
bool has_terminal();
/// For Ctrl-C and other requests to end. The handler gets the signal's number.
void catch_stop_signals(void (*handler)(int));
/// Ends the program as that signal would have.
void end_by_signal(int signal);

}  // namespace mphi::os
