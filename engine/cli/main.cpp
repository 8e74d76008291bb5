#include <CLI/CLI.hpp>
#include <algorithm>
#include <new>
#include <sstream>

#include "mphi/engine/cli/commands.hpp"
#include "mphi/engine/model/json_schema.hpp"
#include "mphi/engine/run.hpp"
#include "mphi/engine/system/system.hpp"
#include "mphi/solvers/errors.hpp"

namespace {

using namespace mphi;
using enum cli::Status;

CLI::Option* add_file(CLI::App& command, const char* name, os::Path& path, const char* help) {
  const auto take = [&path](const std::string& text) { path = os::path_of(text); };
  return command.add_option_function<std::string>(name, take, help)->type_name("FILE");
}

CLI::Option* add_files(CLI::App& command, const char* name, std::vector<os::Path>& paths,
                       const char* help) {
  const auto take = [&paths](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) paths.push_back(os::path_of(text));
  };
  return command.add_option_function<std::vector<std::string>>(name, take, help)->type_name("FILE");
}

void add_output(CLI::App& command, const char* flag, os::Path& path, const char* help) {
  add_file(command, flag, path, help)->check([](const std::string& name) {
    return name.empty() ? "needs a file name" : "";
  });
}

void add_report(CLI::App& command, os::Path& path) {
  add_output(command, "--report", path, "A calculation sheet with plots, as one HTML file");
}

CLI::Option* add_sheet(CLI::App& command, std::string& sheet) {
  return command.add_option("--sheet", sheet, "The workbook's sheet, if several hold a table")
      ->type_name("NAME");
}

void add_measured(CLI::App& command, cli::MeasuredFiles& measured) {
  CLI::Option* files = add_files(command, "--measured", measured.paths,
                                 "A test's curve, as CSV or .xlsx; may be repeated")
                           ->allow_extra_args(false);
  add_sheet(command, measured.sheet)->needs(files);
}

