#include <doctest/doctest.h>

#include <cmath>

#include "engine/batch_tables.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/results/description.hpp"
#include "support/model_files.hpp"

namespace mphi::test {
namespace {

std::vector<std::string> result_paths(const BatchResults& results) {
  std::vector<std::string> paths;
  for (const ResultColumn& column : std::span(results.block.columns).subspan(kWarningsColumn + 1)) {
    paths.push_back(column.path);
  }
  return paths;
}

Results analysed_for(const std::string& toml, const std::string& path) {
  return analyse(read_model(parse_source(toml), Detail::scalars),
                 request_for(Selection({&path, 1})));
}

}  // namespace

TEST_CASE("columns keeps the named results and groups, and lists those that no row has") {
  const BatchResults results = run_table(
      "materials.concrete.fc\n30\n40\n", kPlainBeam,
      {.columns = {"ultimate.moment", "section.centroid", "ultimate.mom", "state.moment"}});
  CHECK(result_paths(results) ==
        std::vector<std::string>{"section.centroid.0", "section.centroid.1", "ultimate.moment"});
  CHECK(results.moment(1) == doctest::Approx(plain_strength(40)));
  CHECK(results.summary.absent_columns == std::vector<std::string>{"ultimate.mom", "state.moment"});
}

TEST_CASE("columns refuses a misspelt group before any row runs") {
  const std::string message =
      input_error_of([] { run_table("name\na\n", kPlainBeam, {.columns = {"ultimat.moment"}}); });
  CHECK(mentions(message, "did you mean ultimate?"));
}

TEST_CASE("columns takes a list as people type it, but no unit") {
  const BatchResults results = run_table(
      "name\na\n", kPlainBeam, {.columns = {"name", " section.area", "section.centroid."}});
  CHECK(result_paths(results) ==
        std::vector<std::string>{"section.area", "section.centroid.0", "section.centroid.1"});
  CHECK(results.summary.absent_columns.empty());
  const std::string message = input_error_of(
      [] { run_table("name\na\n", kPlainBeam, {.columns = {"ultimate.moment [kN*m]"}}); });
  CHECK(mentions(message, "takes no unit"));
}

TEST_CASE("an analysis that no column needs cannot fail a row") {
  const std::string overloaded = kPlainBeam + "[state]\nmoment = 1e12\n";
  CHECK(run_table("name\na\n", overloaded).summary.worst == RowStatus::overloaded);
  CHECK(run_table("name\na\n", overloaded, {.columns = {"ultimate"}}).summary.failed == 0);
}

TEST_CASE("a curve's points and a beam's rules are solved only if a column needs them") {
  const std::string section = model_text("prc-a20");
  CHECK(analysed_for(section, "moment_curvature.events").curve->curve.points.empty());
  CHECK(analysed_for(section, "moment_curvature.bilinear").curve->curve.idealisation);
  CHECK(!analysed_for(section, "section.area").curve);
  const std::string beam = model_text("third-point-beam");
  CHECK(analysed_for(beam, "beam.events").beam->rules.empty());
  CHECK(!analysed_for(beam, "beam.rules").beam->rules.empty());
}

TEST_CASE("each column alone, and in a whole row, is the result of a run at that path") {
  const std::string model =
      model_text("third-point-beam") +
      "\n[ultimate]\n[moment_curvature]\n[shear]\nb = 20\nmethods = ['arakawa-min']\n";
  const Tree tree = run_text(model);
  REQUIRE(tree.find("beam.shear_failure.deflection") != nullptr);
  const BatchResults row = run_table("name\na\n", model);
  const auto check = [&](const ResultColumn& column) {
    CAPTURE(column.path);
    const double expected = tree.number(column.path);
    CHECK(column.dimension == tree.at(column.path).dimension());
    if (std::isfinite(expected))
      CHECK(column.numbers[0] == doctest::Approx(expected).epsilon(1e-6));
  };
  for (const std::string& path : result_paths(row)) {
    if (!row.at(path).is_text && !path.starts_with("section.centroid")) check(row.at(path));
  }
  for (const std::string path : {"ultimate.moment", "moment_curvature.ductility",
                                 "beam.shear_failure.deflection", "shear.verdict.ratio"}) {
    check(run_table("name\na\n", model, {.columns = {path}}).at(path));
  }
}

TEST_CASE("a model that reuses the last one's laws and body is the model that is read afresh") {
  BuiltParts built;
  const auto model = [](const char* concrete, const char* shape, const char* more = "") {
    return std::string("materials.concrete = { law = 'parabola-linear', ") + concrete +
           " }\nregions.web = { material = 'concrete', " + shape +
           " }\nmaterials.rebar = { law = 'bilinear', fy = 400 }\n"
           "bars.low = { material = 'rebar', area = 900, depth = 400 }\n" +
           more;
  };
  const char* const oblong = "shape = 'rectangle', b = 300, h = 500";
  for (const std::string& toml :
       {model("fc = 30", oblong), model("fc = 40", oblong), model("fc = 40", oblong),
        model("fc = 300", oblong), model("fc = 300", oblong),
        model("fc = 40", oblong, "section.layers = 10"),
        model("fc = 40", "shape = 'rectangle', b = 400, h = 500"),
        model("fc = 40", "shape = 'circle', diameter = 500"),
        model("fc = 40", "shape = 'circle', diameter = 600")}) {
    INFO(toml);
    const auto source = std::make_shared<const Source>(parse_source(toml));
    CHECK(to_json(run(read_model(source, built))) ==
          to_json(run(read_model(source, Detail::scalars))));
  }
  const auto typo = std::make_shared<const Source>(parse_source(model("fc = 40, fx = 1", oblong)));
  for (int row = 0; row < 2; ++row) CHECK_THROWS_AS(read_model(typo, built), InputError);
}

}  // namespace mphi::test
