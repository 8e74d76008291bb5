// [shear] in a model: the values that it takes from the section and the beam, and its verdict.

#include <algorithm>
#include <cmath>
#include <string>

#include "mphi/engine/batch/validate.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

namespace mphi {
namespace {

using test::has;
using test::near;
using test::refusal_of;
using test::replaced;
using test::run_file;
using test::run_text;

const std::string kSection = R"(
[materials]
concrete = { law = "parabola-linear", fc = 25 }
rebar = { law = "bilinear", fy = 400 }
strand = { law = "mattock", fpy = 1600, fpu = 1860, E = 195000 }
[regions.web]
material = "concrete"
shape = "rectangle"
b = 300
h = 600
[bars.bottom]
material = "rebar"
area = 500
count = 3
depth = 540
)";
const std::string kTendon = "[tendons.main]\nmaterial = 'strand'\narea = 400\ndepth = 450\n";
const std::string kBeam = "[beam]\nspan = 6000\npoint_loads = [1500]\nself_weight = 4\n";

// The parabola and its plateau give a force of 17/21 b x fc at 99/238 x.
constexpr double kStrength = 600e3 * (540 - 99.0 / 238 * 600e3 / (17.0 / 21 * 300 * 25));
// ACI's Vc for kSection without stirrups.
const double kAciShear =
    0.66 * std::sqrt(2 / (1 + 0.004 * 540)) * std::cbrt(1500.0 / (300 * 540)) * 5 * 300 * 540;

bool warns(const Tree& results, const char* part) {
  return std::ranges::any_of(results.texts("warnings"),
                             [&](const std::string& warning) { return has(warning, part); });
}

std::string methods_of(const std::string& model) {
  const Tree results = run_text(model);
  std::string names;
  for (const Tree::Entry& check : results.at("checks").children()) names += check.name + " ";
  return names;
}

TEST_CASE("shear: the verdict compares with the fibre moment over the shear span") {
  const std::string model = kSection + "[shear]\nmethods = ['aci318', 'simple-flexure']\n";
  const Tree results = run_text(model + "shear_span = 1500\ndesign_shear = '50 kN'");
  CHECK(results.number("shear.flexure.shear") == near(kStrength / 1500, 1e-6));
  CHECK(results.text("shear.verdict.mode") == "shear");
  CHECK(results.number("shear.verdict.ratio") == near(kAciShear * 1500 / kStrength, 1e-6));
  CHECK(results.number("shear.design.ratio") == near(kAciShear / 50e3));
  CHECK(results.number("checks.simple-flexure.ratio") == near(0.9 * 600e3 * 540 / kStrength, 1e-6));
  CHECK(has(summary(results), "Verdict: it fails in shear first. aci318"));

  const Tree slender = run_text(model + "shear_span = 6000\ndesign_shear = '60 kN'");
  CHECK(slender.text("shear.verdict.mode") == "flexure");
  CHECK(slender.text("shear.design.mode") == "flexure");
  CHECK(slender.number("shear.design.ratio") == near(kStrength / 6000 / 60e3, 1e-6));
  CHECK(has(summary(slender), "NOT carried"));
  CHECK(
      run_text(model + "shear_span = 1500\nultimate_moment = 3e7").number("shear.verdict.ratio") ==
      near(kAciShear / 20e3));
}

TEST_CASE("shear: the lowest rival decides, unless one is chosen or extended") {
  const std::string model = kSection + "[shear]\nshear_span = 2500\n";
  const Tree results = run_text(model + "methods = ['arakawa-mean', 'aci318', 'ec2']");
  CHECK(results.text("shear.verdict.method") == "aci318");
  CHECK(results.text("shear.verdict.mode") == "shear");
  CHECK(has(summary(results), "would differ by arakawa-mean, ec2."));
  const Tree chosen = run_text(model + "methods = ['aci318']\nverdict_methods = ['ec2']");
  CHECK(chosen.text("shear.verdict.method") == "ec2");
  CHECK(chosen.text("shear.verdict.mode") == "flexure");

  // Cracking comes at less than half the strength, and must not decide.
  const Tree opening = run_file("examples/shear-opening.toml");
  CHECK(opening.text("shear.verdict.mode") == "opening");
  CHECK(opening.text("shear.verdict.method") == "hirosawa-prestressed");
  CHECK(opening.number("shear.cracking.capacity") == near(124e3, 0.012));
  CHECK(opening.number("shear.long_term.capacity") == near(140e3, 0.012));
  CHECK(opening.number("beam.shear_failure.load") == near(263e3, 0.03));
  CHECK(opening.number("checks.hirosawa.inputs.opening.bars.1.fy") == 910);
  CHECK(opening.find("checks.tsumura.ratio") == nullptr);
}

TEST_CASE("shear: without methods, those that apply run") {
  const std::string shear = "[shear]\nshear_span = 2000\n";
  CHECK(methods_of(kSection + shear) ==
        "arakawa-min arakawa-mean jsce aci318 ec2 aij-flexure simple-flexure ");
  CHECK(methods_of(kSection + kTendon + "fpe = 1000\n" + shear +
                   "stirrups = { area = 142, spacing = 200, fy = 345 }\nopening.diameter = 150") ==
        "tsumura tsumura-prestressed aij-allowable aij-allowable-prestressed hirosawa "
        "hirosawa-prestressed aij-pc jsce aci318 ec2 placas jsce-web-crushing "
        "ec2-1992-web-crushing aci-upper-limit aij-flexure ");
  const Tree deep = run_text(kSection + "[shear]\nshear_span = 800");
  CHECK(deep.find("checks.strut-tie-arch") != nullptr);
  CHECK(deep.find("shear.modes.deep-beam") == nullptr);
  CHECK(warns(deep, "arch action"));
}

TEST_CASE("shear: the checks stand where there can be no verdict") {
  const Tree spanless = run_text(kSection + "[shear]");
  CHECK(spanless.number("checks.aci318.capacity") == near(kAciShear));
  CHECK(spanless.text("shear.skipped.arakawa-min") == "shear_span is missing");
  CHECK(has(summary(spanless), "No verdict on shear: there is no shear_span"));

  std::string elastic = replaced(kSection, R"("parabola-linear", fc = 25)", "'elastic', E = 25000");
  elastic = replaced(elastic, R"("bilinear", fy = 400)", "'elastic', E = 200000");
  for (const std::string& member : {elastic, elastic + kBeam}) {
    const Tree results = run_text(member + "[shear]\nfc = 25\nshear_span = 2000");
    CHECK(results.number("checks.aci318.capacity") == near(kAciShear));
    CHECK(results.find("shear.verdict") == nullptr);
    CHECK(has(results.text("shear.no_verdict"), "limit strain"));
  }
  const Tree unchecked =
      run_text(kSection + "[shear]\nmethods = 'ec2'\nshear_span = 6000\nopening.diameter = 150");
  CHECK(warns(unchecked, "leaves out failure at the opening"));
}

TEST_CASE("shear: a flanged section gives its web, and the steel that bending stretches") {
  const std::string model =
      replaced(kSection, "\"rectangle\"\nb = 300", "'T'\nb = 900\nbw = 300\ntf = 100") + R"(
[bars.second]
material = "rebar"
at = [[-50, 120], [50, 120]]
area = 250
[bars.top]
material = "rebar"
area = 700
depth = 50
)" + kTendon +
      "fpe = 1000\n[shear]\nshear_span = 2000\n";
  const Tree results = run_text(model);
  const double centroid = (180000.0 * 300 + 60000 * 50) / 240000;
  const double inertia = 300 * std::pow(600, 3) / 3 + 600 * 1e6 / 3 - 240000 * centroid * centroid;
  const Tree& checks = results.at("checks");
  CHECK(checks.number("jsce.inputs.b") == near(300));
  CHECK(checks.number("aij-pc.inputs.d") == near((1500 * 540 + 500 * 480) / 2000.0));
  CHECK(checks.number("jsce.inputs.d") == near((1500 * 540 + 500 * 480 + 400 * 450) / 2400.0));
  CHECK(checks.number("jsce.inputs.bar_area") == near(2000));
  CHECK(checks.number("jsce.inputs.decompression_moment") ==
        near(400e3 * (450 - centroid + inertia / (600 - centroid) / 240000)));
  CHECK(checks.number("aci318.inputs.yt") == near(600 - centroid));
  CHECK(checks.number("aij-flexure.inputs.flange_width") == near(900));
  CHECK(checks.number("aij-flexure.inputs.flange_thickness") == near(100));
  CHECK(checks.number("aij-flexure.inputs.tendons.0.fpy") == 1600);

