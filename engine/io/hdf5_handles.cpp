#include "mphi/engine/io/hdf5_handles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <system_error>
#include <vector>

namespace mphi::hdf5 {
namespace {

constexpr unsigned kKeepOrder = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;
constexpr std::pair<char, std::string_view> kEscapes[] = {{'/', "%2F"}, {'.', "%2E"}, {'%', "%25"}};

std::recursive_mutex& library_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

void stop_printing() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

/// The character for which the start of `text` stands, or 0.
char escape_at(std::string_view text) {
  for (const auto& [character, code] : kEscapes) {
    if (text.starts_with(code)) return character;
  }
  return '\0';
}

const char* storable(const std::string& text) {
  if (text.find('\0') != std::string::npos) throw Failure("HDF5 cannot store a NUL character");
  return text.c_str();
}

/// Chunks of whole rows, about equal in size so that the last is nearly full.
std::vector<hsize_t> chunk_for(std::initializer_list<hsize_t> shape) {
  constexpr hsize_t kMostRows = 1 << 16;
  std::vector<hsize_t> chunk(shape);
  std::ranges::replace(chunk, hsize_t{0}, hsize_t{1});
  const hsize_t pieces = (chunk[0] + kMostRows - 1) / kMostRows;
  chunk[0] = (chunk[0] + pieces - 1) / pieces;
  return chunk;
}

void set_header_form(hid_t creation) {
  // This selects the form of header that has a checksum, which covers compact data too.
  checked(H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED));
  // Without time stamps, the same results give the same bytes.
  checked(H5Pset_obj_track_times(creation, false));
}

}  // namespace

Lock::Lock() : guard_(library_mutex()) {
  H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
  stop_printing();
  // The library leaks after reading a damaged file, and would say so from its own exit handler.
  // That one is registered by now, so this one runs before it.
  [[maybe_unused]] static const int registered = std::atexit(stop_printing);
}

// A program that embeds mphi may use HDF5 too, and keeps its own setting.
Lock::~Lock() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

void fail() {
  // The file drivers give the system's error only within their descriptions.
  const auto find_errno = [](unsigned, const H5E_error2_t* error, void* code) -> herr_t {
    constexpr std::string_view kLabel = "errno = ";
    const std::string_view text = error->desc != nullptr ? error->desc : "";
    if (const std::size_t at = text.rfind(kLabel); at != std::string_view::npos) {
      *static_cast<int*>(code) = std::atoi(error->desc + at + kLabel.size());
    }
    return 0;
  };
  int code = 0;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, find_errno, &code);
  throw Failure(code != 0 ? std::generic_category().message(code) : "the HDF5 library failed");
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Handle chunked(std::span<const hsize_t> chunk, bool is_text) {
  Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  set_header_form(creation);
  checked(H5Pset_chunk(creation, static_cast<int>(chunk.size()), chunk.data()));
  if (!is_text) checked(H5Pset_fletcher32(creation));
  return creation;
}

std::string escaped(std::string_view name) {
  if (name.empty()) throw Failure("HDF5 cannot store an empty name");
  std::string link;
  for (std::size_t i = 0; i < name.size(); ++i) {
    // A % is escaped only where it would read as an escape, so "50%" stays as it is.
    if (name[i] == '/' || name == "." || escape_at(name.substr(i)) != '\0') {
      link += fmt::format("%{:02X}", static_cast<int>(name[i]));
    } else {
      link += name[i];
    }
  }
  return link;
}

std::string unescaped(std::string_view link) {
  std::string name;
  while (!link.empty()) {
    const char character = escape_at(link);
    name += character != '\0' ? character : link[0];
    link.remove_prefix(character != '\0' ? 3 : 1);
  }
  return name;
}

