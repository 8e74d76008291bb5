#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace mphi {

/// An output that appears whole or not at all. It is written to a temporary file beside the target,
/// so a full disk or a kill leaves an existing file as it was. Failures are FileError.
///
/// A link is followed and stays a link. A device, a pipe or the program's own standard output is
/// written to directly. A folder or a read-only file is refused.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& target);
  /// Removes the temporary file, unless it was committed.
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Buffered, so a failure may show only in a later call.
  void write(std::string_view bytes);
  void flush();
  /// If the target exists, leaves it alone: OUT.h5 will be committed as OUT.TAG.h5. Returns the
  /// name that the output will have.
  std::filesystem::path spare_earlier_file(std::string_view tag);
  /// Flushes, syncs and renames. Call it once, and last.
  void commit();

  /// For a library that writes by name, and closes the file before commit(). Empty if the target is
  /// written to directly.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }
  /// Claims room on the disk for such a library, which lengthens the file; resize() cuts it back,
  /// and write() then goes on from its end.
  void reserve(std::size_t offset, std::size_t bytes);
  void resize(std::size_t bytes);

 private:
  [[noreturn]] void fail(int code) const;
  void open_temporary();
  void write_through(std::string_view bytes);

  std::string name_;  ///< as the user gave it
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::string buffer_;
  int descriptor_ = -1;
  int write_error_ = 0;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws InputError if `output` is one of the `inputs`, under any name or link.
void refuse_overwriting(const std::filesystem::path& output,
                        const std::vector<std::filesystem::path>& inputs);
/// Throws InputError if two outputs are one file, which need not exist yet. `flags` names them.
void refuse_one_file(const std::filesystem::path& first, const std::filesystem::path& second,
                     const std::string& flags);

}  // namespace mphi