  const Tree hogging = run_text(model + "direction = 'hogging'\nb = 250");
  CHECK(hogging.number("checks.jsce.inputs.b") == 250);
  CHECK(hogging.number("checks.jsce.inputs.d") == near(550));
  CHECK(hogging.number("checks.jsce.inputs.bar_area") == near(700));
  CHECK(hogging.number("checks.aci318.inputs.dp") == near(150));
  CHECK(hogging.number("checks.aci318.inputs.yt") == near(centroid));
}

TEST_CASE("shear: a pretensioned tendon counts after its elastic shortening") {
  std::string model = replaced(kSection, "count = 3", "count = 0");
  model = replaced(model, R"("parabola-linear", fc = 25)", "'elastic', E = 25000");
  model = replaced(model, R"("mattock", fpy = 1600, fpu = 1860)", "'bilinear', fy = 1600");
  const Tree results = run_text(model + kTendon + "fp0 = 1200\n[shear]\nmethods = 'ec2'\nfc = 40");
  const double loss = 195.0 / 25 * 400 * (1 / 180000.0 + 150.0 * 150 / 5.4e9);
  CHECK(results.number("checks.ec2.inputs.prestress") == near(400 * 1200 / (1 + loss), 1e-6));
  CHECK(results.number("shear.d") == near(450));
}