void add_run(CLI::App& app, cli::RunOptions& options) {
  CLI::App* command = app.add_subcommand("run", "Run every analysis in a model");
  add_file(*command, "MODEL", options.model, "The model, in TOML")->required();
  add_file(*command, "-o,--output", options.output, "The HDF5 results (default: MODEL.h5, here)");
  command->add_flag("--json", options.json, "Print the results as JSON in place of the summary");
  command->add_option("--set", options.settings, "Override a key of the model; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  add_report(*command, options.report);
  add_output(*command, "--table", options.table, "The curves, as CSV or as .xlsx with charts");
  add_measured(*command, options.measured);
  command->callback([&options] { cli::run_command(options); });
}

void add_compare(CLI::App& app, cli::CompareArguments& arguments) {
  CLI::App* command = app.add_subcommand("compare", "Set models or their results side by side");
  add_files(*command, "FILES", arguments.files, "Models, or the HDF5 results of runs")->required();
  add_report(*command, arguments.report);
  add_measured(*command, arguments.measured);
  command->callback([&arguments] { cli::compare_command(arguments); });
}

void add_batch(CLI::App& app, cli::BatchArguments& arguments, int& status) {
  constexpr int kMostThreads = 65536;
  CLI::App* command = app.add_subcommand("batch", "Run a model once for each row of a table");
  add_file(*command, "MODEL", arguments.model, "The model, in TOML")->required();
  add_file(*command, "CASES", arguments.cases,
           "A CSV or .xlsx table whose headers are the model's keys")
      ->required();
  add_file(*command, "-o,--output", arguments.output,
           "The HDF5 results (default without --csv: CASES.h5, here)");
  add_file(*command, "--csv", arguments.csv, "The results as a table, a row for each case");
  command->add_option("--columns", arguments.columns, "Only these results; a path may name a group")
      ->type_name("PATH,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  command->add_option("-j,--jobs", arguments.threads, "Threads (default, or 0: all cores)")
      ->check(CLI::Range(0, kMostThreads).description(""));
  add_sheet(*command, arguments.sheet);
  command->callback([&] { status = cli::batch_command(arguments); });
}

void add_validate(CLI::App& app, cli::ValidateArguments& arguments, int& status) {
  CLI::App* command = app.add_subcommand("validate", "Compare tests with calculation");
  add_file(*command, "MODEL", arguments.model, "The model (default: the shipped data sets)");
  add_file(*command, "TESTS", arguments.tests, "A table of cases with measured.RESULT columns");
  command->add_flag("--json", arguments.json, "Print the comparisons as JSON");
  command->add_flag("--specimens", arguments.lists_specimens,
                    "List each test after the statistics");
  add_report(*command, arguments.report);
  add_output(*command, "--table", arguments.table, "The specimens, as CSV or as .xlsx with charts");
  add_sheet(*command, arguments.sheet);
  command->callback([&] { status = cli::validate_command(arguments); });
}

void add_new(CLI::App& app, std::string& kind) {
  CLI::App* command = app.add_subcommand("new", "Print a commented starter model");
  command->add_option("KIND", kind,
                      "Such as prc-beam, or just prc; without it the kinds are listed");
  command->callback([&kind] { cli::new_command(kind); });
}

int fail(cli::Status status, const std::exception& error, const char* advice = "") {
  cli::tell(std::string(error.what()) + advice + "\n");
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> arguments = os::start_program(argc, argv);
  std::ranges::reverse(arguments);  // as CLI11 takes them
  CLI::App app("Moment-curvature and strength of reinforced and prestressed concrete", "mphi");
  cli::RunOptions run_options;
  cli::CompareArguments compare_arguments;
  cli::BatchArguments batch_arguments;
  cli::ValidateArguments validate_arguments;
  std::string kind;
  int status = kDone;
  try {
    app.set_version_flag("--version", "mphi " + version());
    app.footer(
        "Examples:\n"
        "  mphi new prc > beam.toml                     a model to edit\n"
        "  mphi run beam.toml --report beam.html        a summary, HDF5 results and a report\n"
        "  mphi run beam.toml --set tendons.main.fpe=900\n"
        "  mphi run beam.toml --measured test.csv --table beam.xlsx\n"
        "  mphi compare a.toml b.h5 --report both.html  two curves on one plot\n"
        "  mphi batch beam.toml cases.csv --csv out.csv a run for each row\n"
        "  mphi validate beam.toml tests.csv            measured over calculated\n\n"
        "Exit status: 0 done; 1 a file could not be read or written; 2 invalid input;\n"
        "3 the section cannot carry the load; 4 the solver failed; 130 a batch was interrupted.");
    app.allow_windows_style_options(false);  // a path may start with a slash there too
    app.require_subcommand(0, 1);
    add_run(app, run_options);
    add_compare(app, compare_arguments);
    add_batch(app, batch_arguments, status);
    add_validate(app, validate_arguments, status);
    add_new(app, kind);
    app.add_subcommand("schema", "Print the model file's JSON Schema, for an editor")->callback([] {
      cli::print(json_schema() + "\n");
    });
    app.parse(arguments);
    if (!app.get_subcommands().empty()) return status;
    cli::tell(app.help());
    return kInvalidInput;
  } catch (const CLI::ParseError& error) {
    std::ostringstream text;
    const bool was_asked = app.exit(error, text, text) == 0;  // for help or the version
    os::write_text(was_asked ? stdout : stderr, text.str());
    return was_asked ? kDone : kInvalidInput;
  } catch (const FileError& error) {
    return fail(kFile, error);
  } catch (const InputError& error) {
    return fail(kInvalidInput, error);
  } catch (const CapacityError& error) {
    return fail(kOverloaded, error);
  } catch (const std::bad_alloc&) {
    cli::tell("not enough memory for this input; use fewer points, layers, bars or threads\n");
    return kInvalidInput;
  } catch (const std::exception& error) {
    return fail(kSolverFailed, error, "\nThis is a bug in mphi. Please report it with the model.");
  }
}
