#include <doctest/doctest.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <numbers>
#include <thread>

#include "engine/batch_tables.hpp"
#include "mphi/engine/batch/validate.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

constexpr double kSolved = 1e-7;

std::string refusal_of_table(const std::string& table, const std::string& model = kPlainBeam) {
  return input_error_of([&] { run_table(table, model); });
}

std::vector<Comparison> validate_table(const std::string& table,
                                       const std::string& model = kPlainBeam) {
  return validate(parse_source(model, "model.toml"), csv_cases("lab/tests.csv", table));
}

const Comparison& shipped(const std::string& dataset) {
  static const std::vector<Comparison> kAll = validate_shipped();
  return kAll.at(static_cast<std::size_t>(std::ranges::find(kAll, dataset, &Comparison::dataset) -
                                          kAll.begin()));
}

const std::string kLoadedBeam = kPlainBeam + R"(
[beam]
support = "simple"
span = 6000
uniform = false
point_loads = [2000, 4000]
)";

const std::string kHarpedBeam = kLoadedBeam + R"(
[materials.strand]
grade = "SWPR7B"
[tendons.main]
material = "strand"
area = 200
fpe = 1000
bonded = false
depth = 400
profile = "harped"
end_depth = 250
deviators = [2000, 4000]
)";

/// The paper's own calculation, in N mm.
double mu1_of(const Specimen& specimen) {
  return std::stod(specimen.notes.at(0).second) * 9.80665e6;
}

}  // namespace

TEST_CASE("batch: each row overrides the model, and leaves nothing behind") {
  const auto results = run_table(
      "Name, MATERIALS.Concrete.FC [kgf/cm2] ,bars.bottom.count,Note 1\n"
      "a,400,3,first\n"
      "b,,,\n"
      ",45 MPa,,\n");
  CHECK(results.moment(0) == near(plain_strength(39.2266, 1500), kSolved));
  CHECK(results.moment(1) == near(plain_strength(), kSolved));
  CHECK(results.moment(2) == near(plain_strength(45), kSolved));
  CHECK(results.at("name").texts == std::vector<std::string>{"a", "b", "3"});
  CHECK(results.at("Note 1").texts == std::vector<std::string>{"first", "", ""});
  CHECK(results.at("section.centroid.1").numbers[0] == near(250));
  CHECK(results.summary.is_complete);
}

TEST_CASE("batch: tables as people save them give the clean table's result") {
  for (const std::string table :
       {"Series B\r\n\r\nname;materials.concrete.fc (N/mm²)\r\n;\r\n\"a\";32,5\r\n",
        "name\tｍａｔｅｒｉａｌｓ．concrete.fc［MPa］\ra\t３２．５\r"}) {
    CHECK(run_table(table).moment(0) == near(plain_strength(32.5), kSolved));
  }
  CHECK(mentions(run_table("name;bars.bottom.area\na;1,250\n").message(0), "ambiguous"));
}

TEST_CASE("batch: a row's choice displaces the model's alternative") {
  const auto results = run_table(
      "bars.bottom.size,bars.bottom.diameter,bars.bottom.area,materials.concrete.e,bars.bottom.at\n"
      "D25,,,,\n"
      ",20,,,\n"
      ",,,30 GPa,\n"
      ",,,,\"[[-90, 50], [90, 50]]\"\n"
      "D25,,400,,\n");
  CHECK(results.moment(0) == near(plain_strength(30, 2 * 506.7), kSolved));
  CHECK(results.moment(1) == near(plain_strength(30, 200 * std::numbers::pi), kSolved));
  CHECK(results.moment(2) == near(plain_strength(), kSolved));
  CHECK(results.moment(3) == near(plain_strength(), kSolved));
  CHECK(mentions(results.message(4), "give only one of area, size"));
  const std::string listed =
      replaced(kPlainBeam, "count = 2\ndepth = 450", "at = [[-90, 80], [90, 80]]");
  CHECK(run_table("bars.bottom.depth\n450\n", listed).moment(0) == near(plain_strength(), kSolved));
  const std::string hardening = replaced(kPlainBeam, "fy = 400", "fy = 400\nhardening = 0.02");
  CHECK(run_table("materials.rebar.fu\n400\n", hardening).moment(0) ==
        near(plain_strength(), kSolved));
  const auto pulled = run_table("ultimate.tension [kN]\n50\n", kPlainBeam + "compression = 1e5\n");
  CHECK(pulled.at("ultimate.axial_force").numbers[0] == near(50e3));
}

