#include <doctest/doctest.h>

#include <array>
#include <map>
#include <set>

#include "engine/batch_tables.hpp"
#include "mphi/engine/model/fields.hpp"
#include "mphi/engine/run.hpp"

namespace mphi::keys_test {
namespace {

using namespace declare;

struct Girder {
  double friction = 0.2;
  std::optional<double> wobble;
};

constexpr Keys kLoadKeys = {
    number("force", kForce, "Downward"),
    pair("extent", kLength, "From and to").optional(),
};
constexpr Keys kGirderKeys = {
    positive("span", kSpan, "One span"),
    text("support", "Of one span").optional(),
    positive("spans", kSpan, "Several").as(list).instead_of("span support"),
    magnitude<&Girder::friction>("friction", kRatio, "Per radian").assumed(),
    magnitude<&Girder::wobble>("wobble", kCurvature, "Per length"),
    number("probes", kLength, "Places to report").as(named).optional(),
    table("loads", kLoadKeys, "By name").as(named),
};

struct Reading {
  Findings findings;
  Girder girder;
  std::vector<double> spans;
  std::map<std::string, double> values;
  std::string problems;
};

Reading read_girder(const std::string& text) {
  const Source source = parse_source(text);
  Reading read{{.source = &source}};
  Fields fields(source.root, kGirderKeys, read.findings);
  const std::string_view given = fields.one_of("span");
  if (given == "span") read.spans = {fields.number("span")};
  if (given == "spans") read.spans = fields.numbers("spans");
  fields.fill(read.girder);
  fields.each_name("probes", [&](Fields& probes, std::string_view name) {
    read.values[std::string(name)] = probes.number(name);
  });
  fields.table("loads", [&](Fields& load) {
    const Point extent = load.pair("extent");
    read.values[load.name()] = load.number("force") / (extent.y - extent.x);
  });
  fields.finish();
  for (const Problem& found : read.findings.problems)
    read.problems += found.key + ": " + found.cause;
  return read;
}

void check_declarations(const Keys& own, std::set<std::string_view> names = {}) {
  for_each_key(own, [&](const Key& key) {
    CAPTURE(key.name);
    CHECK(names.insert(key.name).second);
    CHECK(!key.help.empty());
  });
  for_each_key(own, [&](const Key& key) {
    CAPTURE(key.name);
    const auto is_rival = [&](std::string_view name) { return has_word(key.rivals, name); };
    CHECK(std::ranges::count_if(names, is_rival) ==
          (key.rivals.empty() ? 0 : 1 + std::ranges::count(key.rivals, ' ')));
    CHECK((key.dropping_key.empty() || names.contains(key.dropping_key)));
    if (key.keys != nullptr) check_declarations(*key.keys);
    if (key.choices == nullptr) return;
    for (const Choice& choice : key.choices()) {
      if (choice.keys != nullptr) check_declarations(*choice.keys, names);
    }
  });
}

Source set(const std::vector<std::string>& settings) {
  return with_settings(parse_source(test::kPlainBeam, "beam.toml"), settings);
}

}  // namespace

TEST_CASE("each declared key has help and one name in its table, and its rivals exist") {
  check_declarations(kModelKeys);
}

TEST_CASE("declarations give units, defaults, named values and named tables") {
  const Reading read = read_girder(
      "spans = ['6 m', 8000]\nwobble = '0.002 1/m'\nprobes = { mid = '3 m' }\n"
      "[loads.live]\nforce = '10 kN'\nextent = [1000, '3 m']");
  CHECK(read.problems == "");
  CHECK(read.spans == std::vector<double>{6000, 8000});
  CHECK(read.girder.friction == 0.2);
  CHECK(*read.girder.wobble * 1e6 == doctest::Approx(2));
  CHECK(read.values == std::map<std::string, double>{{"live", 5}, {"mid", 3000}});
  CHECK(read.findings.defaults == std::vector<std::string>{"friction"});
}

TEST_CASE("declarations give the checks and their messages") {
  const std::array<std::pair<const char*, const char*>, 6> cases{{
      {"", ": needs one of span, spans"},
      {"span = 5000\nspans = [5000]", "spans: give only one of span, spans"},
      {"support = 'a'\nspans = [5000]", "spans: give only one of support, spans"},
      {"spans = [5000, 0]", "spans: must be greater than zero"},
      {"span = 5000\nprobes.a = '3 kN'", "probes.a: "},
      {"span = 5000\nfriktion = 0", "friktion: unknown key; did you mean friction?"},
  }};
  for (const auto& [text, message] : cases) {
    const std::string problems = read_girder(text).problems;
    CAPTURE(problems);
    CHECK(problems.starts_with(message));
  }
  CHECK(read_girder("span = 6").findings.slips.at(0).key == "span");
}

TEST_CASE("a row's model does not depend on the row before it") {
  const Source model = parse_source(test::kPlainBeam);
  CaseTable table = csv_cases("cases",
                              "materials.concrete.fc,materials.concrete.E,materials.concrete.law,"
                              "bars.Bottom.size,bars.Bottom.count\n"
                              "30,,,D22,2\n40,,,D25,3\n40 MPa,25000,,D25,0\n35,28000,popovics,,3\n"
                              "35,29000,parabola-linear,,3\n36,1 xyz,popovics,,3\nabc,,,D22,[1]\n");
  std::vector<CsvRow> rows;
  for (CsvRow row; table.next(row);) rows.push_back(row);
  REQUIRE(rows.size() == 7);
  const std::vector<Header> headers = read_headers(model, table, rows);
  const auto text_after = [](CaseModel& cases, const CsvRow& row) -> std::string {
    try {
      return toml_document(cases.with(row)->root);
    } catch (const InputError& error) {
      return error.what();
    }
  };
  CaseModel reused(model, headers, table.mark);
  for (const CsvRow& before : rows) {
    for (const CsvRow& row : rows) {
      CaseModel fresh(model, headers, table.mark);
      text_after(reused, before);
      CHECK(text_after(reused, row) == text_after(fresh, row));
    }
  }
}

TEST_CASE("settings act as cells, and the stored model gives the same result") {
  const Tree results =
      run(read_model(set({"Materials.Concrete.FC = 0.04 GPa", "bars.bottom.size=\"D29\"",
                          "materials.rebar.fy [kN/mm2]=0.345"})));
  const double strength = test::plain_strength(40, 2 * 642.4, 345);
  CHECK(results.number("ultimate.moment") == doctest::Approx(strength));
  CHECK(run(read_model(parse_source(results.text("model")))).number("ultimate.moment") ==
        results.number("ultimate.moment"));
}

TEST_CASE("a bad setting is refused by its key") {
  const auto refusal = [](const std::vector<std::string>& settings) -> std::string {
    try {
      read_model(set(settings));
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  for (const char* bad : {"title", "title=", "=3", "note=3"}) {
    CHECK(refusal({bad}).find("KEY=VALUE") != std::string::npos);
  }
  CHECK(refusal({"regions.web.bb=3"}).starts_with("--set: regions.web.bb: unknown key"));
  CHECK(refusal({"regions.web.b=1,250"}).starts_with("regions.web.b: \"1,250\""));
  CHECK(refusal({"title=a", "Title=b"}) == "--set: Title: is given twice");
  CHECK(refusal({"regions.web.b=-3"}).ends_with("regions.web.b: must be greater than zero"));
  CHECK(refusal({"regions.web.h=400"}).starts_with("beam.toml:18: bars.Bottom.depth"));
}

}  // namespace mphi::keys_test
