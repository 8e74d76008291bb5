// Shear at a place of a beam and along it, against statics and the formulas by hand.

#include <algorithm>
#include <cmath>
#include <string>

#include "mphi/engine/report/report.hpp"
#include "support/models.hpp"
#include "support/near.hpp"

namespace mphi {
namespace {

using test::has;
using test::near;
using test::refusal_of;
using test::replaced;
using test::run_text;

const std::string kGirder = R"(
[materials]
concrete = { law = "parabola-linear", fc = 36, E = 32000 }
rebar = { law = "bilinear", fy = 400 }
strand = { law = "mattock", fpy = 1670, fpu = 1860, E = 195000 }
[regions.web]
material = "concrete"
shape = "rectangle"
b = 300
h = 900
)";
const std::string kStrands = "[tendons.main]\nmaterial = 'strand'\narea = 1000\nfpe = 1100\n";
const std::string kParabola = kStrands + "depth = 760\nprofile = 'parabolic'\nend_depth = 450\n";
const std::string kUniform = "[beam]\nspan = 15000\nuniform = true\nself_weight = 6.5\n";
const std::string kWebSteel = "stirrups = { area = 100, spacing = 300, fy = 400 }\n";
constexpr double kModulus = 300 * 900 * 900 / 6.0;

std::string bars_at(int depth, int area = 2000) {
  return "[bars.at" + std::to_string(depth) +
         "]\nmaterial = 'rebar'\narea = " + std::to_string(area) +
         "\ndepth = " + std::to_string(depth) + "\n";
}

/// kParabola under kUniform, in the left half.
struct Draped {
  double x;
  double depth = 760 - 310 * std::pow(1 - x / 7500, 2);
  double vp = 1.1e6 * std::sin(std::atan(620.0 / 7500 * (1 - x / 7500)));
  double dead_shear = 6.5 * (7500 - x);
  double lever = x * (15000 - x) / 2;