TEST_CASE("batch: a row may change a law, and give lists whole or by item") {
  const auto results = run_table(
      "materials.rebar.stress.2,materials.rebar.stress [GPa],materials.rebar.Strain,"
      "materials.rebar.law\n"
      "300,\"[0, 0.3, 0.9]\",\"[0, 0.0015, 0.05]\",points\n"
      ",,,bilinear\n"
      "300,[0],\"[0, 0.0015, 0.05]\",points\n"
      ",\"[0, 1\",,points\n");
  CHECK(results.moment(0) == near(plain_strength(30, 1000, 300), kSolved));
  CHECK(results.moment(1) == near(plain_strength(), kSolved));
  CHECK(mentions(results.message(2), "materials.rebar.stress has no item 1"));
  CHECK(mentions(results.message(3), "not valid TOML"));
}

TEST_CASE("batch: headers add tables, and a count of 0 removes a group") {
  const auto results = run_table(
      "bars.Extra.material,BARS.extra.area,bars.extra.depth,bars.bottom.count,"
      "section.displace_concrete\n"
      ",,,,FALSE\n"
      "rebar,700,450,0,\n");
  CHECK(results.moment(0) == near(plain_strength(), kSolved));
  CHECK(results.moment(1) == near(plain_strength(30, 700), kSolved));
  CHECK(std::isnan(results.at("ultimate.bars.Extra.stress").numbers[0]));
  CHECK(results.at("ultimate.bars.Extra.stress").numbers[1] == near(400));
  CHECK(std::isnan(results.at("ultimate.bars.Bottom.stress").numbers[1]));
}

TEST_CASE("batch: a row may change a beam's loading or support") {
  const auto results = run_table(
      "Beam.Uniform,beam.point_loads [m],beam.point_loads.0,beam.support,beam.span [m]\n"
      "false,,,,\n"
      "TRUE,,,,\n"
      ",[3],,,\n"
      ",,3000,,\n"
      ",,,Antisymmetric,3\n"
      "true,[3],,,\n",
      replaced(kLoadedBeam, "[bars.Bottom]",
               "[bars.top]\nmaterial = 'rebar'\narea = 1000\ndepth = 50\n[bars.Bottom]"));
  // The greatest moment under a unit load, by statics.
  const std::array arms{1000.0, 750.0, 1500.0, 1250.0, 1500.0};
  for (std::size_t row = 0; row < arms.size(); ++row) {
    CHECK(results.at("beam.events.peak.load").numbers[row] ==
          near(results.moment(row) / arms.at(row), 1e-5));
  }
  CHECK(mentions(results.message(5), "give only one of point_loads, uniform"));
  const auto pointed =
      run_table("beam.point_loads.0\n3000\n",
                replaced(kLoadedBeam, "false\npoint_loads = [2000, 4000]", "true"));
  CHECK(pointed.at("beam.events.peak.load").numbers[0] == near(plain_strength() / 1500, 1e-5));
}

