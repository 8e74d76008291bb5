#include <fmt/format.h>

#include <array>
#include <cmath>

#include "mphi/engine/model/read_law.hpp"
#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr Key kPeakStress = positive("fc", kFc, "Compressive strength");
constexpr Key kFck = positive("fck", kFc, "Characteristic cylinder strength");
constexpr Key kEpsC0 =
    number("eps_c0", kPeakStrain, "Strain at the unconfined peak").assumed(0.002);
constexpr Key kEpsCu = number("eps_cu", kCrushingStrain, "Crushing strain").assumed(0.0035);
constexpr Key kTension = number("ft", kFt, "Tensile strength").assumed(0);
constexpr Keys kCodeTensionKeys = {
    kTension.instead_of("code_tension"),
    flag("code_tension", "Whether the law's code gives ft").optional(0),
};

double read_ft(Fields& fields, double by_code) {
  return fields.number("ft", fields.flag("code_tension") ? by_code : 0);
}

/// The class of a strength that may have been misread. Its values are then never used.
Ec2Class class_of(Fields& fields, double fck) {
  if (fck > kLastEc2Class) {
    fields.refuse_conflict(
        "fck", fmt::format("is above {}, where the EC2 formulas end; use law = \"popovics\"",
                           fields.shown(kLastEc2Class, kStress)));
  }
  Ec2Class values;
  fields.build([&] { values = ec2_class(fck); });
  return values;
}

constexpr Key kManderModulus =
    number("E", kModulus, "Initial modulus; by default 5000 √fc").assumed();

double mander_modulus(Fields& fields, double fc) {
  return fields.number("E", 5000 * std::sqrt(fc));
}

constexpr int kMostLegs = 1000;
constexpr std::array kPressures{"lesser", "mean"};
constexpr Keys kRoundCoreKeys = {
    positive<&Hoops::core_b>("core_diameter", kHeight, "Between the hoop's centres")};
constexpr Keys kRectangularCoreKeys = {
    positive<&Hoops::core_b>("core_b", kWidth, "Between the hoop's centres, along x"),
    positive<&Hoops::core_h>("core_h", kHeight, "Between the hoop's centres, along y"),
    whole<&Hoops::legs_x>("legs_x", 2, kMostLegs, "Legs that run along x").assumed(),
    whole<&Hoops::legs_y>("legs_y", 2, kMostLegs, "Legs that run along y").assumed(),
    number("gaps", kLength, "Clear distances between restrained bars").as(list).optional(),
    choice<kPressures>("pressure", "Of the pressures along x and y").assumed(0),
};
/// In the order of Hoops::Kind.
constexpr std::array kHoopKinds{Choice{"spiral", &kRoundCoreKeys},
                                Choice{"circular", &kRoundCoreKeys},
                                Choice{"rectangular", &kRectangularCoreKeys}};
constexpr Keys kHoopKeys = {
    choice<kHoopKinds>("type", "The form of the hoops").that(Key::kSetsKind),
    group(kBarSizeKeys),
    positive<&Hoops::spacing>("spacing", kSpacing, "Between centres"),
    positive<&Hoops::fy>("fy", kFy, "Yield strength"),
    number<&Hoops::eps_su>("eps_su", kRatio, "Strain at the highest stress")
        .assumed()
        .within({.most = 0.4, .refusal = "is a strain, such as 0.1 or \"10 %\""}),
    number<&Hoops::longitudinal_area>("longitudinal_area", kArea, "Of the core's bars").assumed(),
};

Hoops read_hoops(Fields& fields) {
  const std::optional<std::size_t> kind = fields.choice("type");
  if (!kind) return {};
  Hoops hoops{.kind = static_cast<Hoops::Kind>(*kind), .area = read_area(fields)};
  fields.fill(hoops);
  if (hoops.kind == Hoops::Kind::rectangular) {
    hoops.gaps = fields.numbers("gaps");
    hoops.mean_pressure = fields.choice("pressure") == 1;
  }
  return hoops;
}

struct Core {
  double fcc = 0;
  double eps_cu = 0;
};

