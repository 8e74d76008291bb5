#include <algorithm>
#include <array>
#include <fstream>
#include <mphi/engine/batch/result_files.hpp>
#include <mphi/engine/batch/validate.hpp>
#include <mphi/engine/io/hdf5.hpp>
#include <mphi/engine/io/json.hpp>
#include <mphi/engine/report/report.hpp>
#include <mphi/engine/run.hpp>

#include "pin.hpp"

using namespace mphi;
using namespace pin;

namespace {

/// Its strength is pin::strength().
const std::string kBeam = R"(title = "Pinned"
materials.concrete = { law = "parabola-linear", fc = 30 }
materials.rebar = { law = "bilinear", fy = 400 }
regions.web = { material = "concrete", shape = "rectangle", b = 300, h = 600 }
bars.bottom = { material = "rebar", area = 500, count = 3, depth = 540 }
[ultimate]
)";

const std::string kTests =
    "name,group,materials.rebar.fy,measured.ultimate.moment [kN*m],note\n"
    "A,one,400,300,first\nB,two,300,240,\nC,two,-1,240,\n";

bool has(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

}  // namespace

PIN(model_files) {
  std::ofstream("pinned.toml") << kBeam;
  const Source source = read_source("pinned.toml");
  EXPECT(source.file == "pinned.toml" && source.text == kBeam);
  const Model model = read_model(source);
  const Tree results = run(model);
  EXPECT(near(results.number("ultimate.moment"), strength()));
  EXPECT(results.text("version") == version() && has(summary(results), "Pinned"));
  EXPECT(has(html_report(results), "mphi-report") && has(to_json(results), "\"ultimate\""));
  write_hdf5(results, "pinned.h5");
  EXPECT(to_json(read_hdf5("pinned.h5")) == to_json(results));
  EXPECT(results.number("format_version") == kFormatVersion);

  const auto shared = std::make_shared<const Source>(parse_source(kBeam));
  for (const Detail detail : {Detail::full, Detail::scalars}) {
    EXPECT(near(run(read_model(shared, detail)).number("ultimate.moment"), strength()));
  }
}

PIN(engine_errors) {
  EXPECT(throws<FileError>([] { read_source("absent.toml"); }));
  EXPECT(throws<FileError>([] { read_hdf5("absent.h5"); }));
  EXPECT(throws<InputError>([] { read_model(parse_source(kBeam + "oops = 1\n", "typo.toml")); },
                            [](const InputError& error) {
                              const Problem& p = error.problems().at(0);
                              return p.file == "typo.toml" && p.line == 7 &&
                                     p.key == "ultimate.oops";
                            }));
  const Problem p{"a.toml", 3, "key", "cause"};
  MEMBERS(p, p.file, p.line, p.key, p.cause);
  EXPECT(describe(p) == "a.toml:3: key: cause" && InputError(p).problems().size() == 1);
  EXPECT(InputError(std::vector{p, p}).problems().size() == 2);
}

PIN(tree) {
  const Matrix matrix{2, {1, 2, 3, 4}};
  MEMBERS(matrix, matrix.columns, matrix.values);
  Tree tree;
  tree.set("load", 2.5, kForce);
  tree.set("count", 3LL);
  tree.set("name", std::string("beam"));
  tree.set("outline", Tree(matrix, kLength));
  tree.group("curve").set("moment", std::vector{1.0, 2.0}, kMoment);
  tree.group("curve").add("peak", 2, kMoment);
  tree.append("notes", "first");
  EXPECT(tree.number("load") == 2.5 && tree.number("count") == 3 && tree.text("name") == "beam");
  EXPECT(tree.numbers("curve.moment").at(1) == 2 && tree.texts("notes").at(0) == "first");
  const Tree::Value& value = tree.at("outline").value();
  EXPECT(std::get<Matrix>(value) == matrix && tree.at("curve.peak").dimension() == kMoment);
  EXPECT(tree.find("load") != nullptr && tree.find("absent") == nullptr);
  EXPECT(throws<std::out_of_range>([&] { return tree.number("absent"); }));
  const Tree::Group& children = tree.children();
  const Tree::Entry& first = children.at(0);
  MEMBERS(first, first.name, first.tree);
  constexpr std::array<std::string_view, 1> kLists{"curve"};
  EXPECT(has(to_json(tree), "\"peak\"") && !has(to_json(tree, kLists), "\"peak\""));

  const Dimension d{1, -2, 0};
  MEMBERS(d, d.force, d.length, d.angle);
  EXPECT(d == kStress && symbol_of(kMoment) == "N*mm" && kRatio == Dimension{});
  EXPECT(mphi::kArea == Dimension{0, 2} && mphi::kInertia == Dimension{0, 4});
  EXPECT(kCurvature == Dimension{0, -1} && kLineLoad == Dimension{1, -1});
  EXPECT(kRigidity == Dimension{1, 2} && kAngle == Dimension{0, 0, 1});
}

