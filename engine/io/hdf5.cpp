#include "mphi/engine/io/hdf5.hpp"

#include <fmt/format.h>

#include <cstring>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/checksum.hpp"
#include "mphi/engine/io/hdf5_handles.hpp"
#include "mphi/engine/io/input_file.hpp"

namespace mphi {
namespace {

using hdf5::checked;
using hdf5::Failure;
using hdf5::Handle;

/// The file's bytes, built in memory: after a failed write to a disk the library cannot close a
/// file, and complains of it when the program ends.
std::string image_of(const Tree& tree) {
  constexpr std::size_t kGrowthBytes = 1 << 18;
  const hdf5::Lock lock;
  const hdf5::Writer writer;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(access, kGrowthBytes, false));
  // The driver first loads any file of this name, so it gets one that cannot exist.
  const Handle file = writer.create_file("/dev/null/results", access);
  writer.write_children(file, tree);
  checked(H5Fflush(file, H5F_SCOPE_LOCAL));
  std::string image(static_cast<std::size_t>(checked(H5Fget_file_image(file, nullptr, 0))), '\0');
  checked(H5Fget_file_image(file, image.data(), image.size()));
  return image;
}

/// Well-formed HDF5 that mphi does not write.
class Foreign : public Failure {
 public:
  using Failure::Failure;
};

/// Reads `count` texts of fixed or variable length through `read(memory type, buffer)`.
template <class Read>
std::vector<std::string> read_texts(hid_t stored, std::size_t count, const Read& read) {
  const Handle type(H5Tcopy(stored));
  std::vector<std::string> texts(count);
  if (count == 0) return texts;
  if (checked(H5Tis_variable_str(type)) > 0) {
    std::vector<char*> pointers(count);
    checked(read(type, pointers.data()));
    for (std::size_t i = 0; i < count; ++i) {
      if (pointers[i] != nullptr) texts[i] = pointers[i];
    }
    const hsize_t extent = count;
    const Handle space(H5Screate_simple(1, &extent, nullptr));
#if H5_VERSION_GE(1, 12, 0)
    checked(H5Treclaim(type, space, H5P_DEFAULT, pointers.data()));
#else
    checked(H5Dvlen_reclaim(type, space, H5P_DEFAULT, pointers.data()));
#endif
    return texts;
  }
  const std::size_t width = H5Tget_size(type);
  std::string block(count * width, '\0');
  checked(read(type, block.data()));
  for (std::size_t i = 0; i < count; ++i) {
    texts[i].assign(&block[i * width], strnlen(&block[i * width], width));
  }
  return texts;
}

Dimension dimension_of(hid_t dataset, const std::string& path) {
  if (checked(H5Aexists(dataset, "units")) == 0) throw Foreign(path + " has no units");
  const Handle attribute(H5Aopen(dataset, "units", H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  const Handle space(H5Aget_space(attribute));
  if (H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(space) == 1) {
    const auto read = [&](hid_t memory, void* to) { return H5Aread(attribute, memory, to); };
    try {
      const Unit unit = parse_unit(read_texts(type, 1, read)[0]);
      if (unit.scale == 1) return unit.dimension;
    } catch (const BadQuantity& error) {
      throw Foreign(fmt::format("{}: {}", path, error.what()));
    }
  }
  throw Foreign(path + " is not in N and mm");
}

class Reader {
 public:
  explicit Reader(hid_t file) {
    hsize_t bytes = 0;
    checked(H5Fget_filesize(file, &bytes));
    // Deflate shrinks data 1032 times at best, and an object takes well over 16 bytes.
    bytes_left_ = 1032 * static_cast<double>(bytes);
    objects_left_ = bytes / 16;
  }

  Tree read_child(hid_t parent, const std::string& link, const std::string& path, int depth) {
    constexpr int kMostDepth = 64;
    if (depth > kMostDepth || objects_left_-- == 0) throw Foreign("its groups form a loop");
    H5L_info_t info{};
    checked(H5Lget_info(parent, link.c_str(), &info, H5P_DEFAULT));
    if (info.type != H5L_TYPE_HARD) throw Foreign(path + " is a link");
    const Handle object(H5Oopen(parent, link.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_GROUP) return read_group(object, path + "/", depth);
    if (H5Iget_type(object) != H5I_DATASET) throw Foreign(path + " is no group or dataset");
    return read_dataset(object, path);
  }

  Tree read_group(hid_t group, const std::string& prefix, int depth) {
    const Handle creation(H5Gget_create_plist(group));
    unsigned order = 0;
    checked(H5Pget_link_creation_order(creation, &order));
    const auto collect = [](hid_t, const char* link, const H5L_info_t*, void* links) -> herr_t {
      try {
        static_cast<std::vector<std::string>*>(links)->emplace_back(link);
        return 0;
      } catch (const std::exception&) {
        return -1;  // the library is C, and must be left by its own way
      }
    };
    std::vector<std::string> links;
    checked(H5Literate(group, order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC, nullptr,
                       collect, &links));
    Tree::Group entries;
    for (const std::string& link : links) {
      Tree child = read_child(group, link, prefix + link, depth + 1);
      entries.push_back({hdf5::unescaped(link), std::move(child)});
    }
    return Tree(std::move(entries));
  }

 private:
  Tree read_dataset(hid_t dataset, const std::string& path) {
    const Handle type(H5Dget_type(dataset));
    const Handle space(H5Dget_space(dataset));
    const H5T_class_t kind = H5Tget_class(type);
    const int rank = checked(H5Sget_simple_extent_ndims(space));
    const bool is_number = kind == H5T_FLOAT || kind == H5T_INTEGER;
    if (H5Sget_simple_extent_type(space) == H5S_NULL ||
        !(is_number ? rank <= 2 : kind == H5T_STRING && rank <= 1)) {
      throw Foreign(path + " holds an unknown kind of data");
    }
    const Handle creation(H5Dget_create_plist(dataset));
    if (checked(H5Pget_external_count(creation)) > 0 || H5Pget_layout(creation) == H5D_VIRTUAL) {
      throw Foreign(path + " keeps its data in another file");
    }
    hsize_t shape[] = {1, 1};
    checked(H5Sget_simple_extent_dims(space, shape, nullptr));
    bytes_left_ -= static_cast<double>(shape[0]) * static_cast<double>(shape[1]) *
                   static_cast<double>(H5Tget_size(type));
    if (bytes_left_ < 0) throw Foreign(path + " claims more data than the file can hold");

    const auto read = [&](hid_t memory, void* to) {
      return H5Dread(dataset, memory, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
    };
    if (!is_number) {
      std::vector<std::string> texts = read_texts(type, shape[0], read);
      return rank == 0 ? Tree(std::move(texts[0])) : Tree(std::move(texts));
    }
    const Dimension dimension = dimension_of(dataset, path);
    if (rank == 0 && kind == H5T_INTEGER) {
      long long whole = 0;
      checked(read(H5T_NATIVE_LLONG, &whole));
      return Tree(whole, dimension);
    }
    std::vector<double> values(shape[0] * shape[1]);
    if (!values.empty()) checked(read(H5T_NATIVE_DOUBLE, values.data()));
    if (rank == 0) return Tree(values[0], dimension);
    if (rank == 1) return Tree(std::move(values), dimension);
    return Tree(Matrix{.columns = shape[1], .values = std::move(values)}, dimension);
  }

  // What a file of this size can hold, so that a damaged one cannot exhaust memory or time.
  double bytes_left_;
  hsize_t objects_left_;
};

/// Read apart from the rest, since a later format may hold what this reader would call foreign.
long long format_version_of(hid_t file) {
  constexpr const char* kName = "format_version";
  if (checked(H5Lexists(file, kName, H5P_DEFAULT)) == 0) throw Foreign("it has no format_version");
  const Tree leaf = Reader(file).read_child(file, kName, kName, 0);
  const auto* version = std::get_if<long long>(&leaf.value());
  if (version == nullptr || *version < 1) throw Foreign("its format_version is not 1 or more");
  return *version;
}

}  // namespace

void write_hdf5(const Tree& tree, const std::filesystem::path& path) {
  try {
    std::string image = image_of(tree);
    write_file(path, image += checksum_of(image));
  } catch (const Failure& failure) {
    throw FileError(fmt::format("cannot write {}: {}", path.string(), failure.what()));
  }
}

Tree read_hdf5(const std::filesystem::path& path) {
  constexpr const char* kDamaged = "the file is truncated or damaged";
  const auto refusal = [&](std::string cause) {
    return InputError(Problem{.file = path.string(), .cause = std::move(cause)});
  };
  if (!InputFile(path).read().starts_with("\x89HDF\r\n\x1A\n")) {
    throw refusal("this is not an mphi result file: it is not in HDF5 format");
  }
  if (has_wrong_checksum(path)) throw refusal(kDamaged);
  try {
    const hdf5::Lock lock;
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // Results never change in place, and some network drives cannot lock.
    checked(H5Pset_file_locking(access, false, true));
    const Handle file(H5Fopen(path.string().c_str(), H5F_ACC_RDONLY, access));
    if (const long long version = format_version_of(file); version > kFormatVersion) {
      throw refusal(
          fmt::format("a newer mphi wrote this file, in format {}; this one reads formats up to {}",
                      version, kFormatVersion));
    }
    return Reader(file).read_group(Handle(H5Gopen2(file, "/", H5P_DEFAULT)), "", 0);
  } catch (const Foreign& foreign) {
    throw refusal(fmt::format("this is not an mphi result file: {}", foreign.what()));
  } catch (const Failure&) {
    throw refusal(kDamaged);
  }
}

}  // namespace mphi