Core read_core(Fields& fields, double fc) {
  Core core;
  const std::string_view source = fields.one_of("hoops");
  if (source == "fcc") core.fcc = fields.number("fcc");
  double fl = source == "fl" ? fields.number("fl") : 0;
  if (source == "hoops") {
    Hoops hoops;
    fields.table("hoops", [&](Fields& table) { hoops = read_hoops(table); });
    fields.build([&] {
      const Confinement confinement = confinement_of(hoops);
      fl = confinement.pressure;
      require(fl <= fc, "hoops", "give a pressure above fc; check the units of their keys");
      core.eps_cu = confined_limit(hoops, confinement, confined_strength(fc, fl));
      fields.record("ke", confinement.effectiveness);
      fields.record("rho_s", confinement.steel_ratio);
      fields.record("fl", fl, kStress);
    });
  }
  if (source != "fcc") fields.build([&] { core.fcc = confined_strength(fc, fl); });
  if (fl > 0.3 * fc) {
    fields.warn(source, fmt::format("the confining pressure is {:.2f} fc; Mander's chart ends at "
                                    "0.3 fc",
                                    fl / fc));
  }
  const bool has_formula = source != "fl" && source != "fcc";
  core.eps_cu = fields.number("eps_cu", has_formula ? std::optional(core.eps_cu) : std::nullopt);
  return core;
}

constexpr Keys kParabolaLinearKeys = {
    kPeakStress,
    kGamma,
    kEpsC0,
    kEpsCu,
    positive("E", kModulus, "Initial modulus: eps_c0 is 2 fc/E").optional().instead_of("eps_c0"),
    number("fcu", {kStress, 0.05, 250}, "Stress at eps_cu; by default fc").assumed(),
    kTension,
};

std::optional<Law> read_parabola_linear(Fields& fields) {
  const double fc = fields.number("fc");
  const double gamma = fields.number("gamma");
  ParabolaLinear::Parameters law{.fc = fc / gamma};
  if (const auto modulus = fields.optional_number("E")) {
    law.eps_c0 = 2 * fc / *modulus;
    fields.record("eps_c0", law.eps_c0);
  } else {
    law.eps_c0 = fields.number("eps_c0");
  }
  law.eps_cu = fields.number("eps_cu");
  law.fcu = fields.number("fcu", fc) / gamma;
  law.ft = fields.number("ft") / gamma;
  return built<ParabolaLinear>(fields, law, {.fc = fc, .partial_factor = gamma});
}

constexpr Keys kPopovicsKeys = {
    kPeakStress,
    positive("E", kModulus, "Initial modulus"),
    kGamma,
    kEpsCu,
    kTension,
    number("n", kRatio, "The curve's exponent; by default 0.8 + fc/17").optional(),
    positive("eps_c0", kPeakStrain, "Strain at the peak, in place of n").optional(),
    number("k", kRatio, "Steepness of the fall; by default 0.67 + fc/62, at least 1").optional(),
};

std::optional<Law> read_popovics(Fields& fields) {
  Popovics::Parameters law{.fc = fields.number("fc"),
                           .modulus = fields.number("E"),
                           .n = fields.optional_number("n"),
                           .eps_c0 = fields.optional_number("eps_c0"),
                           .k = fields.optional_number("k")};
  law.eps_cu = fields.number("eps_cu");
  law.ft = fields.number("ft");
  const StatedStrengths stated{.fc = law.fc, .partial_factor = fields.number("gamma")};
  fields.build([&] {
    // The curve's shape follows from the stated strength.
    const Popovics nominal(law);
    if (!law.eps_c0) law.n = nominal.n();
    law.k = nominal.k();
    fields.record("n", nominal.n());
    fields.record("k", nominal.k());
    fields.record("eps_c0", nominal.eps_c0());
  });
  for (double* stress : {&law.fc, &law.modulus, &law.ft}) *stress /= stated.partial_factor;
  return built<Popovics>(fields, law, stated);
}

