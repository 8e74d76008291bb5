#include "mphi/engine/cli/commands.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <optional>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/examples.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/run.hpp"

namespace mphi::cli {
namespace {

/// The models at the top of examples/, each named without its extension.
std::vector<ExampleFile> starters() {
  std::vector<ExampleFile> found;
  for (const ExampleFile& file : example_files()) {
    if (file.path.ends_with(".toml") && file.path.find('/') == std::string_view::npos) {
      found.push_back({file.path.substr(0, file.path.rfind('.')), file.text});
    }
  }
  return found;
}

/// A line for each starter model: its kind and its title.
std::string starter_list() {
  std::string lines;
  for (const ExampleFile& starter : starters()) {
    const Source source = parse_source(std::string(starter.text), std::string(starter.path));
    lines += fmt::format("\n  {:<21}{}", starter.path, *text_of(source.root, "title"));
  }
  return lines;
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw FileError(std::string("cannot write to standard output: ") + std::strerror(errno));
  }
}

Source read_model_file(const std::filesystem::path& path) {
  Source source = read_source(path);
  if (!source.code_page.empty()) {
    std::fprintf(stderr, "%s: read as %s; if its title or names look wrong, save it as UTF-8\n",
                 source.file.c_str(), std::string(source.code_page).c_str());
  }
  return source;
}

void warn_of_name(const std::filesystem::path& output, OutputFormat format) {
  if (const auto warning = misleading_name(output, format)) {
    std::fprintf(stderr, "warning: %s\n", warning->c_str());
  }
}

void run_command(const RunOptions& options) {
  const std::filesystem::path model(options.model);
  const std::filesystem::path output =
      options.output.empty() ? model.stem() += ".h5" : std::filesystem::path(options.output);
  refuse_overwriting(output, {model});
  if (!options.report.empty()) {
    refuse_overwriting(options.report, {model});
    refuse_one_file(output, options.report, "the results (-o) and --report");
  }
  const Tree results = run(read_model(with_settings(read_model_file(model), options.settings)));
  warn_of_name(output, OutputFormat::hdf5);
  warn_of_name(options.report, OutputFormat::html);
  // A report that cannot be written stops the run before either output replaces an earlier one.
  std::optional<AtomicFile> report;
  if (!options.report.empty()) {
    report.emplace(options.report).write(html_report(results));
    report->flush();
  }
  write_hdf5(results, output);
  if (report) report->commit();
  if (!options.json) {
    print(summary(results) + "\nResults are in " + output.string() +
          (report ? "\nThe report is in " + options.report : "") + "\n");
    return;
  }
  for (const std::string& warning : results.texts("warnings")) {
    std::fprintf(stderr, "warning: %s\n", warning.c_str());
  }
  print(to_json(results) + "\n");
}

void new_command(const std::string& kind) {
  const std::string name = folded(kind);
  for (const ExampleFile& starter : starters()) {
    if (starter.path == name || starter.path == name + "-beam") return print(starter.text);
  }
  const std::string wrong =
      kind.empty() ? "name a starter model" : "there is no starter model " + in_quotes(kind);
  throw InputError(Problem{.cause = wrong + "; choose from" + starter_list()});
}

}  // namespace mphi::cli
