#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mphi/engine/tree.hpp"

// What the browser page asks of the engine. Texts go in, and JSON or a file's bytes come out. Bad
// input is never an exception: the JSON has `problems`, each with its `line`, `key` and `cause`.

namespace mphi::page {

/// A list of the starter models, each with its `name`, `title` and `text`.
std::string examples();
/// `text`: a file's bytes in UTF-8.
std::string decoded(const std::string& bytes, const std::string& file);
/// `tables`, each with its `path`, `help` and `fields`.
std::string form(const std::string& text);
/// `text`: the model with one field of the form changed. `table` is a path, as a JSON list.
std::string edited(const std::string& text, const std::string& table, const std::string& name,
                   const std::string& value);

/// Keeps the last results, so that a file or another view of them needs no second run.
class Workbench {
 public:
  void clear_measured();
  void add_measured(const std::string& file, const std::string& bytes);

  /// `html`: the overview beside any `pinned` model, or with `is_whole` the report. `notes` say why
  /// a measured file was not used.
  std::string view(const std::string& text, const std::string& pinned, bool is_whole);
  /// The last results as "html", "csv", "xlsx" or "json". Valid until the next call.
  const std::string& output(const std::string& format);

 private:
  struct Run {
    std::string text;
    Tree results;
  };
  struct MeasuredFile {
    std::string name;
    std::string bytes;
  };

  static const Tree& results_of(const std::string& text, std::optional<Run>& kept);

  std::vector<MeasuredFile> measured_;
  std::optional<Run> current_;
  std::optional<Run> pinned_;
  Tree shown_;  ///< with the measured curves
  std::string output_;
};

}  // namespace mphi::page