TEST_CASE("shear: a beam gives the shear span, and its curve is marked") {
  const std::string model = kSection + kBeam + "[shear]\nmethods = ['aci318']\n";
  const Tree results = run_text(model);
  // The left reaction is 3/4 of the load, and 12 kN of self-weight. ACI looks d from it.
  const double peak = (kStrength - 4 * 1500 * 4500 / 2.0) / 1125;
  const double load = (kAciShear - 12e3 + 4 * 540) / 0.75;
  CHECK(results.number("shear.shear_span") == near(1500));
  CHECK(results.number("shear.flexure.shear") == near(0.75 * peak + 12e3, 1e-5));
  CHECK(results.number("beam.shear_failure.load") == near(load));
  // Cracked and nearly elastic, with n = 8, the deflection at midspan is
  // P a (3 L^2 - 4 a^2)/(48 EI). The parabola adds up to 3 %.
  const double x = 40 * (std::sqrt(1 + 2 * 540 / 40.0) - 1);
  const double rigidity = 25000 * (100 * x * x * x + 12000 * (540 - x) * (540 - x));
  const double deflection = results.number("beam.shear_failure.deflection");
  CHECK(deflection == near(1.015 * load * 1500 * (108e6 - 9e6) / 48 / rigidity, 0.015));

  const Tree scalars = run(read_model(parse_source(model), Detail::scalars));
  CHECK(scalars.number("beam.shear_failure.deflection") == near(deflection));
  CHECK(scalars.find("checks.aci318.inputs") == nullptr);

  const Tree beyond = run_text(model + "position = 4000");
  CHECK(beyond.number("checks.aci318.load") == near((kAciShear - 4e3) / 0.25, 1e-6));
  CHECK(beyond.text("shear.verdict.mode") == "flexure");
  CHECK(beyond.find("beam.shear_failure") == nullptr);

  const Tree cantilever = run_text(replaced(kSection, "depth = 540", "depth = 60") +
                                   "[beam]\nsupport = 'cantilever'\nspan = 3000\nuniform = true\n"
                                   "[shear]");
  CHECK(cantilever.text("shear.direction") == "hogging");
  CHECK(cantilever.number("shear.shear_span") == near(1500));
  CHECK(cantilever.number("checks.aci318.load") == near(kAciShear * 3000 / (3000 - 540)));
}

TEST_CASE("shear: an opening carries the shear at its own position") {
  const std::string model = kSection + R"(
[beam]
span = 6000
point_loads = [1500, 4500]
[shear]
methods = ["hirosawa", "aci318"]
opening.diameter = 200
)";
  CHECK(run_text(model).text("shear.verdict.mode") == "opening");
  CHECK(run_text(model + "opening.position = 1550").text("shear.verdict.mode") == "opening");
  const Tree between = run_text(model + "opening.position = 3000");
  CHECK(between.text("shear.verdict.mode") == "shear");
  CHECK(between.number("checks.hirosawa.demand") == 0);
  CHECK(has(summary(between), "hirosawa"));
}