PIN(batch) {
  struct Counter final : ResultSink {
    [[nodiscard]] std::string encode(const ResultBlock& block) const override {
      return std::string(block.rows, '.');
    }
    void write(const ResultBlock& block, std::string_view encoded) override {
      dots += encoded;
      append_block(block, all);
    }
    std::string dots;
    ResultBlock all;
  } counter;
  MemorySink memory;
  const std::unique_ptr<ResultFile> csv = csv_results("batch.csv");
  const std::unique_ptr<ResultFile> hdf5 = hdf5_results("batch.h5", kBeam);
  int failed_line = 0;
  std::size_t rows_seen = 0;
  const BatchOptions o{1, [] { return false; }, [&](const Problem& p) { failed_line = p.line; },
                       [&](const BatchSummary& now) { rows_seen = now.rows; }};
  MEMBERS(o, o.threads, o.should_stop, o.on_failure, o.on_progress);
  std::ofstream("cases.csv") << kTests;
  Batch batch(parse_source(kBeam), csv_cases("cases.csv"));
  const BatchSummary s =
      batch.run(std::array<ResultSink*, 4>{&counter, &memory, csv.get(), hdf5.get()}, o);
  MEMBERS(s, s.rows, s.failed, s.warned, s.worst, s.is_complete, s.table_error);
  EXPECT(s.rows == 3 && s.failed == 1 && s.is_complete && s.worst == RowStatus::invalid_input);
  EXPECT(failed_line == 4 && rows_seen == 3 && counter.dots == "..." && counter.all.rows == 3);
  EXPECT(csv->finish(s) == "batch.csv" && hdf5->finish(s) == "batch.h5");
  EXPECT(near(read_hdf5("batch.h5").numbers("ultimate.moment").at(1), strength(1500 * 300)));

  const ResultBlock& b = memory.results();
  MEMBERS(b, b.first, b.rows, b.width, b.columns);
  const ResultColumn& c = *std::ranges::find(b.columns, "ultimate.moment", &ResultColumn::path);
  MEMBERS(c, c.path, c.dimension, c.is_text, c.is_carried, c.index, c.numbers, c.texts);
  EXPECT(near(c.numbers.at(0), strength()) && std::isnan(c.numbers.at(2)) && std::isnan(kMissing));
  EXPECT(b.columns[kNameColumn].texts.at(0) == "A" && b.columns[kLineColumn].numbers.at(0) == 2);
  EXPECT(b.columns[kStatusColumn].texts.at(0) == name_of(RowStatus::ok));
  EXPECT(b.columns[kMessageColumn].path == "message" && b.columns[kWarningsColumn].is_text);
  EXPECT(name_of(RowStatus::overloaded) == "overloaded");
  EXPECT(name_of(RowStatus::solver_failed) == "solver-failed");
}

PIN(cases_from_code) {
  int rows_left = 1;
  const CaseTable t{
      "memory", {1, {"materials.rebar.fy"}, ""}, DecimalMark::point, [&](CsvRow& row) {
        row = {2, {""}};
        append_cell(row.cells[0], 300.0);
        return rows_left-- > 0;
      }};
  MEMBERS(t, t.file, t.header, t.mark, t.next);
  MEMBERS(t.header, t.header.line, t.header.cells, t.header.fault);
  MemorySink memory;
  EXPECT(Batch(parse_source(kBeam), t).run(std::array<ResultSink*, 1>{&memory}).rows == 1);
  const auto& columns = memory.results().columns;
  EXPECT(near(std::ranges::find(columns, "ultimate.moment", &ResultColumn::path)->numbers.at(0),
              strength(1500 * 300)));
}

PIN(validation) {
  const std::vector<Comparison> all = validate(parse_source(kBeam), csv_cases("lab.csv", kTests));
  const Comparison& c = all.at(0);
  MEMBERS(c, c.dataset, c.file, c.title, c.result, c.dimension, c.units, c.specimens, c.all,
          c.groups);
  EXPECT(c.dataset == "lab" && c.result == "ultimate.moment" && c.units == UnitSystem::n_mm);
  EXPECT(UnitSystem::kn_m != UnitSystem::kgf_cm && name_of(UnitSystem::kip_in) == "kip-in");
  const Specimen& s = c.specimens.at(0);
  MEMBERS(s, s.name, s.group, s.line, s.measured, s.calculated, s.status, s.message, s.warnings,
          s.notes, s.applies);
  EXPECT(near(ratio_of(s), 300e6 / strength()) && s.notes.at(0).second == "first");
  const Statistics& t = c.all;
  MEMBERS(t, t.group, t.count, t.mean, t.cov, t.minimum, t.share_below_one);
  EXPECT(t.count == 2 && near(t.mean, (300e6 / strength() + 240e6 / strength(1500 * 300)) / 2));
  EXPECT(c.groups.at(1).group == "two");

  const Omissions o = omissions_of(all);
  MEMBERS(o, o.problems, o.worst);
  EXPECT(o.problems.at(0).line == 4 && o.worst == RowStatus::invalid_input);
  EXPECT(has(validation_json(all), "\"comparisons\"") && has(validation_text(all), "lab"));
  EXPECT(has(validation_report(all), "mphi-report") && !validate_shipped().empty());
}
