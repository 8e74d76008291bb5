#pragma once

#include <exception>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/errors.hpp"
#include "mphi/engine/results/result_block.hpp"

// One analysis for each row of a table. Rows come from a CaseTable and results go to sinks, so that
// nothing here knows of files.

namespace mphi {

/// How a row ended, from best to worst.
enum class RowStatus { ok, invalid_input, overloaded, solver_failed };
/// "ok", "invalid-input", "overloaded" or "solver-failed".
std::string_view name_of(RowStatus status);

/// Every block starts with these columns. Then come the table's group, notes and measured values as
/// text, and then the results.
enum FixedColumn : std::size_t {
  kNameColumn,
  kStatusColumn,
  kLineColumn,
  kMessageColumn,
  kWarningsColumn
};

class ResultSink {
 public:
  virtual ~ResultSink() = default;
  /// For work that can be shared out: called on many threads at once, in any order.
  [[nodiscard]] virtual std::string encode(const ResultBlock& /*block*/) const { return {}; }
  /// Called for one block at a time, in the table's order, with what `encode` gave for it.
  virtual void write(const ResultBlock& block, std::string_view encoded) = 0;
};

/// Keeps all results in memory.
class MemorySink final : public ResultSink {
 public:
  void write(const ResultBlock& block, std::string_view /*encoded*/) override {
    append_block(block, results_);
  }
  [[nodiscard]] ResultBlock& results() { return results_; }

 private:
  ResultBlock results_;
};

struct BatchSummary {
  std::size_t rows = 0;  ///< that reached the sinks; they are always the table's first
  std::size_t failed = 0;
  std::size_t warned = 0;
  RowStatus worst = RowStatus::ok;
  bool is_complete = false;
  /// Why the rest of the table could not be read, if that ended the run.
  std::exception_ptr table_error;
  /// Each row of statistics, which is not among `rows`. Filled at the end of the run.
  std::vector<Problem> left_out;
  std::size_t short_rows = 0;  ///< that ran although they lack their last cells
  Problem first_short_row;
  std::vector<std::string> absent_columns;  ///< of the options' `columns`, those that no row has
};

struct BatchOptions {
  int threads = 0;  ///< at most the cores; 0 for all. Results do not depend on it.
  /// Asked before each row, on many threads at once. Once true it must stay true.
  std::function<bool()> should_stop;
  // These two are called one at a time and in order, on any thread.
  std::function<void(const Problem&)> on_failure;
  std::function<void(const BatchSummary&)> on_progress;
  /// Dotted paths of the results or groups that are wanted; none for all. An analysis that none of
  /// them needs is not run, so it gives no failure or warning.
  std::vector<std::string> columns;
};

class Batch {
 public:
  /// Checks the headers, and throws InputError for bad ones or a table with no rows.
  Batch(Source model, CaseTable table);

  [[nodiscard]] const std::vector<Header>& headers() const { return headers_; }

  /// Runs the rows, once, in bounded memory. A bad row keeps its place with a status and a message.
  /// Throws InputError for `columns` that name no group of results, and what a sink or a callback
  /// throws.
  BatchSummary run(std::span<ResultSink* const> sinks, const BatchOptions& options = {});

 private:
  class Run;

  Source model_;
  std::shared_ptr<std::vector<Problem>> left_out_;  ///< which the table adds to as it is read
  CaseTable table_;
  std::vector<CsvRow> sample_;  ///< the first rows
  std::vector<Header> headers_;
};

}  // namespace mphi