constexpr Keys kManderKeys = {
    kPeakStress,
    kManderModulus,
    kEpsC0,
    kTension,
    kGamma,
    table("hoops", kHoopKeys, "The transverse steel"),
    number("fl", kStress, "Effective confining pressure").instead_of("hoops"),
    positive("fcc", {kStress, 5, 500}, "Confined strength").instead_of("hoops fl"),
    positive("eps_cu", kCrushingStrain, "Crushing strain; by default from the hoops").assumed(),
};

std::optional<Law> read_mander(Fields& fields) {
  const double fc = fields.number("fc");
  const double modulus = mander_modulus(fields, fc);
  const double eps_c0 = fields.number("eps_c0");
  const double ft = fields.number("ft");
  const double gamma = fields.number("gamma");
  const Core core = read_core(fields, fc);
  double eps_cc = 0;
  fields.build([&] {
    eps_cc = confined_peak_strain(eps_c0, core.fcc / fc);
    if (core.eps_cu < eps_cc) {
      throw InvalidParameter(
          "eps_cu", fmt::format("{:.4g} is less than the strain at the confined peak, {:.4g}; "
                                "raise it, or the hoops' eps_su",
                                core.eps_cu, eps_cc));
    }
    fields.record("fcc", core.fcc, kStress);
    fields.record("eps_cc", eps_cc);
  });
  return built<Popovics>(fields,
                         {.fc = core.fcc / gamma,
                          .modulus = modulus / gamma,
                          .eps_c0 = eps_cc,
                          .k = 1,
                          .eps_cu = core.eps_cu,
                          .ft = ft / gamma},
                         {.fc = fc, .partial_factor = gamma});
}

constexpr Keys kManderCoverKeys = {
    kPeakStress,
    kGamma,
    kManderModulus,
    kEpsC0,
    kTension,
    number("eps_sp", kCrushingStrain, "Spalling strain").assumed(ManderCover::Parameters().eps_sp),
};

std::optional<Law> read_mander_cover(Fields& fields) {
  const double fc = fields.number("fc");
  const double gamma = fields.number("gamma");
  ManderCover::Parameters law{.fc = fc / gamma, .modulus = mander_modulus(fields, fc) / gamma};
  law.eps_c0 = fields.number("eps_c0");
  law.eps_sp = fields.number("eps_sp");
  law.ft = fields.number("ft") / gamma;
  return built<ManderCover>(fields, law, {.fc = fc, .partial_factor = gamma});
}

constexpr Keys kEc2ParabolaRectangleKeys = {
    kFck,
    kGamma,
    group(kCodeTensionKeys),
    number("alpha_cc", kRatio, "Factor for long-term effects").assumed(1).within(kShare),
    number("eps_c2", kPeakStrain, "Strain at the peak; by default the class's").assumed(),
    number("eps_cu2", kCrushingStrain, "Crushing strain; by default the class's").assumed(),
    number("n", kRatio, "The parabola's exponent; by default the class's").assumed(),
};

std::optional<Law> read_ec2_parabola_rectangle(Fields& fields) {
  const double fck = fields.number("fck");
  const Ec2Class code = class_of(fields, fck);
  const double gamma = fields.number("gamma");
  const double alpha = fields.number("alpha_cc");
  return built<ParabolaRectangle>(fields,
                                  {.fc = alpha * fck / gamma,
                                   .eps_c2 = fields.number("eps_c2", code.eps_c2),
                                   .eps_cu2 = fields.number("eps_cu2", code.eps_cu2),
                                   .n = fields.number("n", code.n),
                                   .ft = read_ft(fields, code.fctm) / gamma},
                                  {.fc = fck, .partial_factor = gamma / alpha});
}

constexpr Keys kEc2SarginKeys = {
    kFck,
    group(kCodeTensionKeys),
    number("gamma", kRatio, "Refused, because this law gives mean stresses").optional(),
    number("fcm", kFc, "Mean strength; by default fck + 8 MPa").assumed(),
    number("E", kModulus, "Secant modulus Ecm; by default the class's").assumed(),
    number("eps_c1", kPeakStrain, "Strain at the peak; by default the class's").assumed(),
    number("eps_cu1", kCrushingStrain, "Crushing strain; by default the class's").assumed(),
};

