#include <fmt/format.h>

#include "mphi/engine/model/read_law.hpp"

// The laws for steel, and the two for any material.

namespace mphi {
namespace {

using namespace declare;
using Lines = Bilinear::Parameters;
using Bend = MenegottoPinto::Parameters;
using Strand = Mattock::Parameters;
using Trilinear = JscePrestressing::Parameters;

constexpr Measure kTendonRupture{kRatio, 5e-3, 0.2};
constexpr Key kHardening = number("hardening", kRatio, "The second slope, as a share of E");
constexpr Keys kLineKeys = {
    positive<&Lines::fy>("fy", kFy, "Yield strength"),
    number<&Lines::modulus>("E", kModulus, "Modulus").assumed(),
    positive("fu", kFu, "Stress at eps_u").optional().instead_of("hardening"),
    number("eps_u", kRuptureStrain, "Rupture strain").assumed(Lines().eps_u),
    kGamma,
};
constexpr Keys kBilinearKeys = {group(kLineKeys), kHardening.assumed(0)};
constexpr Keys kMenegottoPintoKeys = {
    group(kLineKeys),
    kHardening.assumed(0.01),
    number<&Bend::r0>("R0", kRatio, "Sharpness R of the first bend").assumed(),
    number<&Bend::cr1>("cR1", kRatio, "Share of R0 that plastic excursions can take").assumed(),
    number<&Bend::cr2>("cR2", kRatio, "The excursion that takes half of that").assumed(),
};

StatedStrengths read_lines(Fields& fields, Lines& law) {
  fields.fill(law);
  const std::optional<double> fu = fields.optional_number("fu");
  if (!fu) law.hardening = fields.number("hardening");
  law.eps_u = fields.number("eps_u");
  const double gamma = fields.number("gamma");
  const double elastic_stress = law.modulus * law.eps_u;
  const StatedStrengths stated{
      .yield = law.fy,
      .tensile = fu.value_or(law.fy + law.hardening * (elastic_stress - law.fy)),
      .partial_factor = gamma};
  if (fu && (*fu < law.fy || *fu >= elastic_stress)) {
    fields.refuse_conflict("fu", "must be at least fy and less than E * eps_u");
  }
  if (elastic_stress > law.fy && (fu || gamma != 1)) {
    law.hardening = (stated.tensile - law.fy) / (gamma * elastic_stress - law.fy);
    if (fu) fields.record("hardening", law.hardening);
  }
  law.fy /= gamma;
  return stated;
}

std::optional<Law> read_bilinear(Fields& fields) {
  Lines law;
  const StatedStrengths stated = read_lines(fields, law);
  return built<Bilinear>(fields, law, stated);
}

std::optional<Law> read_menegotto_pinto(Fields& fields) {
  Bend law;
  const StatedStrengths stated = read_lines(fields, law.lines);
  return built<MenegottoPinto>(fields, fields.fill(law), stated);
}

constexpr Keys kMattockKeys = {
    positive<&Strand::fpy>("fpy", kFpy, "Yield strength"),
    positive<&Strand::fpu>("fpu", kFpu, "Tensile strength"),
    kGamma,
    positive<&Strand::modulus>("E", kModulus, "Modulus"),
    number<&Strand::k>("K", kRatio, "Stress where the asymptotes meet, over fpy").assumed(),
    number<&Strand::eps_py>("eps_py", {kRatio, 2e-3, 0.03}, "Strain at fpy").assumed(),
    number<&Strand::eps_pu>("eps_pu", kTendonRupture, "Rupture strain").assumed(),
    number<&Strand::q>("Q", kRatio, "Last slope over E; by default it leads to fpu"),
    number<&Strand::r>("R", kRatio, "Sharpness of the bend; by default it passes through fpy"),
};

std::optional<Law> read_mattock(Fields& fields) {
  auto law = fields.filled<Strand>();
  const StatedStrengths stated{
      .yield = law.fpy, .tensile = law.fpu, .partial_factor = fields.number("gamma")};
  law.fpy /= stated.partial_factor;
  law.fpu /= stated.partial_factor;
  // The factored yield point keeps its permanent strain.
  law.eps_py -= (stated.yield - law.fpy) / law.modulus;
  std::optional<Law> result = built<Mattock>(fields, law, stated);
  if (!result) return result;
  const auto& fitted = std::get<Mattock>(result->curve());
  if (fitted.k() < law.k) {
    fields.warn("K",
                fmt::format("lowered from {:.4g} to fpu / fpy = {:.4g}, so that Q is not negative",
                            law.k, fitted.k()));
  }
  fields.record("K", fitted.k());
  fields.record("Q", fitted.q());
  fields.record("R", fitted.r());
  return result;
}

constexpr Keys kTrilinearKeys = {
    positive<&Trilinear::fpu>("fpu", kFpu, "Tensile strength"),
    kGamma,
    number<&Trilinear::modulus>("E", kModulus, "Modulus").assumed(),
    number<&Trilinear::elastic_share>("elastic_share", kRatio, "Elastic limit over fpu").assumed(),
    number<&Trilinear::plateau_share>("plateau_share", kRatio, "Plateau over fpu").assumed(),
    number<&Trilinear::eps_plateau>("eps_plateau", kRatio, "Where the plateau starts").assumed(),
    number<&Trilinear::eps_pu>("eps_pu", kTendonRupture, "Rupture strain").assumed(),
    positive("fpy", kFpy, "Yield strength for formulas; by default the elastic limit").optional(),
};

std::optional<Law> read_jsce_prestressing(Fields& fields) {
  auto law = fields.filled<Trilinear>();
  const double fpu = law.fpu;
  const double gamma = fields.number("gamma");
  law.fpu /= gamma;
  const double fpy = fields.number("fpy", law.elastic_share * fpu);
  if (fields.has("fpy") && fpy > fpu) fields.refuse("fpy", "must not be greater than fpu");
  if (fpy < law.elastic_share * fpu && !fields.has("elastic_share")) {
    fields.warn("fpy", fmt::format("is below {}, up to which this curve is elastic, so the curve "
                                   "overrates the steel; give elastic_share and plateau_share",
                                   fields.shown(law.elastic_share * fpu, kStress)));
  }
  return built<JscePrestressing>(fields, law,
                                 {.yield = fpy, .tensile = fpu, .partial_factor = gamma});
}

constexpr Keys kElasticKeys = {
    positive<&Elastic::Parameters::modulus>("E", kModulus, "Modulus"),
    magnitude<&Elastic::Parameters::ft>("ft", kFt, "Cracking stress, if it cracks").optional(),
    positive("fu", kFu, "Rupture stress, if it ruptures").optional().instead_of("eps_u"),
    positive<&Elastic::Parameters::eps_u>("eps_u", kRuptureStrain, "Rupture strain").optional(),
};

std::optional<Law> read_elastic(Fields& fields) {
  auto law = fields.filled<Elastic::Parameters>();
  if (const std::optional<double> fu = fields.optional_number("fu"); fu && fields.ok()) {
    law.eps_u = *fu / law.modulus;
    fields.record("eps_u", law.eps_u);
  }
  return built<Elastic>(fields, law);
}

constexpr Keys kPointsKeys = {
    number("strain", {kRatio, 1e-4, 1}, "Signed strains, mirrored if none is negative").as(list),
    number("stress", {kStress, 1, 1e6}, "The stress at each strain").as(list),
    positive("eps_y", {kRatio, 5e-4, 0.03}, "Yield strain; by default the first bend").optional(),
};

std::optional<Law> read_points(Fields& fields) {
  return built<Points>(fields, {.strain = fields.numbers("strain"),
                                .stress = fields.numbers("stress"),
                                .eps_y = fields.optional_number("eps_y")});
}

}  // namespace

constexpr LawKind kBilinear{"bilinear", kBilinearKeys, read_bilinear, GradeKind::bar};
constexpr LawKind kMenegottoPinto{"menegotto-pinto", kMenegottoPintoKeys, read_menegotto_pinto,
                                  GradeKind::bar};
constexpr LawKind kMattock{"mattock", kMattockKeys, read_mattock, GradeKind::tendon};
constexpr LawKind kJscePrestressing{"jsce-prestressing", kTrilinearKeys, read_jsce_prestressing,
                                    GradeKind::tendon};
constexpr LawKind kElastic{"elastic", kElasticKeys, read_elastic};
constexpr LawKind kPoints{"points", kPointsKeys, read_points};

}  // namespace mphi
