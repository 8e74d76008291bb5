// The closed-form methods against the columns that four papers calculated. Forces are in kN. The
// papers' figures were not available, so `inferred` holds inputs that their text and tables do not
// print. Where one was fitted to a calculated column, matching it tests the formula, not the input.

#include <cmath>
#include <iterator>
#include <string>

#include "mphi/engine/checks/flexure.hpp"
#include "mphi/engine/checks/openings.hpp"
#include "mphi/engine/checks/web_crushing.hpp"
#include "support/near.hpp"

namespace mphi::checks {
namespace {

using test::near;

double kilonewtons(const Result& result) { return result.capacity / 1000; }

// M. Maruta, Shizuoka Institute of Science and Technology,
// "プレストレストコンクリート円形開口梁の研究", 2021, tables 3 to 5. h = 500 and H = 167.
struct MarutaBeam {
  const char* name;
  struct {
    double b, a, fc, bar_area, fy, tendon_area, fpy;
  } printed;
  // The prestress is from Qsc4 - Qsc3. The bars and the cap were chosen to match Qsu1; the paper
  // mentions no cap.
  struct {
    double d, prestress, stirrup_area, stirrup_fy, diagonal_area, diagonal_fy, cap;
  } inferred;
};

constexpr MarutaBeam kMarutaBeams[] = {
    {"No.1", {300, 750, 24.8, 595.8, 380, 804.2, 1001}, {463, 396, 126.7, 399, 126.7, 910, 496}},
    {"No.2", {300, 750, 24.8, 595.8, 380, 804.2, 1001}, {463, 428, 126.7, 399, 0, 0, 496}},
    {"No.3", {300, 750, 24.8, 595.8, 380, 804.2, 1001}, {463, 428, 126.7, 910, 126.7, 910, 496}},
    {"No.4", {300, 750, 24.8, 595.8, 380, 804.2, 1001}, {463, 857, 126.7, 399, 126.7, 910, 496}},
    {"No.5", {300, 750, 37.2, 595.8, 380, 804.2, 1001}, {463, 461, 126.7, 399, 126.7, 910, 930}},
    {"No.6", {300, 750, 61.7, 595.8, 380, 804.2, 1001}, {463, 453, 126.7, 399, 126.7, 910, 1542}},
    {"No.7", {300, 750, 24.8, 595.8, 380, 804.2, 1001}, {463, 412, 126.7, 399, 126.7, 910, 496}},
    {"No.8", {300, 750, 26.9, 0, 0, 1018, 1001}, {463, 525, 126.7, 910, 126.7, 910, 538}},
    {"No.9", {300, 750, 26.9, 595.8, 380, 804.2, 1001}, {463, 461, 126.7, 399, 63.3, 910, 538}},
    {"No.10", {300, 750, 26.9, 595.8, 380, 804.2, 1001}, {463, 453, 126.7, 399, 126.7, 910, 538}},
    {"No.11", {300, 750, 29.4, 1146, 390, 804.2, 1182}, {460, 694, 285.3, 369, 198.0, 997, 588}},
    {"No.12", {300, 750, 40.3, 1146, 390, 804.2, 1182}, {460, 678, 285.3, 369, 198.0, 997, 1007}},
    {"No.13", {300, 750, 29.4, 1146, 390, 804.2, 1182}, {460, 637, 285.3, 933, 198.0, 997, 588}},
    {"No.14", {300, 750, 29.4, 1146, 390, 804.2, 1182}, {460, 629, 570.6, 369, 297.0, 997, 588}},
    {"No.15", {300, 1650, 29.4, 794.4, 424, 530.9, 990}, {463, 568, 253.4, 399, 126.7, 864, 588}},
    {"No.16", {180, 750, 61.0, 0, 0, 1018, 1157}, {463, 1253, 126.7, 399, 126.7, 864, 1525}},
    {"No.17", {300, 750, 29.4, 1146, 390, 804.2, 1182}, {460, 670, 285.3, 369, 99.0, 997, 588}},
    {"No.18", {300, 750, 40.3, 1146, 390, 804.2, 1182}, {460, 678, 285.3, 369, 198.0, 997, 1007}},
};

struct MarutaColumns {
  double qsc1, qsc2, qsc3, qsc4, qsu1, qsu2, qm;
};

constexpr MarutaColumns kMarutaCalculated[] = {
    {75, 124, 91, 140, 214, 263, 374},    // No.1
    {75, 128, 91, 144, 153, 205, 374},    // No.2
    {75, 128, 91, 144, 220, 273, 374},    // No.3
    {75, 181, 91, 197, 214, 320, 374},    // No.4
    {88, 145, 107, 164, 268, 325, 475},   // No.5
    {113, 169, 137, 193, 302, 359, 555},  // No.6
    {75, 126, 91, 142, 214, 264, 374},    // No.7
    {77, 143, 94, 159, 238, 304, 336},    // No.8
    {77, 135, 94, 151, 192, 250, 398},    // No.9
    {77, 134, 94, 150, 221, 277, 398},    // No.10
    {79, 163, 95, 180, 294, 379, 491},    // No.11
    {90, 172, 108, 191, 348, 431, 604},   // No.12
    {79, 156, 95, 173, 322, 399, 491},    // No.13
    {79, 156, 95, 172, 359, 436, 491},    // No.14
    {51, 97, 64, 110, 230, 277, 188},     // No.15
    {67, 222, 81, 236, 228, 384, 448},    // No.16
    {79, 160, 95, 177, 257, 338, 491},    // No.17
    {90, 172, 108, 191, 348, 431, 604},   // No.18
};
static_assert(std::size(kMarutaBeams) == 18 && std::size(kMarutaCalculated) == 18);

Input input_of(const MarutaBeam& beam) {
  const auto& printed = beam.printed;
  const auto& inferred = beam.inferred;
  Input input{.b = printed.b, .h = 500, .d = inferred.d, .shear_span = printed.a, .fc = printed.fc};
  input.bar_area = printed.bar_area;
  input.fy = printed.fy;
  input.prestress = 1000 * inferred.prestress;
  // The depths are assumed. Only their symmetry about mid-depth enters Qm.
  for (const double depth : {125, 375}) {
    input.tendons.push_back({.area = printed.tendon_area, .depth = depth, .fpy = printed.fpy});
  }
  input.opening = Opening{.diameter = 167};
  input.opening->bars.push_back({.area = inferred.stirrup_area, .fy = inferred.stirrup_fy});
  input.bar_stress_cap = inferred.cap;
  if (inferred.diagonal_area > 0) {
    input.opening->bars.push_back(
        {.area = inferred.diagonal_area, .fy = inferred.diagonal_fy, .angle = 45});
  }
  return input;
}

TEST_CASE("checks: Maruta No.1 to 18") {
  for (std::size_t i = 0; i < std::size(kMarutaBeams); ++i) {
    const MarutaBeam& beam = kMarutaBeams[i];
    const MarutaColumns& paper = kMarutaCalculated[i];
    INFO(std::string(beam.name));
    const Input input = input_of(beam);
    CHECK(kilonewtons(tsumura(input)) == near(paper.qsc1, 0.0125));  // No.15: 50.4 against 51
    CHECK(kilonewtons(tsumura_prestressed(input)) == near(paper.qsc2, 0.012));
    CHECK(kilonewtons(aij_allowable(input)) == near(paper.qsc3, 0.012));
    CHECK(kilonewtons(aij_allowable_prestressed(input)) == near(paper.qsc4, 0.012));
    CHECK(aij_flexure(input).capacity / beam.printed.a / 1000 == near(paper.qm, 0.003));
    // No.8 and No.16 have no bars, and their pt is that of the prestressing bar.
    const double tolerance = beam.printed.bar_area > 0 ? 0.03 : 0.01;
    CHECK(kilonewtons(hirosawa(input)) == near(paper.qsu1, tolerance));
    CHECK(kilonewtons(hirosawa_prestressed(input)) == near(paper.qsu2, tolerance));
  }
}

TEST_CASE("checks: Maruta No.16, whose cracking load the formula doubles, is warned of") {
  const Result result = tsumura_prestressed(input_of(kMarutaBeams[15]));
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].starts_with("heavy prestress"));
  CHECK(tsumura_prestressed(input_of(kMarutaBeams[0])).warnings.empty());
}