std::optional<Law> read_ec2_sargin(Fields& fields) {
  const double fck = fields.number("fck");
  const Ec2Class code = class_of(fields, fck);
  if (fields.has("gamma")) {
    fields.refuse("gamma",
                  "this law gives mean stresses; give design values as fcm and E, or "
                  "use law = \"ec2-parabola-rectangle\"");
  }
  return built<Sargin>(fields,
                       {.fcm = fields.number("fcm", code.fcm),
                        .modulus = fields.number("E", code.ecm),
                        .eps_c1 = fields.number("eps_c1", code.eps_c1),
                        .eps_cu1 = fields.number("eps_cu1", code.eps_cu1),
                        .ft = read_ft(fields, code.fctm)},
                       {.fc = fck});
}

constexpr Keys kJsceConcreteKeys = {
    kPeakStress,
    kGamma,
    group(kCodeTensionKeys),
    number("k1", kRatio, "Peak over fc; by default 1 - 0.003 fc, at most 0.85")
        .assumed()
        .within(kShare),
    number("eps_cu", kCrushingStrain, "Crushing strain; by default from fc").assumed(),
};

std::optional<Law> read_jsce_concrete(Fields& fields) {
  const double fc = fields.number("fc");
  const double gamma = fields.number("gamma");
  constexpr double kStrongest = 80;
  if (fc > kStrongest) {
    fields.warn("fc", fmt::format("is above {}, the range of the JSCE curve",
                                  fields.shown(kStrongest, kStress)));
  }
  const double k1 = fields.number("k1", jsce_k1(fc));
  return built<ParabolaLinear>(fields,
                               {.fc = k1 * fc / gamma,
                                .eps_cu = fields.number("eps_cu", jsce_eps_cu(fc)),
                                .ft = read_ft(fields, jsce_ft(fc)) / gamma},
                               {.fc = fc, .partial_factor = gamma});
}

constexpr Keys kStressBlockKeys = {
    kPeakStress,
    kGamma,
    positive("alpha", kRatio, "The block's stress over fc"),
    positive("beta", kRatio, "The block's depth over the compressed depth"),
    positive("eps_cu", kCrushingStrain, "Crushing strain"),
    positive("E", kModulus, "For shortening under prestress; by default 4700 √fc").optional(),
};

std::optional<Law> read_stress_block(Fields& fields) {
  const double fc = fields.number("fc");
  const double gamma = fields.number("gamma");
  return built<StressBlock>(fields,
                            {.fc = fc / gamma,
                             .alpha = fields.number("alpha"),
                             .beta = fields.number("beta"),
                             .eps_cu = fields.number("eps_cu"),
                             .modulus = fields.number("E", StressBlock::usual_modulus(fc))},
                            {.fc = fc, .partial_factor = gamma});
}

constexpr GradeKind kConcrete = GradeKind::concrete;

}  // namespace

constexpr LawKind kParabolaLinear{"parabola-linear", kParabolaLinearKeys, read_parabola_linear,
                                  kConcrete};
constexpr LawKind kPopovics{"popovics", kPopovicsKeys, read_popovics, kConcrete};
constexpr LawKind kMander{"mander", kManderKeys, read_mander, kConcrete};
constexpr LawKind kManderCover{"mander-cover", kManderCoverKeys, read_mander_cover, kConcrete};
constexpr LawKind kEc2ParabolaRectangle{"ec2-parabola-rectangle", kEc2ParabolaRectangleKeys,
                                        read_ec2_parabola_rectangle, kConcrete};
constexpr LawKind kEc2Sargin{"ec2-sargin", kEc2SarginKeys, read_ec2_sargin, kConcrete};
constexpr LawKind kJsceConcrete{"jsce-concrete", kJsceConcreteKeys, read_jsce_concrete, kConcrete};
constexpr LawKind kStressBlock{"stress-block", kStressBlockKeys, read_stress_block, kConcrete};

}  // namespace mphi
