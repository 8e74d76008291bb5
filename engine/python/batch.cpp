#include "mphi/engine/batch/batch.hpp"

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <thread>

#include "mphi/engine/batch/other_rows.hpp"
#include "mphi/engine/batch/stray_columns.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/python/binding.hpp"
#include "mphi/engine/python/cases.hpp"

namespace mphi::python {
namespace {

using Texts = std::vector<std::string>;

/// Other rows are set aside here, so that it does not matter where the table is cut into parts.
Cases cases_in(CaseTable whole) {
  Cases cases{.file = whole.file, .mark = whole.mark};
  const CaseTable table = only_cases(
      std::move(whole), [&](const Problem& row) { cases.left_out.push_back(describe(row)); });
  cases.header = table.header;
  for (CsvRow row; table.next(row);) cases.rows.push_back(row);
  return cases;
}

Cases cases_in_file(const std::filesystem::path& path, const std::string& sheet) {
  return cases_in(read_cases(path, sheet));
}

/// Each column is an array of floats or a list of texts. A row's line is its number, from 1. Rows
/// of units and statistics are still among them.
Cases cases_of(Texts headers, const nb::list& columns, std::size_t rows) {
  Cases cases{.header = {.cells = std::move(headers)}, .rows = std::vector<CsvRow>(rows)};
  for (std::size_t i = 0; i < rows; ++i) {
    cases.rows[i] = {static_cast<int>(i + 1), Texts(cases.header.cells.size())};
  }
  for (std::size_t cell = 0; cell < columns.size(); ++cell) {
    if (nb::isinstance<nb::list>(columns[cell])) {
      const auto texts = nb::cast<Texts>(columns[cell]);
      for (std::size_t i = 0; i < rows; ++i) cases.rows[i].cells.at(cell) = trimmed(texts.at(i));
      continue;
    }
    const auto numbers = nb::cast<Numbers>(columns[cell]);
    for (std::size_t i = 0; i < std::min(rows, numbers.size()); ++i) {
      // An empty cell would keep the model's value, where this makes the row fail.
      std::string& text = cases.rows[i].cells.at(cell);
      if (!std::isfinite(numbers(i))) text = std::to_string(numbers(i));
      append_cell(text, numbers(i));
    }
  }
  return cases;
}

/// Rows from `start`, without the `keys` that they leave empty: those may belong to a law or a
/// shape that only other rows have.
Cases part_of(const Cases& whole, std::size_t start, std::size_t count,
              const std::vector<std::size_t>& keys) {
  const auto rows = std::span(whole.rows).subspan(std::min(start, whole.rows.size()));
  const auto taken = rows.first(std::min(count, rows.size()));
  Cases part{whole.file, whole.header, whole.mark, {taken.begin(), taken.end()}, start};
  for (auto key = keys.rbegin(); key != keys.rend(); ++key) {
    const auto is_empty = [&](const CsvRow& row) { return row.cells.at(*key).empty(); };
    if (!std::ranges::all_of(part.rows, is_empty)) continue;
    const auto cell = static_cast<std::ptrdiff_t>(*key);
    part.header.cells.erase(part.header.cells.begin() + cell);
    for (CsvRow& row : part.rows) row.cells.erase(row.cells.begin() + cell);
  }
  return part;
}

/// Checks the headers, and gives the places of the keys that a part may do without. It needs
/// those that add a material or a group, or the group's other headers would be refused.
std::vector<std::size_t> key_cells(const Cases& cases, const Source& model) {
  const Batch batch(model, cases.table());
  std::vector<std::size_t> cells;
  for (const Header& header : batch.headers()) {
    if (header.kind != Header::Kind::key) continue;
    const std::string& key = header.path.back().key;
    if (key != "material" && key != "law" && key != "grade") cells.push_back(header.cell);
  }
  return cells;
}

nb::tuple state_of(const Cases& cases) {
  nb::list rows;
  const auto add = [&](const CsvRow& row) {
    rows.append(nb::make_tuple(row.line, row.cells, row.fault, row.missing));
  };
  add(cases.header);
  std::ranges::for_each(cases.rows, add);
  return nb::make_tuple(text_of(cases.file), static_cast<int>(cases.mark), cases.first, rows);
}

void restore(Cases& place, const nb::tuple& state) {
  Cases cases{.file = nb::cast<std::string>(state[0]),
              .mark = static_cast<DecimalMark>(nb::cast<int>(state[1])),
              .first = nb::cast<std::size_t>(state[2])};
  for (const nb::handle row : nb::cast<nb::list>(state[3])) {
    cases.rows.push_back({nb::cast<int>(row[0]), nb::cast<Texts>(row[1]),
                          nb::cast<std::string>(row[2]), nb::cast<std::size_t>(row[3])});
  }
  cases.header = cases.rows.at(0);
  cases.rows.erase(cases.rows.begin());
  new (&place) Cases(std::move(cases));
}

/// Lets Ctrl-C stop a run. Python handles signals only on its main thread, with the GIL.
class Interrupts {
 public:
  bool has_come() {
    constexpr std::chrono::milliseconds kInterval(100);
    if (has_come_ || std::this_thread::get_id() != caller_ || Clock::now() - last_ < kInterval) {
      return has_come_;
    }
    const nb::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) {
      error_ = std::make_exception_ptr(nb::python_error());
      has_come_ = true;
    }
    last_ = Clock::now();
    return has_come_;
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point last_ = Clock::now();
  std::atomic<bool> has_come_ = false;
  std::exception_ptr error_;
};

ResultBlock solved(const Cases& cases, const Source& model, int threads) {
  Interrupts interrupts;
  const nb::gil_scoped_release unlocked;
  Batch batch(model, cases.table());
  MemorySink sink;
  const BatchSummary summary =
      batch.run(std::array<ResultSink*, 1>{&sink},
                {.threads = threads, .should_stop = [&] { return interrupts.has_come(); }});
  interrupts.rethrow();
  if (summary.table_error) std::rethrow_exception(summary.table_error);
  // A row without a name goes by its number in the whole table.
  const auto names = std::ranges::find(batch.headers(), Header::Kind::name, &Header::kind);
  for (std::size_t i = 0; cases.first > 0 && i < cases.rows.size(); ++i) {
    if (names != batch.headers().end() && !cases.rows[i].cells[names->cell].empty()) continue;
    sink.results().columns[kNameColumn].texts[i] = std::to_string(cases.first + i + 1);
  }
  return std::move(sink.results());
}

/// Each column as (path, whether that is a name and not a dotted path, leaf_state).
nb::list run_cases(const Cases& cases, const Source& model, int threads) {
  ResultBlock block = solved(cases, model, threads);
  nb::list columns;
  for (ResultColumn& column : block.columns) {
    Tree::Value values = column.is_text ? Tree::Value(std::move(column.texts))
                                        : Tree::Value(std::move(column.numbers));
    columns.append(nb::make_tuple(text_of(column.path), column.is_carried,
                                  leaf_state(std::move(values), column.dimension)));
  }
  return columns;
}

}  // namespace

void bind_batch(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<Cases>(module, "Cases")
      .def_static("read", cases_in_file, unlocked)
      .def_static("of_columns", cases_of)
      .def("only_cases", [](const Cases& all) { return cases_in(all.table(false)); })
      .def(
          "remark",
          [](const Cases& cases, const Source& model) {
            return remark_on_strays(Batch(model, cases.table()).headers());
          },
          unlocked)
      .def("__len__", [](const Cases& cases) { return cases.rows.size(); })
      .def("__getstate__", state_of)
      .def("__setstate__", restore)
      .def("left_out", [](const Cases& cases) { return list_of(cases.left_out); })
      .def("key_cells", key_cells, unlocked)
      .def("part", part_of)
      .def("run", run_cases);
  module.def("heads_note", [](const std::string& text) {
    const Header header = split_header(text).header;
    return header.kind == Header::Kind::note || is_stray(header);
  });
}

}  // namespace mphi::python