// H. Akahoshi, Okumura Corporation, "既存RC造建築物における有孔梁の鋼板補強工法", tables 1 and 2.
struct AkahoshiBeam {
  const char* name;
  struct {
    double fc, diameter, pw_percent, ps_percent, anchor_fy, measured;
  } printed;
  struct {
    double anchor_area, sin_phi;  // the thread's stress area, and a fit to QR
  } inferred;
  struct {
    double qsu, qsu0, qr, qsur;
  } paper;
};

constexpr AkahoshiBeam kAkahoshiBeams[] = {
    {"21/3N", {25.3, 150, 0.21, 0.12, 0, 163.5}, {0, 0}, {231.7, 133.6, 0, 0}},
    {"21/3a", {26.7, 150, 0.21, 0.12, 342, 220.7}, {20.1, 0.45}, {236.3, 135.7, 5.2, 140.9}},
    {"21/3", {23.0, 150, 0.21, 0.12, 307, 255.6}, {245, 0.525}, {223.3, 129.5, 66.3, 195.8}},
    {"21/3A", {22.5, 150, 0.21, 0.12, 307, 301.6}, {303, 0.525}, {221.7, 128.7, 81.5, 210.3}},
    {"15/3", {17.1, 150, 0.21, 0.12, 307, 201.5}, {157, 0.525}, {204.0, 120.5, 42.5, 163.0}},
    {"21/4", {23.0, 112.5, 0.21, 0.12, 307, 294.4}, {157, 0.525}, {223.3, 147.5, 70.6, 218.1}},
    {"21/4B", {22.9, 112.5, 0.21, 0.12, 307, 307.5}, {157, 0.525}, {223.0, 147.3, 70.9, 218.2}},
    {"21/4P", {23.2, 112.5, 0.94, 0.6, 307, 443.3}, {245, 0.525}, {322.4, 230.9, 110.6, 341.5}},
};