TEST_CASE("shear: bad input names its key and cause") {
  const std::string shear = "[shear]\nshear_span = 2000\n";
  const std::string plain = kSection + shear;
  const std::string draped = kSection + kTendon +
                             "fpe = 1000\nprofile = 'harped'\nend_depth = 250\n" + kBeam +
                             "[shear.opening]\ndiameter = 150\n";
  const std::pair<std::string, const char*> cases[] = {
      {plain + "methods = ['hirosava']", "did you mean hirosawa? Known here: tsumura, "},
      {plain + "methods = []", "shear.methods: is empty"},
      {plain + "verdict_methods = ['aij-flexure']", "takes only shear methods"},
      {plain + "methods = ['placas']", "shear.stirrups: is missing, and placas needs it"},
      {kSection + "[shear.opening]\ndiameter = 150", "shear.shear_span: is missing, and tsumura"},
      {plain + "direction = 'hogging'", "shear.d: is missing"},
      {plain + "gamma_c = 0.5", "shear.gamma_c: must be at least 1"},
      {plain + "opening.diameter = 380", "shear.opening.diameter: must be less than 0.606 h"},
      {plain + "opening.diameter = 470", "cuts bars.bottom, which leaves room for 454.8 mm"},
      {plain + "opening.diameter = 600", "must be less than the section's depth"},
      {plain + "opening = { diameter = 99, bars = [{ area = 9, fy = 345, angle = 135 }] }",
       "shear.opening.bars.0.angle: must be above 0"},
      {plain + "position = 100", "needs a [beam]"},
      {kSection + kTendon + "fpe = 1000\n" + shear + "opening.diameter = 290", "cuts tendons.main"},
      {kSection + kTendon + "fpe = 1000\nbonded = false\n" + shear, "add a [beam], or give"},
      {draped, "shear.opening.position: is missing"},
      {draped + "position = 800", "cuts tendons.main"},
      {draped + "position = 5950", "past an end"},
  };
  for (const auto& each : cases) {
    const std::string message = refusal_of(each.first);
    CHECK_MESSAGE(has(message, each.second), message);
  }
  CHECK(refusal_of(draped + "position = 3000") == "");
}

TEST_CASE("shear: the examples give their papers' figures") {
  const Tree plate = run_file("examples/shear-plate.toml");
  CHECK(plate.number("checks.hirosawa.capacity") == near(147.5e3, 0.005));
  CHECK(plate.number("shear.modes.shear.capacity") == near(223.3e3, 0.005));
  CHECK(plate.number("shear.verdict.capacity") == near(218.1e3, 0.005));
  const Tree web = run_file("examples/shear-web-crushing.toml");
  CHECK(web.text("shear.verdict.mode") == "web-crushing");
  CHECK(web.number("shear.verdict.capacity") == near(144.9e3 / 1.33, 0.005));
  const Tree deep = run_file("examples/shear-deep-beam.toml");
  CHECK(deep.number("checks.strut-tie-arch.terms.total_load") == near(8.915 * 9806.65, 0.005));
}

TEST_CASE("shear: the shipped tests agree with the papers' own statistics and ratios") {
  std::size_t specimens = 0;
  for (const Comparison& comparison : validate_shipped()) {
    if (!comparison.result.starts_with("checks.")) continue;
    specimens += comparison.all.count;
    if (comparison.result == "checks.steel-plate.capacity") {
      CHECK(comparison.all.count == 7);
      CHECK(std::abs(comparison.all.mean - 1.37) < 0.015);
      CHECK(std::abs(comparison.all.cov - 0.074) < 0.015);
    }
    for (const Specimen& specimen : comparison.specimens) {
      INFO(comparison.result << " " << specimen.name);
      const auto note = [&](std::size_t i) { return std::stod(specimen.notes.at(i).second); };
      if (comparison.dataset == "kobayashi-web-crushing") {
        const double paper = note(has(comparison.result, "placas") ? 2
                                  : has(comparison.result, "jsce") ? 3
                                                                   : 4);
        CHECK(std::abs(specimen.measured / specimen.calculated - paper) <= 0.01);
      } else if (specimen.name.starts_with("No.") && has(comparison.result, "tsumura")) {
        CHECK(specimen.calculated == near(1000 * note(0), 0.012));
      } else if (specimen.name.starts_with("No.") && !has(specimen.group, "unknown")) {
        CHECK(specimen.calculated == near(1000 * note(1), 0.03));
      }
    }
  }
  // Akahoshi; Kobayashi by three methods; Maruta's bonded and unbonded cracking and strength.
  CHECK(specimens == 8 + 3 * 17 + 2 * 19 + 5 + 7);
}

}  // namespace
}  // namespace mphi
