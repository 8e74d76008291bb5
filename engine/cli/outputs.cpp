#include "mphi/engine/cli/outputs.hpp"

#include "mphi/engine/cli/commands.hpp"

namespace mphi::cli {

Outputs::Outputs(const std::vector<Named>& outputs,
                 const std::vector<std::filesystem::path>& inputs) {
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->path.empty()) continue;
    refuse_overwriting(output->path, inputs);
    for (auto other = outputs.begin(); other != output; ++other) {
      if (!other->path.empty())
        refuse_one_file(other->path, output->path, other->flag + " and " + output->flag);
    }
  }
}

void Outputs::draft(const std::string& what, const std::filesystem::path& path, OutputFormat format,
                    std::string_view bytes) {
  warn_of_name(path, format);
  drafts_.emplace_back(path).write(bytes);
  drafts_.back().flush();
  lines_ += what + " is in " + path.string() + "\n";
}

std::string Outputs::commit() {
  for (AtomicFile& file : drafts_) file.commit();
  return lines_;
}

}  // namespace mphi::cli