  [[nodiscard]] double aci() const {
    const double web = 300 * std::max(depth, 720.0);
    const double mcre = kModulus * (3 + 1.1e6 / 270000) + 1.1e6 * (depth - 450) - 6.5 * lever;
    const double vci = std::max(0.3 * web + dead_shear + mcre * (7500 - x) / lever, 1.02 * web);
    const double vcw = (1.74 + 0.3 * 1.1e6 / 270000) * web + vp;
    return std::min(vci, vcw) + 400.0 / 900 * web;
  }
  [[nodiscard]] double load_for(double shear) const {
    return (shear - dead_shear) / (0.5 - x / 15000);
  }
};

TEST_CASE("shear: the code methods' d counts bonded tendons, and the papers' does not") {
  const std::string model = kGirder + bars_at(850, 142) + kStrands + "depth = 600\n";
  const std::string shear = "[shear]\nshear_span = 3000\n" + kWebSteel;
  const double d = (142 * 850 + 1000 * 600) / 1142.0;
  const Tree results = run_text(model + shear);
  for (const char* method : {"ec2", "jsce", "aci318", "jsce-web-crushing", "aci-upper-limit"}) {
    CHECK(results.at("checks").at(method).number("inputs.d") == near(d));
  }
  CHECK(results.number("checks.ec2.terms.vrd_s") == near(100.0 / 300 * 400 * 0.9 * d * 2.5));
  CHECK(results.number("checks.ec2.terms.rho_l") == near(1142 / (300 * d)));
  CHECK(results.number("checks.placas.inputs.d") == near(850));
  CHECK(results.number("shear.d_with_tendons") == near(d));
  CHECK(run_text(model + shear + "d = 800").number("checks.ec2.inputs.d") == 800);
  CHECK(run_text(model + "bonded = false\nrule = 'ec2'\n" + shear).number("checks.ec2.inputs.d") ==
        near(850));
}

TEST_CASE("shear: a place has its own tendon depth, slope and M/V") {
  const std::string model = kGirder + kParabola + kUniform + "[shear]\n" + kWebSteel;
  for (const double x : {500, 2000, 3000, 6000}) {
    for (const double position : {x, 15000 - x}) {
      INFO(position);
      const Draped hand{x};
      const Tree results = run_text(model + "position = " + std::to_string(position));
      const Tree& checks = results.at("checks");
      CHECK(checks.number("aci318.capacity") == near(hand.aci(), 1e-6));
      CHECK(checks.number("aci318.load") == near(hand.load_for(hand.aci()), 1e-6));
      CHECK(checks.number("ec2.inputs.d") == near(hand.depth));
      CHECK(checks.number("ec2.load") ==
            near(hand.load_for(checks.number("ec2.capacity") + hand.vp), 1e-6));
      CHECK(checks.number("jsce.inputs.decompression_moment") ==
            near(1.1e6 * (hand.depth - 450 + 150)));
      CHECK(checks.find("aci318.span") == nullptr);

      const std::string straight = kStrands + "depth = " + std::to_string(hand.depth) + "\n";
      const Tree section = run_text(kGirder + straight + "[ultimate]");
      CHECK(checks.number("jsce.inputs.ultimate_moment") ==
            near(section.number("ultimate.moment"), 0.08));
    }
  }
  const Tree given = run_text(model + "position = 500\nvertical_prestress = 0\nshear_span = 900");
  CHECK(given.number("checks.aci318.inputs.vertical_prestress") == 0);
  CHECK(given.number("checks.aci318.inputs.shear_span") == 900);
}

TEST_CASE("shear: along the member, the place that fails first is that of a fine scan") {
  const std::string model =
      kGirder + kParabola + kUniform + "[shear]\nmethods = 'aci318'\n" + kWebSteel;
  double least = kInfinity;
  double where = 0;
  double design_ratio = kInfinity;
  for (double x = 450; x < 7500; ++x) {
    const Draped hand{x};
    design_ratio = std::min(design_ratio, hand.aci() / (4e5 * (1 - x / 7500)));
    if (hand.load_for(hand.aci()) >= least) continue;
    least = hand.load_for(hand.aci());
    where = x;
  }
  const Tree results = run_text(model + "design_shear = 4e5");
  const Tree& check = results.at("checks.aci318");
  CHECK(check.number("load") == near(least, 5e-4));
  CHECK(std::min(check.number("position"), 15000 - check.number("position")) == near(where, 0.005));
  CHECK(check.number("design_ratio") == near(design_ratio, 1e-3));
  const std::vector<double>& positions = check.numbers("span.position");
  CHECK(positions.front() == near(450));
  CHECK(positions.back() == near(14550));
  CHECK(std::ranges::is_sorted(positions));
  const double peak = results.number("beam.events.peak.load");
  CHECK(check.numbers("span.capacity").front() == near(Draped{450}.aci(), 1e-6));
  CHECK(check.numbers("span.demand").front() == near((peak / 15000 + 6.5) * 7050, 1e-6));
  CHECK(has(html_report(results), "capacity ÷ demand"));
}

TEST_CASE("shear: each code starts at its own distance from a support") {
  const std::string model = kGirder + bars_at(800) + kUniform + "[shear]\n" + kWebSteel;
  const Tree results = run_text(model);
  for (const auto& [method, offset] : {std::pair{"aci318", 800},
                                       {"ec2", 800},
                                       {"jsce", 450},
                                       {"arakawa-min", 0},
                                       {"ec2-1992-web-crushing", 0}}) {
    const std::string name = method;  // Clang 14 cannot capture a binding
    INFO(name);
    CHECK(std::abs(results.at("checks").at(method).number("position") - offset) < 1e-6);
  }
  // A load nearer than that must not escape the check, nor must a deep beam.
  const Tree near_support = run_text(replaced(model, "uniform = true", "point_loads = [14700]"));
  CHECK(near_support.number("checks.ec2.load") ==
        near((near_support.number("checks.ec2.capacity") - 6.5 * 7500) / 0.98));
  CHECK(run_text(replaced(model, "15000", "1500")).number("checks.ec2.position") == near(375));
}

TEST_CASE("shear: a sheath takes away bond, and at an end the prestress too") {
  const std::string second = replaced(kStrands, "main", "sheathed") + "depth = 600\n";
  const auto inputs_at = [&](const char* sheaths, const char* position) {
    const Tree results =
        run_text(kGirder + bars_at(60) + replaced(kStrands, "1000", "500") + "depth = 700\n" +
                 second + sheaths + kUniform + "[shear]\nmethods = 'ec2'\n" + position);
    return results.at("checks.ec2.inputs");
  };
  const char* const at_ends = "sheathed = [[0, 2000], [13000, 15000]]\n";
  CHECK(inputs_at(at_ends, "position = 1000").number("prestress") == near(550e3));
  CHECK(inputs_at(at_ends, "position = 14000").number("d") == near(700));
  CHECK(inputs_at(at_ends, "position = 3000").number("prestress") == near(1650e3));
  CHECK(inputs_at(at_ends, "position = 3000").number("d") == near(1900 / 3.0));
  const Tree inside = inputs_at("sheathed = [[2000, 13000]]\n", "position = 3000");
  CHECK(inside.number("prestress") == near(1650e3));
  CHECK(inside.number("d") == near(700));
}

TEST_CASE("shear: a pretensioned tendon has shortened as the concrete at that place has") {
  std::string model = kGirder + replaced(kStrands, "fpe", "fp0") + "depth = 700\n" + kUniform;
  model = replaced(model, R"("parabola-linear", fc = 36)", "'elastic'");
  model = replaced(model, R"("mattock", fpy = 1670, fpu = 1860)", "'bilinear', fy = 1600");
  const Tree results = run_text(model + "[shear]\nmethods = 'ec2'\nfc = 36\nposition = 1000");
  const double inertia = kModulus * 450;
  const double stress = (1100 + 195.0 / 32 * 6.5 * 7e6 * 250 / inertia) /
                        (1 + 195.0 / 32 * 1000 * (1 / 270000.0 + 250 * 250 / inertia));
  // It is interpolated between the beam's stations.
  CHECK(results.number("checks.ec2.inputs.prestress") == near(1000 * stress, 1e-4));
}

TEST_CASE("shear: a hogging place counts the steel and the slope that serve it") {
  const std::string antisymmetric = kGirder + bars_at(100, 3000) + bars_at(850) +
                                    "[beam]\nsupport = 'antisymmetric'\nspan = 6000\n[shear]\n";
  const Tree left = run_text(antisymmetric + "position = 1000");
  CHECK(left.text("shear.direction") == "hogging");
  CHECK(left.number("checks.jsce.inputs.d") == near(800));
  CHECK(left.number("checks.jsce.inputs.bar_area") == near(3000));
  CHECK(run_text(antisymmetric + "position = 5000").number("checks.jsce.inputs.d") == near(850));

  const Tree cantilever = run_text(
      kGirder + kStrands + "depth = 200\nprofile = 'harped'\nend_depth = 440\n" +
      "[beam]\nsupport = 'cantilever'\nspan = 6000\npoint_loads = [6000]\nself_weight = 5\n"
      "[shear]\nposition = 2000");
  const Tree& inputs = cantilever.at("checks.aci318.inputs");
  CHECK(inputs.number("dp") == near(620));
  CHECK(inputs.number("shear_span") == near(4000));
  CHECK(inputs.number("dead_moment") == near(5 * 4000 * 2000));
  CHECK(inputs.number("vertical_prestress") == near(1.1e6 * std::sin(std::atan(0.04)), 1e-6));
}

TEST_CASE("shear: a tendon that slopes against the shear adds to it") {
  // Between the load and midspan the tendon still descends, though the shear has turned.
  const Tree results = run_text(
      kGirder + kParabola + "[beam]\nspan = 15000\npoint_loads = [4000]\n[shear]\nposition = 5000");
  CHECK(results.number("checks.ec2.vertical_prestress") == near(-Draped{5000}.vp, 1e-6));
}

TEST_CASE("shear: a tendon above mid-depth at the support is still checked there") {
  const Tree results = run_text(kGirder + replaced(kParabola, "450", "380") + kUniform +
                                "[shear]\nmethods = 'ec2'\nposition = 0\n" + kWebSteel);
  CHECK(results.number("checks.ec2.inputs.d") == near(380));
  CHECK(results.number("checks.ec2.terms.rho_l") == near(1000.0 / (300 * 380)));
  CHECK(has(summary(results), "that of the deepest"));
}

TEST_CASE("shear: a place that a formula cannot take warns, and is not refused") {
  // The tendon passes above the opening, so the range c = d - h/2 is empty.
  const Tree results = run_text(
      kGirder + replaced(kParabola, "450", "320") + kUniform +
      "[shear.opening]\ndiameter = 100\nposition = 100\nbars = [{ area = 200, fy = 400 }]");
  CHECK(results.number("checks.hirosawa.inputs.d") == near(760, 1e-3));
  CHECK(has(results.texts("checks.hirosawa.warnings").back(), "could not be checked at 100 mm"));
}

TEST_CASE("shear: an opening has the shear span in which it lies") {
  const std::string opening = "[shear]\nmethods = 'hirosawa'\nopening.diameter = 200\n";
  const auto span_at = [&](const std::string& beam, const char* position) {
    return run_text(kGirder + bars_at(100) + bars_at(800) + beam + opening + position)
        .number("checks.hirosawa.inputs.shear_span");
  };
  const std::string off_centre = "[beam]\nspan = 3600\npoint_loads = [1200]\n";
  CHECK(span_at(off_centre, "opening.position = 600") == near(1200));
  CHECK(span_at(off_centre, "opening.position = 3000") == near(2400));
  // Maruta's openings were where the moment is zero, and his a is half the span.
  CHECK(span_at("[beam]\nsupport = 'antisymmetric'\nspan = 3000\n", "opening.position = 1500") ==
        near(1500));
  CHECK(span_at(kUniform, "opening.position = 4500") == near(4500 * 10500 / 2.0 / 3100));
}

TEST_CASE("shear: bars do not cross a joint") {
  const std::string model =
      kGirder + bars_at(850, 400) + kStrands + "depth = 600\n" + kUniform +
      "joints = [5000]\n[shear]\nopening = { diameter = 200, position = 2000 }\n";
  const Tree results = run_text(model + "position = 5000");
  CHECK(results.number("checks.ec2.inputs.d") == near(600));
  CHECK(results.number("checks.ec2.terms.rho_l") == near(1000.0 / (300 * 600)));
  CHECK(results.number("checks.hirosawa.terms.pt") == near(1000.0 / (300 * 850)));
}

TEST_CASE("shear: EC2 lets a prestressed web carry more until bending cracks it") {
  const std::string model =
      kGirder + kStrands + "depth = 600\n" + kUniform + "[shear]\nposition = ";
  const double fctd = 0.7 * 0.3 * std::pow(36, 2.0 / 3);
  const double mean = 1.1e6 / 270000;
  const auto capacity = [&](const char* x) {
    return run_text(model + x).number("checks.ec2.capacity");
  };
  CHECK(capacity("500") == near(600 * 300 * std::sqrt(fctd * (fctd + mean))));
  const Draped statics{1200};
  const double cracking = kModulus * (fctd + mean) + 1.1e6 * 150;
  CHECK(capacity("1200") == near(cracking * 6300 / statics.lever));
  const double k = 1 + std::sqrt(1 / 3.0);
  CHECK(capacity("5000") == near((0.18 * k * std::cbrt(36 / 1.8) + 0.15 * mean) * 180000));

  const Tree round = run_text(
      replaced(model, "\"rectangle\"\nb = 300\nh = 900", "'circle'\ndiameter = 900") + "500");
  CHECK(round.number("checks.ec2.inputs.first_moment") == near(std::pow(900, 3) / 12, 1e-4));
}

TEST_CASE("shear: a code limits the default methods to its family") {
  const std::string model = kGirder + bars_at(800) + "[shear]\nshear_span = 3000\n" + kWebSteel;
  for (const auto& [code, expected] :
       {std::pair{"aci318", "aci318 aci-upper-limit "},
        {"ec2", "ec2 ec2-1992-web-crushing "},
        {"jsce", "jsce jsce-web-crushing "},
        {"aij", "arakawa-min arakawa-mean aij-flexure simple-flexure "}}) {
    const Tree results = run_text(model + "code = '" + code + "'");
    std::string names;
    for (const Tree::Entry& check : results.at("checks").children()) names += check.name + " ";
    CHECK(names == expected);
    CHECK(names.starts_with(results.text("shear.verdict.method")));
  }
  CHECK(has(refusal_of(model + "code = 'bs8110'"), "shear.code"));
}

TEST_CASE("shear: web steel with an area of 0 is absent, and its methods are skipped") {
  const std::string model =
      kGirder + bars_at(800) + "[shear]\nshear_span = 3000\nmethods = ['ec2', 'placas']\n";
  const Tree row = run(read_model(parse_source(model), Detail::scalars));
  CHECK(row.text("shear.skipped.placas") == "stirrups is missing");
  for (const char* none : {"stirrups.area = 0", "stirrups = { area = 0, spacing = 0, fy = 0 }"}) {
    const Tree results = run_text(model + none);
    CHECK(results.number("checks.ec2.capacity") == near(0.18 * 1.5 * std::cbrt(30) * 240000));
    CHECK(results.text("shear.skipped.placas") == "stirrups is missing");
  }
  CHECK(has(refusal_of(model + "stirrups.area = -1"), "shear.stirrups.area: must not be negative"));
  const Tree unplated =
      run_text(replaced(model, "'placas'", "'hirosawa', 'steel-plate'") +
               "opening = { diameter = 200, bars = [{ area = 0 }], plate.anchor_area = 0 }");
  CHECK(unplated.number("checks.hirosawa.terms.bars") == 0);
  CHECK(unplated.text("shear.skipped.steel-plate") == "opening.plate is missing");
  const Tree solid = run_text(replaced(model, "'placas'", "'hirosawa'") +
                              "opening = { diameter = 0, bars = [{ area = 63, fy = 400 }] }");
  CHECK(solid.text("checks.hirosawa.mode") == "shear");
}

}  // namespace
}  // namespace mphi
