#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

#include "mphi/engine/model/limits.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

namespace mphi::test {
namespace {

const std::string kTypedBeam = R"([materials.concrete]
law = "parabola-linear"
fc = 30
[materials.rebar]
law = "bilinear"
fy = 400
[regions.web]
material = "concrete"
shape = "rectangle"
b = 300
h = 500
[bars.bottom]
material = "rebar"
area = 1000
depth = 450
[ultimate]
)";

std::vector<Problem> problems_in(std::string toml) {
  try {
    read_model(parse_source(std::move(toml)));
  } catch (const InputError& error) {
    return error.problems();
  }
  return {};
}

/// `pattern` for each number below `count`.
std::string repeated(std::string_view pattern, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

TEST_CASE("input: a model gives the same strength however it is typed") {
  // The parabola and rectangle have a mean stress of 17/21 fc, which acts at 99/238 of their depth.
  const double depth = 400e3 / (17.0 / 21 * 30 * 300);
  const double strength = 400e3 * (450 - 99.0 / 238 * depth);
  const std::pair<const char*, const char*> typings[] = {
      {"fc = 30", "fc = \"30 N/mm²\""},
      {"fc = 30", "fc = '３０Ｎ／ｍｍ２'"},
      {"fc = 30", "ｆｃ　＝　３０　＃ 設計基準強度"},
      {"fc = 30", "fc\u00A0=\u200B 30"},
      {"\"bilinear\"", "＂Bilinear＂"},
      {"\"bilinear\"", "\"BILINEAR＂"},
      {"[bars.bottom]", "［bars．\"下端\"］"},
      {"[materials.concrete]", "\uFEFF[materials.concrete]"},
      {"[materials.concrete]", "```toml\n[materials.concrete]"},
      {"[materials.concrete]", "title = '''\n[a = \"é\n''''\n[materials.concrete]"},
      {"[materials.concrete]", "title = \"\\\"é\\\\\" # \"é\n[materials.concrete]"}};
  for (const auto& typing : typings) {
    CAPTURE(std::string(typing.second));
    const Tree results = run_text(replaced(kTypedBeam, typing.first, typing.second));
    CHECK(results.number("ultimate.moment") == near(strength, 1e-7));
    CHECK(results.texts("warnings").empty());
  }
  CHECK(run_text("title = \"Ｇ１\"\n" + kTypedBeam).text("title") == "Ｇ１");
}

TEST_CASE("input: a line that is not TOML gets advice that fits it") {
  const std::pair<const char*, const char*> mistakes[] = {
      {"fc = 30 N/mm²", "go in quotes: \"30 N/mm²\""},
      {"fc = 30 MPa", "go in quotes: \"30 MPa\""},
      {"fc = 30,5", "no commas"},
      {"fc = .5", "a digit on each side of its point, and no leading zero"},
      {"fc = “30”", "straight quotes (\")"},
      {"[bars.うえ]", "goes in quotes, as in [bars.\"下端\"]"},
      {"law = 30", "'law'"}};
  for (const auto& mistake : mistakes) {
    const std::string refusal = refusal_of(replaced(kTypedBeam, "fc = 30", mistake.first));
    CAPTURE(refusal);
    CHECK(refusal.starts_with("model.toml:3: not valid TOML"));
    CHECK(refusal.ends_with(mistake.second));
  }
  CHECK(has(refusal_of("title = \"a\\u0000\"\n" + kTypedBeam), "1: title: must not hold"));
}

TEST_CASE("input: all mistakes come at once, in the order of their lines") {
  const auto lines_refused = [](const char* fc, const char* fy, const char* depth) {
    std::vector<int> lines;
    const std::string model = replaced(replaced(kTypedBeam, "fc = 30", fc), "fy = 400", fy);
    for (const Problem& problem : problems_in(replaced(model, "depth = 450", depth))) {
      lines.push_back(problem.line);
    }
    return lines;
  };
  CHECK((lines_refused("fc = 30 MPa", "fy = 400 N/mm²", "depth = 4,5") == std::vector{3, 6, 15}));
  CHECK((lines_refused("fc = -30", "fy = '400 mm'", "depth = true") == std::vector{3, 6, 15}));

  for (const char* line : {"key{} = 1\n", "key{} = 1 m\n", "key{} = é\n"}) {
    const std::vector<Problem> problems = problems_in(kTypedBeam + repeated(line, 300));
    REQUIRE(problems.size() == kMostProblems + 1);
    CHECK(has(problems.back().cause, "more mistakes"));
  }
}

TEST_CASE("input: a slip of units gets a warning that names the key") {
  struct Slip {
    const char* right;
    const char* wrong;
    const char* key;
  };
  const char* const sizes = "\"rectangle\"\nb = 300\nh = 500";
  const char* const bar = "\"bilinear\"\nfy = 400";
  for (const Slip& slip : std::initializer_list<Slip>{
           {"fc = 30", "fc = 30e6", "materials.concrete.fc"},
           {"fy = 400", "fy = 40\nE = 200e3", "materials.rebar.fy"},
           {"fy = 400", "fy = 400\nE = 2.1e6", "materials.rebar.E"},
           {"\"parabola-linear\"\nfc = 30", "'ec2-sargin'\nfck = 4", "materials.concrete.fck"},
           {"depth = 450", "depth = 0.45", "bars.bottom.depth"},
           {"depth = 450", "at = [[0, 0.05]]", "bars.bottom.at"},
           {sizes, "'T'\nb = 300\nh = 500\nbw = 200\ntf = 0.15", "regions.web.tf"},
           {bar, "'points'\nstrain = [0, 2, 50]\nstress = [0, 400, 400]", "materials.rebar.strain"},
           {"[ultimate]", "[ultimate]\ncompression = 800", "ultimate.compression"},
           {"[ultimate]", "[state]\nmoment_y = 50", "state.moment_y"}}) {
    CAPTURE(std::string(slip.wrong));
    const Model model = read_model(parse_source(replaced(kTypedBeam, slip.right, slip.wrong)));
    REQUIRE(model.warnings.size() == 1);
    CHECK(model.warnings[0].key == slip.key);
    CHECK(has(model.warnings[0].cause, "check its unit"));
  }
  CHECK(read_model(parse_source(kTypedBeam + "compression = '0.8 kN'")).warnings.empty());
}

TEST_CASE("input: hoops take a bar's size") {
  const std::string core = R"([materials.core]
law = "mander"
fc = 30
hoops = { type = "spiral", size = "d13", spacing = 80, fy = 345, core_diameter = 400 }
)";
  // 4 A / (s d), with the 126.7 mm2 of JIS G 3112.
  CHECK(run_text(core + kTypedBeam).number("inputs.materials.core.rho_s") ==
        near(4 * 126.7 / (80 * 400)));
}

TEST_CASE("input: past a limit, a model is refused with that limit") {
  const std::string polygon = "material = 'concrete'\nshape = 'polygon'\noutline = ";
  const std::string comb = polygon + "[" + repeated("[{0}, {0}.0e0], ", 50001) + "[-1, 9e4]]\n";
  const std::string row = "material = 'rebar'\narea = 2\nrow = {{ from = [0, 9], to = [0, 99] }}\n";
  const std::string groups = repeated("[bars.b{}]\ncount = 1\n" + row, 100);
  const std::pair<std::string, const char*> excesses[] = {
      {"#" + std::string(kMostModelBytes, ' '), "8388608 bytes"},
      {"a" + repeated(".a", 100000) + " = 1", "32 levels"},
      {"[a" + repeated(" . 'a'", 100000) + "]", "32 levels"},
      {"a = " + repeated("[\n", 100000), "32 levels"},
      {"a = " + repeated("{{a.a.a=", 12) + "1" + std::string(12, '}'), "32 levels"},
      {repeated("[[t{}]]\n", 50001), "50000 keys"},
      {"a = [" + repeated("1,", 1000001) + "]", "1000000 values"},
      {"[bars." + std::string(257, 'x') + "]", "256 bytes"},
      {repeated("[bars.b{}]\n", 2001), "2000 tables"},
      {repeated("[regions.r{}]\n", 501), "500 tables"},
      {"[regions.a]\n" + polygon + "[" + repeated("[{}, 0],", 100001) + "]", "100000 items"},
      {"[regions.a]\n" + comb + "[regions.b]\n" + comb, "100000 vertices"},
      {"[regions.a]\n" + polygon + "[[0, 0]]\nholes = [" + repeated("[[{}, 0]],", 1001) + "]",
       "more than 1000"},
      {repeated("[bars.b{}]\ncount = 60000\n" + row, 1000), "100000 bars"},
      {"[section]\nlayers = 20001", "to 20000"},
      {"[moment_curvature]\npoints = 100001", "to 100000"},
      {groups + "[moment_curvature]\npoints = 100000", "limit of 10000000"},
      {groups + "[cyclic]\ncurvatures = [1e-6]\nsteps = 100000", "limit of 10000000"}};
  for (const auto& excess : excesses) {
    CAPTURE(std::string(excess.second));
    const std::vector<Problem> problems = problems_in(kTypedBeam + excess.first);
    REQUIRE(problems.size() == 1);
    CHECK(has(problems[0].cause, excess.second));
  }
  // Marks within texts and comments count for nothing.
  const std::string marks = repeated("[{{.", 100);
  CHECK(problems_in("title = '" + marks + "' # " + marks + "\n" + kTypedBeam).empty());
}

}  // namespace
}  // namespace mphi::test
