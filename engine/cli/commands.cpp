#include "mphi/engine/cli/commands.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/cli/outputs.hpp"
#include "mphi/engine/curves/compare.hpp"
#include "mphi/engine/curves/measured.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/starters.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/run.hpp"
#include "mphi/engine/system/system.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi::cli {
namespace {

/// A line for each starter model: its kind and its title.
std::string starter_list() {
  std::string lines;
  for (const Starter& starter : starter_models())
    lines += fmt::format("\n  {:<21}{}", starter.name, starter.title);
  return lines;
}

std::vector<os::Path> inputs_of(std::vector<os::Path> inputs, const MeasuredFiles& measured) {
  inputs.insert(inputs.end(), measured.paths.begin(), measured.paths.end());
  return inputs;
}

void add_measured_files(const MeasuredFiles& measured, Tree& results) {
  for (const os::Path& path : measured.paths) add_measured(path, measured.sheet, results);
}

/// Those that a file holds, or that its model gives.
Tree results_from(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!is_regular_file(file, unknown) || !InputFile(file).read().starts_with("\x89HDF"))
    return run(read_model(read_model_file(file)));
  Tree results = read_hdf5(file);
  if (results.find("inputs") != nullptr) return results;
  throw InputError(
      Problem{.file = file.string(),
              .cause = "holds a batch, which has no curves; give the results of a run"});
}

}  // namespace

void print(std::string_view text) {
  if (os::write_text(stdout, text)) return;
  const int code = errno;
  throw FileError("cannot write to standard output: " + os::cause_of(code));
}

void tell(std::string_view text) { os::write_text(stderr, text); }

Source read_model_file(const std::filesystem::path& path) {
  Source source = read_source(path);
  if (!source.code_page.empty()) {
    tell(fmt::format("{}: read as {}; if its title or names look wrong, save it as UTF-8\n",
                     source.file, source.code_page));
  }
  return source;
}

void warn_of_name(const std::filesystem::path& output, OutputFormat format) {
  if (const auto warning = misleading_name(output, format)) {
    tell("warning: " + *warning + "\n");
  }
}

void run_command(const RunOptions& options) {
  const os::Path output = options.output.empty() ? options.model.stem() += ".h5" : options.output;
  Outputs outputs(
      {{"the results (-o)", output}, {"--report", options.report}, {"--table", options.table}},
      inputs_of({options.model}, options.measured));
  Tree results = run(read_model(with_settings(read_model_file(options.model), options.settings)));
  add_measured_files(options.measured, results);
  warn_of_name(output, OutputFormat::hdf5);
  if (!options.report.empty())
    outputs.draft("The report", options.report, OutputFormat::html, html_report(results));
  if (!options.table.empty()) {
    outputs.draft("The table", options.table, OutputFormat::table,
                  table_bytes(result_sheets(results), options.table));
  }
  write_hdf5(results, output);
  const std::string places = outputs.commit();
  if (!options.json) {
    print(summary(results) + "\nResults are in " + output.string() + "\n" + places);
    return;
  }
  for (const std::string& warning : results.texts("warnings")) {
    tell("warning: " + warning + "\n");
  }
  print(to_json(results) + "\n");
}

void compare_command(const CompareArguments& arguments) {
  Outputs outputs({{"--report", arguments.report}}, inputs_of(arguments.files, arguments.measured));
  const auto stem_of = [](const os::Path& file) { return file.stem().string(); };
  std::vector<NamedResults> all;
  for (const os::Path& file : arguments.files) {
    const bool is_unique = std::ranges::count(arguments.files, stem_of(file), stem_of) == 1;
    try {
      all.push_back({one_line(is_unique ? stem_of(file) : file.string()), results_from(file)});
    } catch (const CapacityError& error) {
      throw CapacityError(file.string() + ": " + error.what());
    }
    add_measured_files(arguments.measured, all.back().results);
  }
  if (!arguments.report.empty())
    outputs.draft("\nThe report", arguments.report, OutputFormat::html, comparison_report(all));
  print(comparison_text(all) + outputs.commit());
}

void new_command(const std::string& kind) {
  const std::string name = folded(kind);
  for (const Starter& starter : starter_models()) {
    if (starter.name == name || starter.name == name + "-beam") return print(starter.text);
  }
  const std::string wrong =
      kind.empty() ? "name a starter model" : "there is no starter model " + in_quotes(kind);
  throw InputError(Problem{.cause = wrong + "; choose from" + starter_list()});
}

}  // namespace mphi::cli
