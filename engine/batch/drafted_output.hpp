#pragma once

#include <utility>

#include "mphi/engine/batch/batch.hpp"
#include "mphi/engine/io/atomic_file.hpp"

namespace mphi {

/// An output with a draft that can be read back. The draft is the output's own temporary file,
/// unless the output is a pipe or a device.
class DraftedOutput {
 public:
  explicit DraftedOutput(const std::filesystem::path& path)
      : path_(path), file_(std::make_unique<AtomicFile>(path)) {
    if (!file_->temporary_path().empty()) return;
    std::error_code no_folder;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(no_folder);
    if (no_folder) throw FileError("cannot find a folder for temporary files; check TMPDIR");
    draft_ = std::make_unique<AtomicFile>(folder / "mphi-batch-draft");
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  AtomicFile& draft() { return draft_ ? *draft_ : *file_; }
  [[nodiscard]] bool needs_copy() const { return draft_ != nullptr; }

  /// The real output, empty, into which to copy the draft.
  AtomicFile& start_copy() {
    if (!draft_) draft_ = std::exchange(file_, std::make_unique<AtomicFile>(path_));
    draft_->flush();
    return *file_;
  }

  std::filesystem::path commit(const BatchSummary& summary) {
    std::filesystem::path path = path_;
    if (!summary.is_complete || summary.failed == summary.rows) {
      path = file_->spare_earlier_file(summary.is_complete ? "failed" : "incomplete");
    }
    file_->commit();
    return path;
  }

 private:
  std::filesystem::path path_;
  std::unique_ptr<AtomicFile> file_;
  std::unique_ptr<AtomicFile> draft_;
};

}  // namespace mphi