TEST_CASE("batch: a row may change a tendon's course, as a model file would") {
  const std::string course = "profile = \"harped\"\nend_depth = 250\ndeviators = [2000, 4000]";
  const std::string beam = replaced(kHarpedBeam, "[ultimate]", "");
  const auto camber = [](const std::string& table, const std::string& model) {
    const auto results = run_table(table, model);
    REQUIRE_MESSAGE(results.summary.failed == 0, results.message(0));
    return results.at("beam.camber").numbers[0];
  };
  const auto written = [&](const std::string& keys) {
    return near(camber("name\na\n", replaced(beam, course, keys)));
  };
  CHECK(camber("tendons.main.profile\nStraight\n", beam) == written(""));
  CHECK(camber("tendons.main.profile\nparabolic\n", beam) ==
        written("profile = 'parabolic'\nend_depth = 250"));
  CHECK(camber("name,tendons.main.path [m]\na,\"[[0, 0.4], [6, 0.4]]\"\n", beam) == written(""));
  CHECK(camber("tendons.main.end_depth,tendons.main.deviators.0,tendons.main.profile\n"
               "250,3000,harped\n",
               replaced(beam, course, "path = [[0, 400], [6000, 400]]")) ==
        written("profile = 'harped'\nend_depth = 250"));
  CHECK(camber("tendons.main.bonded\nfalse\n",
               replaced(beam, "bonded = false", "sheathed = [[1000, 5000]]")) == written(course));
}

TEST_CASE("batch: a row may add [shear], and choose its methods") {
  const auto results = run_table(
      "Shear.Methods,shear.shear_span [m],shear.stirrups.area,shear.stirrups.spacing [cm],"
      "shear.stirrups.fy,name\n"
      "jsce-web-crushing,1.2,140,10,295,a\n"
      ",,,,,b\n");
  CHECK(results.at("checks.jsce-web-crushing.capacity").numbers[0] ==
        near(1.25 * std::sqrt(30) * 300 * 450));
  CHECK(std::isnan(results.at("checks.jsce-web-crushing.capacity").numbers.at(1)));
}

TEST_CASE("batch: a grade alone adds a material") {
  const auto results = run_table("materials.new.grade,bars.bottom.material\nSD345,new\n");
  CHECK(results.moment(0) == near(plain_strength(30, 1000, 345), kSolved));
}

TEST_CASE("batch: bad headers are refused before any row runs") {
  const std::pair<std::string, std::string> cases[] = {
      {"materials.concrete.fcc", "cases.csv:1: materials.concrete.fcc: unknown key"},
      {"fc", "start its header with \"note\""},
      {"bars.botom.area", "the model has no [bars.botom]"},
      {"ultimat.tension", "ultimat: unknown key"},
      {"regions.web.b.x", "regions.web.b is one value"},
      {"regions.web.b [furlong]", "furlong"},
      {"Regions.Web.H [cm]", "repeats"},
      {"units", "put units in the headers"},
  };
  for (const auto& [header, cause] : cases) {
    const std::string message = refusal_of_table("regions.web.h," + header + "\n500,1\n");
    CHECK_MESSAGE(mentions(message, cause), message);
  }
  CHECK(mentions(refusal_of_table("materials.rebar.law,materials.rebar.fyy\nelastic,1\n"), "fyy"));
  CHECK(mentions(refusal_of_table("name,regions.web.h\n"), "no rows"));
  CHECK(mentions(refusal_of_table("name\na\n", kPlainBeam + "oops = 1\n"), "model.toml:20"));
}

TEST_CASE("batch: a bad row keeps its place, and is reported by line and cause") {
  std::vector<std::string> reports;
  const auto results = run_table(
      "materials.concrete.fc,ultimate.compression [kN]\n-3,\n\n30,1e6\n30,0\n30,0,7\n3000,\n",
      kPlainBeam,
      {.on_failure = [&](const Problem& problem) { reports.push_back(describe(problem)); }});
  CHECK(results.at("status").texts ==
        std::vector<std::string>{"invalid-input", "overloaded", "ok", "invalid-input", "ok"});
  REQUIRE(reports.size() == 3);
  CHECK(reports[0] == "cases.csv:2: materials.concrete.fc: must be greater than zero");
  CHECK(reports[1].starts_with("cases.csv:4: ultimate: "));
  CHECK(mentions(reports[2], "has no header"));
  CHECK(std::isnan(results.moment(0)));
  CHECK(results.moment(2) == near(plain_strength(), kSolved));
  CHECK(mentions(results.at("warnings").texts[4], "materials.concrete.fc"));
  CHECK(results.summary.worst == RowStatus::overloaded);
}

