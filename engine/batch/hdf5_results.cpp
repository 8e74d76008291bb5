#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "mphi/engine/batch/drafted_output.hpp"
#include "mphi/engine/batch/result_files.hpp"
#include "mphi/engine/io/checksum.hpp"
#include "mphi/engine/io/hdf5_handles.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/run.hpp"

namespace mphi {
namespace {

namespace fs = std::filesystem;
using hdf5::checked;
using hdf5::Handle;

/// An HDF5 file of arrays that grow. One that starts late reads as NaN, or empty, before that.
class GrowingFile {
 public:
  GrowingFile(const fs::path& path, const Tree& root) : file_(create(path)) {
    writer_.write_children(file_, root);
  }

  void append(const ResultBlock& block, std::size_t chunk_rows) {
    const hsize_t first = block.first;
    const hsize_t count = block.rows;
    const hsize_t total = first + count;
    const Handle memory(H5Screate_simple(1, &count, nullptr));
    std::vector<const char*> pointers(block.rows);
    for (const ResultColumn& column : block.columns) {
      const bool is_new = column.index == datasets_.size();
      if (is_new) datasets_.push_back(create(column, chunk_rows));
      const Handle& dataset = datasets_[column.index];
      checked(H5Dset_extent(dataset, &total));
      // Empty texts need no writing, but h5diff skips an array that was never written.
      if (column.is_text && !is_new && std::ranges::all_of(column.texts, &std::string::empty))
        continue;
      const Handle space(H5Dget_space(dataset));
      checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
      std::ranges::transform(column.texts, pointers.begin(), &std::string::c_str);
      checked(column.is_text ? H5Dwrite(dataset, text_, memory, space, H5P_DEFAULT, pointers.data())
                             : H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT,
                                        column.numbers.data()));
    }
  }

  [[nodiscard]] std::size_t size() const {
    hsize_t bytes = 0;
    checked(H5Fget_filesize(file_, &bytes));
    return bytes;
  }

  /// Returns the file's size.
  std::size_t close(const Tree& root) {
    writer_.write_children(file_, root);
    datasets_.clear();
    groups_.clear();
    checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
    const std::size_t bytes = size();
    file_.close();
    return bytes;
  }

 private:
  [[nodiscard]] Handle create(const fs::path& path) const {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_file_locking(access, false, true));
    // Nothing is read back, and each dataset's cache would hold a megabyte.
    checked(H5Pset_cache(access, 0, 1, 0, 1));
    return writer_.create_file(path.string().c_str(), access);
  }

  Handle create(const ResultColumn& column, hsize_t chunk_rows) {
    constexpr hsize_t kNone = 0;
    constexpr hsize_t kUnlimited = H5S_UNLIMITED;
    hid_t parent = file_;
    std::size_t start = 0;
    for (std::size_t dot = column.path.find('.'); !column.is_carried && dot != std::string::npos;
         start = dot + 1, dot = column.path.find('.', start)) {
      const std::string path = column.path.substr(0, dot);
      if (!groups_.contains(path)) {
        groups_.emplace(path, writer_.create_group(parent, path.substr(start)));
      }
      parent = groups_.at(path);
    }
    const Handle creation = hdf5::chunked({&chunk_rows, 1}, column.is_text);
    if (!column.is_text) checked(H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &kMissing));
    return writer_.create_dataset(parent, column.path.substr(start),
                                  column.is_text ? hid_t{text_} : H5T_NATIVE_DOUBLE,
                                  Handle(H5Screate_simple(1, &kNone, &kUnlimited)), creation,
                                  column.is_text ? "" : symbol_of(column.dimension));
  }

  hdf5::Writer writer_;
  Handle text_ = hdf5::text_type();
  Handle file_;
  std::map<std::string, Handle> groups_;
  std::vector<Handle> datasets_;
};

class Hdf5Results final : public ResultFile {
 public:
  Hdf5Results(const fs::path& path, std::string model_text)
      : output_(path), model_text_(std::move(model_text)) {}
  ~Hdf5Results() override {
    const hdf5::Lock lock;
    file_.reset();
  }

  void write(const ResultBlock& block, std::string_view /*encoded*/) override {
    constexpr std::size_t kMostBytes = 16 << 20;
    append_block(block, waiting_);
    for (const ResultColumn& column : block.columns) {
      for (const std::string& text : column.texts) text_bytes_ += kBytesPerText + text.size();
    }
    if (waiting_.rows >= kChunkRows || waiting_bytes() > kMostBytes) guarded([&] { flush(); });
  }

  fs::path finish(const BatchSummary& summary) override {
    const fs::path& draft = output_.draft().temporary_path();
    guarded([&] {
      flush();
      Tree root;
      root.set("complete", static_cast<long long>(summary.is_complete));
      root.set("count", static_cast<long long>(summary.rows));
      output_.draft().resize(file_->close(root));
    });
    output_.draft().write(checksum_of_file(draft));
    output_.draft().flush();
    if (output_.needs_copy()) {
      InputFile bytes(draft);
      AtomicFile& file = output_.start_copy();
      for (auto piece = bytes.read(); !piece.empty(); piece = bytes.read()) file.write(piece);
    }
    return output_.commit(summary);
  }

 private:
  static constexpr std::size_t kChunkRows = 4096;
  static constexpr std::size_t kBytesPerText = 48;

  [[nodiscard]] std::size_t waiting_bytes() const {
    return text_bytes_ + waiting_.rows * waiting_.width * sizeof(double);
  }

  template <class Work>
  void guarded(const Work& work) {
    try {
      const hdf5::Lock lock;
      work();
    } catch (const hdf5::Failure& failure) {
      throw FileError(fmt::format("cannot write {}: {}", output_.path().string(), failure.what()));
    }
  }

  void flush() {
    const std::size_t chunk_rows =
        waiting_.first == 0 ? std::clamp<std::size_t>(waiting_.rows, 1, kChunkRows) : kChunkRows;
    // After a failed write the library cannot close its file, so a full disk must show before it.
    // The room covers the data, a chunk and its index for each column, and the root.
    const std::size_t room = 2 * waiting_bytes() + waiting_.width * (16 * chunk_rows + 8192) +
                             model_text_.size() + 65536;
    if (!file_) {
      output_.draft().reserve(0, room);
      Tree root;
      root.set("format_version", static_cast<long long>(kFormatVersion));
      root.set("version", version());
      root.set("model", model_text_);
      file_.emplace(output_.draft().temporary_path(), root);
    }
    output_.draft().reserve(file_->size(), room);
    file_->append(waiting_, chunk_rows);
    waiting_.first += std::exchange(waiting_.rows, 0);
    text_bytes_ = 0;
    for (ResultColumn& column : waiting_.columns) {
      column.numbers.clear();
      column.texts.clear();
    }
  }

  DraftedOutput output_;
  std::string model_text_;
  std::optional<GrowingFile> file_;
  ResultBlock waiting_;
  std::size_t text_bytes_ = 0;
};

}  // namespace

std::unique_ptr<ResultFile> hdf5_results(const fs::path& path, std::string model_text) {
  return std::make_unique<Hdf5Results>(path, std::move(model_text));
}

}  // namespace mphi
