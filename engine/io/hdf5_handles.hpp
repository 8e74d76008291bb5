#pragma once

// Private to the library: what the readers and writers of HDF5 files share.

#include <hdf5.h>

#include <mutex>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "mphi/engine/results/tree.hpp"

namespace mphi::hdf5 {

/// Hold one around every call to the library, whose serial build need not be thread-safe. It also
/// stops the library printing its error stack. Locks nest.
class Lock {
 public:
  Lock();
  ~Lock();

 private:
  std::lock_guard<std::recursive_mutex> guard_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// The caller adds the file's name, and makes it a FileError or an InputError.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws Failure for the call that has just failed, with the system's cause if there is one.
[[noreturn]] void fail();

template <class Status>
Status checked(Status status) {
  if (status < 0) fail();
  return status;
}

/// Owns an identifier of any kind. It must end within a Lock.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  /// Closing a file writes to it, so a writer needs to hear of a failure.
  void close() { checked(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// Variable-length UTF-8.
Handle text_type();

/// A dataset creation list for chunks of this shape. Numbers get HDF5's Fletcher-32 checksum; the
/// library has none for texts.
Handle chunked(std::span<const hsize_t> chunk, bool is_text);

/// A name as a link can hold it: "/" becomes "%2F" and a lone "." becomes "%2E".
std::string escaped(std::string_view name);
std::string unescaped(std::string_view link);

/// Makes files, groups and datasets in the results' layout, reusing its types and property lists.
class Writer {
 public:
  Writer();

  /// `access` is a file access list, to which this adds the format's version.
  [[nodiscard]] Handle create_file(const char* name, hid_t access) const;
  [[nodiscard]] Handle create_group(hid_t parent, std::string_view name) const;
  /// With its `units` attribute. `creation` is a dataset creation list.
  [[nodiscard]] Handle create_dataset(hid_t parent, std::string_view name, hid_t type, hid_t space,
                                      hid_t creation, const std::string& units) const;
  /// Writes the children of `tree` into an open group or file.
  void write_children(hid_t parent, const Tree& tree) const;

 private:
  void write_leaf(hid_t parent, std::string_view name, const Tree& leaf) const;

  Handle text_;
  Handle scalar_;
  Handle link_;
  Handle group_;
  Handle compact_;
  Handle transfer_;
};

}  // namespace mphi::hdf5
