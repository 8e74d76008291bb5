#pragma once

#include <filesystem>
#include <list>
#include <string>
#include <vector>

#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/output_names.hpp"

namespace mphi::cli {

/// The files that one command writes. None replaces an earlier file until all are on the disk.
class Outputs {
 public:
  struct Named {
    std::string flag;
    std::filesystem::path path;  ///< if empty, it is not asked for
  };

  /// Throws InputError if an output is an input, or another output.
  Outputs(const std::vector<Named>& outputs, const std::vector<std::filesystem::path>& inputs);

  /// `what` starts the line that says where it is: "The report".
  void draft(const std::string& what, const std::filesystem::path& path, OutputFormat format,
             std::string_view bytes);
  /// Returns those lines.
  std::string commit();

 private:
  std::list<AtomicFile> drafts_;
  std::string lines_;
};

}  // namespace mphi::cli
