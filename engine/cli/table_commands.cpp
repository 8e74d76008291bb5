#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ctime>

#include "mphi/engine/batch/result_files.hpp"
#include "mphi/engine/batch/validation_tables.hpp"
#include "mphi/engine/cli/commands.hpp"
#include "mphi/engine/cli/outputs.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/system/system.hpp"

namespace mphi::cli {
namespace {

namespace fs = std::filesystem;

std::atomic<int> stop_signal = 0;
std::atomic<std::time_t> stop_time = 0;

/// The first signal asks the run to stop. One that comes later ends the program, but not one that
/// comes at once: a parent may pass on the signal that the terminal has already sent.
void ask_to_stop(int signal) {
  constexpr std::time_t kPatienceSeconds = 2;
  if (stop_signal == 0) {
    stop_time = std::time(nullptr);
    stop_signal = signal;
  } else if (std::time(nullptr) - stop_time >= kPatienceSeconds) {
    os::end_by_signal(signal);
  }
}

Status status_of(RowStatus worst) {
  if (worst == RowStatus::ok) return kDone;
  if (worst == RowStatus::invalid_input) return kInvalidInput;
  return worst == RowStatus::overloaded ? kOverloaded : kSolverFailed;
}

std::string counts_of(const BatchSummary& summary) {
  std::string text = fmt::format("{} row{}", summary.rows, summary.rows == 1 ? "" : "s");
  if (summary.failed > 0) text += fmt::format(", {} failed", summary.failed);
  if (summary.warned > 0) text += fmt::format(", {} with warnings", summary.warned);
  return text;
}

constexpr std::size_t kMostShown = 100;  ///< rows of each kind that are listed

/// The rows that were left out or short, and the columns that were asked for in vain.
std::string remarks_of(const BatchSummary& summary) {
  std::string text;
  const std::size_t shown = std::min(summary.left_out.size(), kMostShown);
  for (std::size_t i = 0; i < shown; ++i) text += describe(summary.left_out[i]) + "\n";
  if (summary.left_out.size() > shown) {
    text += fmt::format("In all, {} such rows are left out.\n", summary.left_out.size());
  }
  if (summary.short_rows > 0) text += "warning: " + describe(summary.first_short_row) + "\n";
  if (summary.short_rows > 1) {
    text += fmt::format("In all, {} rows are short; see the results' warnings column.\n",
                        summary.short_rows);
  }
  for (const std::string& path : summary.absent_columns) {
    text += "warning: --columns: no row has the result " + path +
            "; a batch without --columns has all that there are\n";
  }
  return text;
}

/// Standard error: failed rows and, on a terminal, a last line that is redrawn.
class Console {
 public:
  Console() = default;
  Console(const Console&) = delete;
  ~Console() { clear(); }

  void failure(const Problem& problem) {
    if (++failures_ > kMostShown + 1) return;
    clear();
    tell(failures_ <= kMostShown ? describe(problem) + "\n"
                                 : "More rows have failed; see the results' message column.\n");
  }

  void progress(const BatchSummary& summary) {
    if (!is_terminal_) return;
    const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
    if (seconds < next_drawing_) return;
    next_drawing_ = seconds + 0.1;
    tell(fmt::format("\r{} in {:.1f} s\x1B[K", counts_of(summary), seconds));
    is_drawn_ = true;
  }

  void clear() {
    if (std::exchange(is_drawn_, false)) tell("\r\x1B[K");
  }

 private:
  using Clock = std::chrono::steady_clock;
  bool is_terminal_ = os::has_terminal();
  Clock::time_point start_ = Clock::now();
  double next_drawing_ = 0;
  bool is_drawn_ = false;
  std::size_t failures_ = 0;
};

}  // namespace

int batch_command(const BatchArguments& arguments) {
  std::vector<fs::path> paths;
  const bool has_hdf5 = !arguments.output.empty() || arguments.csv.empty();
  if (has_hdf5) {
    paths.push_back(arguments.output.empty() ? arguments.cases.stem() += ".h5" : arguments.output);
  }
  if (!arguments.csv.empty()) paths.emplace_back(arguments.csv);
  const Outputs checked({{"-o", has_hdf5 ? paths.front() : ""}, {"--csv", arguments.csv}},
                        {arguments.model, arguments.cases});
  const Source model = read_model_file(arguments.model);
  Batch batch(model, read_cases(arguments.cases, arguments.sheet));
  if (const std::string remark = remark_on_strays(batch.headers()); !remark.empty())
    tell(remark + "\n");
  warn_of_name(arguments.output, OutputFormat::hdf5);
  warn_of_name(arguments.csv, OutputFormat::csv);

  os::catch_stop_signals(ask_to_stop);
  std::vector<std::unique_ptr<ResultFile>> files;
  if (has_hdf5) files.push_back(hdf5_results(paths.front(), model.text));
  if (!arguments.csv.empty()) files.push_back(csv_results(paths.back()));
  std::vector<ResultSink*> sinks;
  for (const auto& file : files) sinks.push_back(file.get());
  Console console;
  const BatchSummary summary =
      batch.run(sinks, {.threads = arguments.threads,
                        .should_stop = [] { return stop_signal != 0; },
                        .on_failure = [&](const Problem& problem) { console.failure(problem); },
                        .on_progress = [&](const BatchSummary& now) { console.progress(now); },
                        .columns = arguments.columns});
  console.clear();

  // All goes to standard error, since --csv may be standard output.
  std::string text = remarks_of(summary) +
                     (summary.is_complete ? "" : "Incomplete: stopped after ") +
                     counts_of(summary) + ".\n";
  for (std::size_t i = 0; i < files.size(); ++i) {
    const fs::path written = files[i]->finish(summary);
    text += "Results are in " + written.string();
    text += written == paths[i] ? "\n" : "; the earlier " + paths[i].string() + " is unchanged\n";
  }
  tell(text);
  if (summary.table_error) std::rethrow_exception(summary.table_error);
  return summary.is_complete ? status_of(summary.worst) : kStoppedBySignal + stop_signal;
}

int validate_command(const ValidateArguments& arguments) {
  if (!arguments.model.empty() && arguments.tests.empty()) {
    throw InputError(Problem{.cause = "validate takes a model and a table of tests, or no files"});
  }
  Outputs outputs({{"--report", arguments.report}, {"--table", arguments.table}},
                  {arguments.model, arguments.tests});
  std::vector<Comparison> comparisons;
  if (arguments.model.empty()) {
    comparisons = validate_shipped();
  } else {
    const Source model = read_model_file(arguments.model);
    comparisons = validate(model, read_cases(arguments.tests, arguments.sheet));
  }
  if (!arguments.report.empty())
    outputs.draft("The report", arguments.report, OutputFormat::html,
                  validation_report(comparisons));
  if (!arguments.table.empty()) {
    outputs.draft("The table", arguments.table, OutputFormat::table,
                  table_bytes(validation_sheets(comparisons), arguments.table));
  }
  const std::string places = outputs.commit();
  if (arguments.json) {
    print(validation_json(comparisons) + "\n");
  } else {
    print(validation_text(comparisons, arguments.lists_specimens) + "\n" + places +
          (arguments.lists_specimens ? "" : "--specimens lists each test.\n"));
  }
  const Omissions omissions = omissions_of(comparisons);
  for (const Problem& problem : omissions.problems) {
    tell(describe(problem) + "\n");
  }
  return status_of(omissions.worst);
}

}  // namespace mphi::cli