TEST_CASE("batch: a sink's error ends the run, and leaks none of the rows that wait for it") {
  struct FullDisk final : ResultSink {
    void write(const ResultBlock& /*block*/, std::string_view /*encoded*/) override {
      ++writes;
      std::this_thread::sleep_for(std::chrono::milliseconds(50));  // later rows queue meanwhile
      throw std::length_error("full");
    }
    int writes = 0;
  } sink;
  std::string table = "materials.concrete.fc\n";
  for (int i = 0; i < 300; ++i) table += "30\n";
  Batch batch(parse_source(kPlainBeam), csv_cases("cases.csv", table));
  const std::array<ResultSink*, 1> sinks{&sink};
  CHECK_THROWS_AS(batch.run(sinks, {.threads = 2}), std::length_error);
  CHECK(sink.writes == 1);
}

TEST_CASE("batch: a run that is stopped has the table's first rows") {
  std::string table = "materials.concrete.fc\n";
  for (int i = 0; i < 3000; ++i) table += std::to_string(30 + i % 20) + "\n";
  std::atomic<bool> stop = false;
  const auto results =
      run_table(table, kPlainBeam,
                {.should_stop = [&] { return stop.load(); },
                 .on_progress = [&](const BatchSummary& now) { stop = now.rows >= 100; }});
  CHECK_FALSE(results.summary.is_complete);
  REQUIRE(results.summary.rows >= 100);
  REQUIRE(results.summary.rows < 3000);
  for (std::size_t row = 0; row < results.summary.rows; ++row) {
    CHECK(results.moment(row) == near(plain_strength(30 + static_cast<int>(row % 20)), kSolved));
  }
}

TEST_CASE("validate: the statistics are of measured over calculated, by group") {
  std::string table = "name,group,Measured.Ultimate.Moment [kN*m],note\n";
  for (const auto& [group, ratio] : {std::pair{"x", 0.9}, {"y", 1.4}, {"x", 1.1}, {"x", 1.3}}) {
    table +=
        std::string("a,") + group + "," + std::to_string(ratio * plain_strength() / 1e6) + ",n\n";
  }
  const auto comparisons = validate_table(table + "untested,y,,\n");
  const Comparison& moments = comparisons.at(0);
  CHECK(moments.dataset == "tests");
  CHECK(moments.result == "ultimate.moment");
  CHECK(moments.all.count == 4);
  CHECK(moments.all.mean == near(1.175, 1e-6));
  CHECK(moments.all.minimum == near(0.9, 1e-6));
  CHECK(moments.all.share_below_one == 0.25);
  REQUIRE(moments.groups.size() == 2);
  CHECK(moments.groups[0].cov == near(0.2 / 1.1, 1e-6));
  CHECK(std::isnan(moments.groups[1].cov));
  CHECK(mentions(validation_text(comparisons), "3  1.100  18.2 %    0.900     33 %"));
  CHECK(mentions(validation_json(comparisons), "\"specimens\": [\n        {\n          \"name\""));
}

TEST_CASE("validate: a bare measured value is in the model's units") {
  const std::string model = "units = \"kN-m\"\n" + kPlainBeam;
  const auto comparisons = validate_table(
      "regions.web.b,regions.web.h,bars.bottom.depth,bars.bottom.area,materials.concrete.fc,"
      "materials.rebar.fy,measured.ultimate.moment\n0.3,0.5,0.45,5e-4,3e4,4e5,200\n",
      model);
  CHECK(comparisons.at(0).all.mean == near(200e6 / plain_strength(), kSolved));
}