TEST_CASE("checks: Akahoshi's eight beams") {
  // Inferred: d from pt, and the stirrups' strength by a fit. Assumed: enough glue for the anchors
  // to govern.
  constexpr double kD = 400;
  constexpr double kStirrupFy = 470;
  constexpr double kBondedArea = 20000;
  double ratios = 0;
  for (const AkahoshiBeam& beam : kAkahoshiBeams) {
    INFO(std::string(beam.name));
    const auto& printed = beam.printed;
    Input input{.b = 300, .h = 450, .d = kD, .shear_span = 675, .fc = printed.fc};
    input.bar_area = 1432.5;
    input.form = Form::ku_kp;
    input.stirrups = Stirrups{.area = printed.pw_percent * 300, .spacing = 100, .fy = kStirrupFy};
    input.opening =
        Opening{.diameter = printed.diameter,
                .bars = {{.area = printed.ps_percent / 100 * 300 * (kD - 225), .fy = kStirrupFy}}};
    CHECK(kilonewtons(arakawa_min(input)) == near(beam.paper.qsu, 0.005));
    CHECK(kilonewtons(hirosawa(input)) == near(beam.paper.qsu0, 0.005));
    if (beam.inferred.anchor_area == 0) continue;  // the beam without plates

    input.opening->plate = Plate{.anchor_area = beam.inferred.anchor_area,
                                 .anchor_fy = printed.anchor_fy,
                                 .bonded_area = kBondedArea,
                                 .angle = std::asin(beam.inferred.sin_phi) * 45 / std::atan(1)};
    const Result plated = steel_plate(input);
    CHECK(plated.term("plates") / 1000 == near(beam.paper.qr, 0.007));
    CHECK(kilonewtons(plated) == near(beam.paper.qsur, 0.005));
    CHECK(plated.term("regained") == near(beam.paper.qsur / beam.paper.qsu, 0.005));
    const int of_stirrups = kStirrupFy > 25 * printed.fc ? 1 : 0;
    CHECK(plated.warnings.size() == of_stirrups + (beam.paper.qsur < beam.paper.qsu ? 1 : 0));
    ratios += printed.measured / kilonewtons(plated);
  }
  CHECK(ratios / 7 == near(1.37, 0.005));  // the paper's table 3
}