Writer::Writer()
    : text_(text_type()),
      scalar_(H5Screate(H5S_SCALAR)),
      link_(H5Pcreate(H5P_LINK_CREATE)),
      group_(H5Pcreate(H5P_GROUP_CREATE)),
      compact_(H5Pcreate(H5P_DATASET_CREATE)),
      transfer_(H5Pcreate(H5P_DATASET_XFER)) {
  // By default each text clears two buffers of 1 MiB, which would be most of a run's time.
  checked(H5Pset_buffer(transfer_, 4096, nullptr, nullptr));
  checked(H5Pset_char_encoding(link_, H5T_CSET_UTF8));
  checked(H5Pset_link_creation_order(group_, kKeepOrder));
  checked(H5Pset_layout(compact_, H5D_COMPACT));
  set_header_form(group_);
  set_header_form(compact_);
}

Handle Writer::create_file(const char* name, hid_t access) const {
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_link_creation_order(creation, kKeepOrder));
  checked(H5Pset_obj_track_times(creation, false));
  // The earliest superblock: HDF5 1.10 gives a later one a wrong checksum in a file's image.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_V18));
  return Handle(H5Fcreate(name, H5F_ACC_TRUNC, creation, access));
}

Handle Writer::create_group(hid_t parent, std::string_view name) const {
  return Handle(H5Gcreate2(parent, storable(escaped(name)), link_, group_, H5P_DEFAULT));
}

Handle Writer::create_dataset(hid_t parent, std::string_view name, hid_t type, hid_t space,
                              hid_t creation, const std::string& units) const {
  Handle dataset(
      H5Dcreate2(parent, storable(escaped(name)), type, space, link_, creation, H5P_DEFAULT));
  const Handle attribute(H5Acreate2(dataset, "units", text_, scalar_, H5P_DEFAULT, H5P_DEFAULT));
  const char* const symbol = units.c_str();
  checked(H5Awrite(attribute, text_, &symbol));
  return dataset;
}

void Writer::write_children(hid_t parent, const Tree& tree) const {
  for (const auto& [name, child] : tree.children()) {
    if (std::holds_alternative<Tree::Group>(child.value())) {
      write_children(create_group(parent, name), child);
    } else {
      write_leaf(parent, name, child);
    }
  }
}

void Writer::write_leaf(hid_t parent, std::string_view name, const Tree& leaf) const {
  const auto write = [&](hid_t type, std::initializer_list<hsize_t> shape, const void* data) {
    // Small data goes in the dataset's header, which holds 64 kB. A text takes 16 bytes there.
    constexpr hsize_t kMostCompact = 2048;
    hsize_t count = 1;
    for (const hsize_t extent : shape) count *= extent;
    // h5repack cannot filter an empty array unless it has chunks, and a chunk must fit its limits.
    std::vector<hsize_t> limits(shape);
    std::ranges::replace(limits, hsize_t{0}, H5S_UNLIMITED);
    std::optional<Handle> chunks;
    if (count == 0 || count > kMostCompact)
      chunks.emplace(chunked(chunk_for(shape), type == text_));
    const Handle space(
        H5Screate_simple(static_cast<int>(shape.size()), shape.begin(), limits.data()));
    const Handle dataset = create_dataset(parent, name, type, space, chunks ? *chunks : compact_,
                                          type == text_ ? "" : symbol_of(leaf.dimension()));
    if (count > 0) checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, transfer_, data));
  };
  const Tree::Value& value = leaf.value();
  if (const auto* number = std::get_if<double>(&value)) {
    write(H5T_NATIVE_DOUBLE, {}, number);
  } else if (const auto* whole = std::get_if<long long>(&value)) {
    write(H5T_NATIVE_LLONG, {}, whole);
  } else if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    write(H5T_NATIVE_DOUBLE, {numbers->size()}, numbers->data());
  } else if (const auto* matrix = std::get_if<Matrix>(&value)) {
    write(H5T_NATIVE_DOUBLE, {matrix->rows(), matrix->columns}, matrix->values.data());
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    const char* const pointer = storable(*text);
    write(text_, {}, &pointer);
  } else {
    const auto& texts = std::get<std::vector<std::string>>(value);
    std::vector<const char*> pointers(texts.size());
    std::ranges::transform(texts, pointers.begin(), storable);
    write(text_, {pointers.size()}, pointers.data());
  }
}

}  // namespace mphi::hdf5