TEST_CASE("validate: what cannot be compared is named, and left out of the statistics") {
  const auto comparisons = validate_table(
      "bars.bottom.area,measured.ultimate.moment [kN*m]\n-1,100\n,lost\n,5 kN\n,-170\n,170\n");
  CHECK(comparisons.at(0).specimens.size() == 5);
  CHECK(comparisons[0].all.count == 1);
  const Omissions omissions = omissions_of(comparisons);
  CHECK(omissions.worst == RowStatus::invalid_input);
  REQUIRE(omissions.problems.size() == 4);
  CHECK(
      mentions(describe(omissions.problems[2]), "tests.csv:4: measured.ultimate.moment: must be"));
  CHECK(mentions(omissions.problems[3].cause, "opposite sign"));

  const auto refusal = [](const char* table) {
    return input_error_of([&] { validate_table(table); });
  };
  CHECK(mentions(refusal("name,measured.ultimate.momnt\na,1\n"), "nearest is ultimate.moment."));
  CHECK(mentions(refusal("name,measured.ultimate.moment [kN]\na,1\n"), "must be a moment"));
  CHECK(mentions(refusal("name\na\n"), "no measured values"));
}

TEST_CASE("validate: a tendon rule that does not apply is said not to, and is no failure") {
  // aci318 needs fpe of half the strand's 1850 MPa.
  const std::string beam = replaced(kHarpedBeam, "[ultimate]", "");
  const std::string header = "name,tendons.main.fpe,measured.beam.rules.aci318.load [kN]\n";
  const auto some = validate_table(header + "high,1000,300\nlow,800,300\n", beam);
  CHECK(some.at(0).all.count == 1);
  CHECK(omissions_of(some).worst == RowStatus::ok);
  CHECK(mentions(validation_text(some), "low: the rule aci318 does not apply"));
  CHECK(mentions(validation_json(some), "\"not-applicable\""));
  CHECK(validate_table(header + "low,800,300\n", beam).at(0).all.count == 0);
  for (const std::string path : {"aci319.load", "aci318.lode"}) {
    const std::string table = "name,measured.beam.rules." + path + "\na,1\n";
    CHECK(mentions(input_error_of([&] { validate_table(table, beam); }), "no row gives"));
  }
}

TEST_CASE("validate: the text has one table of statistics, and gathers warnings") {
  Comparison moments{.dataset = "lab", .result = "moment"};
  moments.specimens = {{.name = "a", .warnings = "fc = 90, over 50 | odd"},
                       {.name = "b", .warnings = "fc = 110, over 50"},
                       {.name = "c", .warnings = "fc = 70.5, over 50 | fy = 900, over 50"}};
  Comparison loads = moments;
  loads.result = "load";
  const std::string text = validation_text(std::array{moments, loads});
  CHECK(mentions(text,
                 "== lab ==\nWarnings\n  a, b, c: fc = 70.5 to 110, over 50\n  a: odd\n"
                 "  c: fy = 900, over 50\n"));
  CHECK(text.find("odd") == text.rfind("odd"));
  CHECK(text.find("CoV") == text.rfind("CoV"));
}

TEST_CASE("validate: Toyofuku's beams agree with the paper's own calculation") {
  for (const char* dataset : {"toyofuku-prc", "toyofuku-pc"}) {
    for (const Specimen& specimen : shipped(dataset).specimens) {
      CHECK_MESSAGE(specimen.calculated == near(mu1_of(specimen), 0.011), specimen.name);
    }
  }
  CHECK(shipped("toyofuku-pc").all.count == 4);
  const Comparison& paper = shipped("toyofuku-prc");
  CHECK(paper.all.count == 16);
  CHECK(std::abs(paper.all.mean - 1.19) < 0.015);
  const Comparison& hardening = shipped("toyofuku-prc-hardening");
  REQUIRE(hardening.all.count == 16);
  for (std::size_t i = 0; i < 16; ++i) {
    CHECK(hardening.specimens[i].measured == paper.specimens[i].measured);
    CHECK(hardening.specimens[i].calculated > paper.specimens[i].calculated);
  }
}

TEST_CASE("validate: every shipped specimen runs") {
  for (const Problem& problem : omissions_of(validate_shipped()).problems)
    FAIL_CHECK(describe(problem));
  CHECK(validate_shipped().size() >= 3);
}
