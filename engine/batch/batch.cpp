#include "mphi/engine/batch/batch.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <exception>
#include <unordered_map>
#include <utility>

#include "mphi/engine/batch/other_rows.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/suggestions.hpp"
#include "mphi/engine/results/description.hpp"
#include "mphi/solvers/errors.hpp"

namespace mphi {
namespace {

/// Rows on their way from the table to the sinks.
struct Job {
  std::vector<CsvRow> rows;
  std::vector<RowStatus> statuses;  ///< of the rows that have run
  ResultBlock block;
  std::vector<std::string> encoded;  ///< for each sink
};
using JobPointer = std::shared_ptr<Job>;

/// Holds the first exception of any stage while the pipeline drains. An exception that reached
/// oneTBB would cancel the pipeline, and leak the jobs that wait for a serial stage.
class FirstFailure {
 public:
  /// Does nothing once any work has failed.
  template <class Work>
  void attempt(const Work& work) {
    if (has_failed_) return;
    try {
      work();
    } catch (...) {
      if (!has_failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

/// Calls `work`, and puts what it throws in `message`.
RowStatus status_after(const auto& work, std::string& message) {
  try {
    work();
    return RowStatus::ok;
  } catch (const InputError& error) {
    for (const Problem& problem : error.problems()) append_item(message, describe(problem));
    return RowStatus::invalid_input;
  } catch (const CapacityError& error) {
    message = error.what();
    return RowStatus::overloaded;
  } catch (const std::exception& error) {
    message = error.what();
    return RowStatus::solver_failed;
  }
}

/// In the order of FixedColumn.
constexpr std::array<std::string_view, 5> kFixedColumns{"name", "status", "line", "message",
                                                        "warnings"};

/// The paths as the results spell them.
std::vector<std::string> checked_paths(const std::vector<std::string>& columns) {
  std::vector<std::string> paths;
  for (const std::string& typed : columns) {
    const std::string_view path = trimmed(typed);
    const std::string_view group = path.substr(0, path.find('.'));
    const auto refuse = [](std::string cause) {
      throw InputError(Problem{.key = "columns", .cause = std::move(cause)});
    };
    if (std::ranges::count(kResultGroups, group) + std::ranges::count(kFixedColumns, path) == 0)
      refuse("unknown group of results " + in_quotes(group) + suggest(group, kResultGroups));
    if (path.ends_with(']') && path.find(" [") != std::string_view::npos)
      refuse(in_quotes(path) + " takes no unit: results are in N and mm");
    paths.emplace_back(path.ends_with('.') ? path.substr(0, path.size() - 1) : path);
  }
  return paths;
}

}  // namespace

std::string_view name_of(RowStatus status) {
  constexpr std::array kNames{"ok", "invalid-input", "overloaded", "solver-failed"};
  return kNames.at(static_cast<std::size_t>(status));
}

/// The stages of the pipeline, in order. `solve` and `encode` run on many jobs at once.
class Batch::Run {
 public:
  Run(Batch& batch, std::span<ResultSink* const> sinks, const BatchOptions& options)
      : batch_(batch), sinks_(sinks), options_(options) {}

  /// Null at the end. Jobs start small, so that a short table of slow rows uses every core too.
  JobPointer read() {
    constexpr std::size_t kMostRows = 256;
    constexpr std::size_t kMostBytes = 1 << 20;
    auto job = std::make_shared<Job>();
    job->block.first = rows_read_;
    const std::size_t wanted = std::min(kMostRows, 1 + rows_read_ / 16);
    for (std::size_t bytes = 0; job->rows.size() < wanted && bytes < kMostBytes; ++rows_read_) {
      CsvRow row;
      if (!read_row(row)) break;
      for (const std::string& cell : row.cells) bytes += sizeof(cell) + cell.size();
      job->rows.push_back(std::move(row));
    }
    return job->rows.empty() ? nullptr : job;
  }

  void solve(Job& job) const {
    ResultBlock& block = job.block;
    start_block(job);
    CaseModel cases(batch_.model_, batch_.headers_, batch_.table_.mark);
    BuiltParts built;
    std::size_t i = 0;
    ColumnNode columns(block, i);
    for (; i < job.rows.size() && !is_stopped(); ++i) {
      const CsvRow& row = job.rows[i];
      std::string message;
      std::string warnings;
      const auto run_row = [&] {
        if (!row.fault.empty()) throw InputError(Problem{.cause = row.fault});
        const Model model = read_model(cases.with(row), built);
        const Results results = analyse(model, request_);
        describe_results(model, results, Writer(columns, wanted_));
        if (row.missing > 0) warnings = shortfall_of(row);
        for (const std::string& warning : results.warnings) append_item(warnings, warning);
      };
      const RowStatus status = job.statuses.emplace_back(status_after(run_row, message));
      if (row.missing > 0 && status != RowStatus::ok) append_item(message, shortfall_of(row));
      block.columns[kStatusColumn].texts[i] = name_of(status);
      block.columns[kMessageColumn].texts[i] = std::move(message);
      block.columns[kWarningsColumn].texts[i] = std::move(warnings);
    }
    set_rows(block, i);
  }

  void number_columns(Job& job) {
    // After a job that was stopped short, the rows of later ones would leave a gap.
    if (job.block.first != rows_numbered_) job.block = {};
    rows_numbered_ += job.block.rows;
    for (ResultColumn& column : job.block.columns) {
      column.index = indices_.try_emplace(column.path, indices_.size()).first->second;
    }
    job.block.width = indices_.size();
  }

  void encode(Job& job) const {
    for (const ResultSink* sink : sinks_) job.encoded.push_back(sink->encode(job.block));
  }

  void write(const Job& job) {
    const ResultBlock& block = job.block;
    if (block.rows == 0) return;
    for (std::size_t i = 0; i < sinks_.size(); ++i) sinks_[i]->write(block, job.encoded[i]);
    summary_.rows += block.rows;
    for (std::size_t i = 0; i < block.rows; ++i) {
      summary_.warned += block.columns[kWarningsColumn].texts[i].empty() ? 0 : 1;
      const CsvRow& row = job.rows[i];
      if (job.statuses[i] == RowStatus::ok) {
        if (row.missing > 0 && summary_.short_rows++ == 0) {
          summary_.first_short_row = {batch_.table_.file, row.line, "", shortfall_of(row)};
        }
        continue;
      }
      ++summary_.failed;
      summary_.worst = std::max(summary_.worst, job.statuses[i]);
      if (!options_.on_failure) continue;
      options_.on_failure({.file = batch_.table_.file,
                           .line = row.line,
                           .cause = block.columns[kMessageColumn].texts[i]});
    }
    if (options_.on_progress) options_.on_progress(summary_);
  }

  BatchSummary summary() {
    summary_.is_complete = at_end_ && !table_error_ && summary_.rows == rows_read_;
    summary_.table_error = table_error_;
    summary_.left_out = std::move(*batch_.left_out_);
    for (const std::string& path : paths_) {
      const auto is_under = [&](const auto& column) {
        return (column.first + '.').starts_with(path + '.');
      };
      if (std::ranges::none_of(indices_, is_under)) summary_.absent_columns.push_back(path);
    }
    return summary_;
  }

 private:
  [[nodiscard]] bool is_stopped() const { return options_.should_stop && options_.should_stop(); }

  bool read_row(CsvRow& row) {
    if (at_end_ || is_stopped()) return false;
    if (rows_read_ < batch_.sample_.size()) {
      row = std::move(batch_.sample_[rows_read_]);
      return true;
    }
    try {
      at_end_ = !batch_.table_.next(row);
    } catch (...) {
      table_error_ = std::current_exception();
      at_end_ = true;
    }
    return !at_end_;
  }

  /// Adds the columns that come from the table. A row with no name goes by its number.
  void start_block(Job& job) const {
    std::vector<ResultColumn>& columns = job.block.columns;
    const std::size_t rows = job.rows.size();
    for (const std::string_view name : kFixedColumns) {
      columns.push_back({.path = std::string(name), .is_text = name != "line"});
    }
    set_rows(job.block, rows);
    for (const Header& header : batch_.headers_) {
      if (header.kind == Header::Kind::key) continue;
      const bool is_name = header.kind == Header::Kind::name;
      if (!is_name) {
        columns.push_back({.path = header.kind == Header::Kind::group ? "group" : header.text,
                           .is_text = true,
                           .is_carried = true});
      }
      std::vector<std::string>& texts = (is_name ? columns[kNameColumn] : columns.back()).texts;
      texts.resize(rows);
      for (std::size_t i = 0; i < rows; ++i) texts[i] = std::move(job.rows[i].cells[header.cell]);
    }
    for (std::size_t i = 0; i < rows; ++i) {
      std::string& name = columns[kNameColumn].texts[i];
      if (name.empty()) name = std::to_string(job.block.first + i + 1);
      columns[kLineColumn].numbers[i] = job.rows[i].line;
    }
  }

  Batch& batch_;
  std::span<ResultSink* const> sinks_;
  const BatchOptions& options_;
  const std::vector<std::string> paths_ = checked_paths(options_.columns);
  const Selection wanted_ = paths_.empty() ? Selection() : Selection(paths_);
  const Request request_ = request_for(wanted_);
  // Each group belongs to one stage.
  std::size_t rows_read_ = 0;
  bool at_end_ = false;
  std::exception_ptr table_error_;

  std::size_t rows_numbered_ = 0;
  std::unordered_map<std::string, std::size_t> indices_;

  BatchSummary summary_;
};

Batch::Batch(Source model, CaseTable table)
    : model_(std::move(model)),
      left_out_(std::make_shared<std::vector<Problem>>()),
      table_(only_cases(std::move(table),
                        [rows = left_out_](Problem row) { rows->push_back(std::move(row)); })) {
  for (CsvRow row; sample_.size() < kSampleRows && table_.next(row);) sample_.push_back(row);
  headers_ = read_headers(model_, table_, sample_);
  if (sample_.empty()) {
    left_out_->push_back({table_.file, table_.header.line, "", "no rows follow the header"});
    throw InputError(*left_out_);
  }
}

BatchSummary Batch::run(std::span<ResultSink* const> sinks, const BatchOptions& options) {
  using tbb::filter_mode;
  constexpr std::size_t kJobsPerThread = 4;
  Run stages(*this, sinks, options);
  FirstFailure failure;
  const auto stage = [&](filter_mode mode, auto work) {
    return tbb::make_filter<JobPointer, JobPointer>(mode, [&, work](JobPointer job) {
      failure.attempt([&] { (stages.*work)(*job); });
      return job;
    });
  };
  const auto read = [&](tbb::flow_control& control) {
    JobPointer job;
    failure.attempt([&] { job = stages.read(); });
    if (!job) control.stop();
    return job;
  };
  const auto write = [&](const JobPointer& job) { failure.attempt([&] { stages.write(*job); }); };
  const int cores = tbb::info::default_concurrency();
  const int threads = options.threads > 0 ? std::min(options.threads, cores) : cores;
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_pipeline(
        kJobsPerThread * static_cast<std::size_t>(threads),
        tbb::make_filter<void, JobPointer>(filter_mode::serial_in_order, read) &
            stage(filter_mode::parallel, &Run::solve) &
            stage(filter_mode::serial_in_order, &Run::number_columns) &
            stage(filter_mode::parallel, &Run::encode) &
            tbb::make_filter<JobPointer, void>(filter_mode::serial_in_order, write));
  });
  failure.rethrow();
  return stages.summary();
}

}  // namespace mphi