// Kobayashi, Watanabe and Niwa, Tokyo Institute of Technology,
// "RCはりの斜め圧縮破壊耐力評価に関する研究", table 2. The last three are measured over calculated.
struct KobayashiBeam {
  const char* name;
  double fc, rw_percent, spacing, measured, over_placas, over_jsce, over_ec2;
};

constexpr KobayashiBeam kKobayashiBeams[] = {
    {"N06", 32.0, 0.63, 160, 59.4, 0.97, 0.95, 0.87},
    {"N1", 33.4, 1, 160, 58.6, 0.88, 0.92, 0.83},
    {"N2", 35.8, 2, 80, 61.6, 0.77, 0.94, 0.83},
    {"N2AD40", 32, 2, 80, 68.1, 0.9, 1.09, 0.99},
    {"N2AD45", 34.9, 2, 80, 67, 0.84, 1.03, 0.92},
    {"N3", 35, 2.9, 55, 61.7, 0.69, 0.95, 0.85},
    {"H2", 73.8, 2, 80, 114.5, 0.99, 1.21, 0.78},
    {"H3", 61.5, 2.9, 55, 107.8, 0.91, 1.25, 0.89},
    {"UH2", 102.4, 2, 90, 137, 1.01, 1.23, 0.68},
    {"UH2phi7", 109.5, 2, 50, 168.5, 1.2, 1.46, 0.78},
    {"UH2phi13", 114.7, 2, 160, 96.6, 0.67, 0.82, 0.43},
    {"UH2AD35", 109.6, 2, 90, 122.7, 0.88, 1.07, 0.57},
    {"UH2AD40", 104.3, 2, 90, 121.1, 0.89, 1.08, 0.59},
    {"UH3", 98.2, 3, 60, 144.9, 0.96, 1.33, 0.75},
    {"UH4", 99.1, 4, 45, 167.6, 0.98, 1.53, 0.85},
    {"SUH3", 132.7, 3, 60, 162, 0.92, 1.28, 0.62},
    {"SSUH3", 165.4, 3, 60, 192.1, 0.98, 1.36, 0.59},
};

TEST_CASE("checks: Kobayashi's seventeen beams") {
  // Inferred: the web from the printed stresses, and d' from the Placas column.
  constexpr double kWeb = 40;
  constexpr double kPlacasDepth = 230;
  for (const KobayashiBeam& beam : kKobayashiBeams) {
    INFO(std::string(beam.name));
    const Input input{.b = kWeb,
                      .d = 220,
                      .fc = beam.fc,
                      .stirrups = Stirrups{.area = beam.rw_percent / 100 * kWeb * beam.spacing,
                                           .spacing = beam.spacing},
                      .code_limits = false,
                      .placas_depth = kPlacasDepth};
    const auto ratio = [&](const Result& result) { return beam.measured / kilonewtons(result); };
    CHECK(std::abs(ratio(placas(input)) - beam.over_placas) <= 0.01);
    CHECK(std::abs(ratio(jsce_web_crushing(input)) - beam.over_jsce) <= 0.01);
    CHECK(std::abs(ratio(ec2_1992_web_crushing(input)) - beam.over_ec2) <= 0.01);
  }
}

// Ishibashi, Yokoya, Onishi and Suzuki, "プレキャストコンクリート造基礎の構造性能に関する研究",
// table 5, SR-2M. The section is assumed, so this is an example and validates nothing.
TEST_CASE("checks: Ishibashi's foundation beam") {
  constexpr double kKgfPerCm2 = 0.0980665;
  constexpr double kTonneForce = 9806.65;
  const Result result = strut_tie_arch({.b = 120,
                                        .d = 650,
                                        .shear_span = 1075,
                                        .fc = 211 * kKgfPerCm2,
                                        .bar_area = 126.7,
                                        .fy = 3735 * kKgfPerCm2});
  CHECK(result.term("total_load") / kTonneForce == near(8.915, 0.005));
  CHECK(result.term("tie_share") == near(0.5792, 0.002));
  CHECK(result.term("arch_share") == near(0.4208, 0.002));
  CHECK(result.capacity == near(result.term("total_load") / 2));
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].starts_with("the tie cannot hold the arch"));
}

}  // namespace
}  // namespace mphi::checks
