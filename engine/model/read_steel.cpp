#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "mphi/engine/io/text.hpp"
#include "mphi/engine/model/grades.hpp"
#include "mphi/engine/model/read_law.hpp"
#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;

constexpr Measure kCover{kLength, 3, 500};
constexpr Keys kRowKeys = {pair("from", kLength, "The first centre"),
                           pair("to", kLength, "The last")};
constexpr Keys kBarRingKeys = {
    pair("center", kLength, "The ring's centre"),
    positive("diameter", kDiameter, "Through the centres of the steel"),
    number("start_angle", kAngle, "Of the first, from the x axis").assumed(90),
};

struct Place {
  std::vector<Point> at;
  double depth = 0;
  int count = 1;
};

/// The depth of the centre of steel that lies under a clear cover and its stirrups.
double depth_under_cover(Fields& fields, std::string_view key, double area,
                         const std::vector<Region>* regions) {
  const double inset =
      fields.number(key) + fields.number("stirrup_diameter") + std::sqrt(area / std::numbers::pi);
  if (regions == nullptr || regions->empty()) return 0;
  Extent extent;
  for (const Region& region : *regions) {
    for (const Loop& loop : region.shape.loops) include(extent, loop, {});
    include(extent, {}, region.shape.discs);
  }
  const double height = farthest(extent, {0, 1}).y - farthest(extent, {0, -1}).y;
  const double depth = key == "top_cover" ? inset : height - inset;
  fields.record("depth", depth, kLength);
  return depth;
}

Place read_place(Fields& fields, const SteelSize& size, std::optional<double> usual_depth,
                 const std::vector<Region>* regions) {
  const std::string_view key = fields.one_of("depth", !usual_depth);
  Place place{.depth = usual_depth.value_or(0)};
  if (size.count) fields.preset("count", *size.count);
  if (fields.has("count") || key == "row" || key == "ring") {
    place.count = static_cast<int>(fields.number("count"));
  }
  if (fields.ok() && size.count && place.count != 0 && place.count != *size.count) {
    fields.refuse("count", fmt::format("is {}, but size says {}", place.count, *size.count));
  }
  if (key == "depth") place.depth = fields.number(key);
  if (key.ends_with("_cover")) {
    place.depth = depth_under_cover(fields, key, size.area, regions);
  } else if (!key.empty() && fields.has("stirrup_diameter")) {
    fields.warn("stirrup_diameter", "is not used, because no cover is given");
  }
  if (key == "at") {
    place.at = fields.pairs(key);
    const auto listed = static_cast<int>(place.at.size());
    if (fields.ok() && fields.has("count") && place.count != 0 && place.count != listed) {
      fields.refuse("count", fmt::format("is {}, but at lists {} positions", place.count, listed));
    }
  }
  fields.table("row", [&](Fields& row) {
    const Point from = row.pair("from");
    place.at = row_of(from, row.pair("to"), place.count);
  });
  fields.table("ring", [&](Fields& ring) {
    const Point centre = ring.pair("center");
    const double diameter = ring.number("diameter");
    const double start = ring.number("start_angle") * std::numbers::pi / 180;
    place.at = ring_of(centre, diameter, place.count, start);
  });
  return place;
}

/// By the grade's nominal strength, or with no grade by the stated one.
bool is_grade_250(const SteelMaterial& material) {
  constexpr double kStrength = 250 * kKip / (kInch * kInch);
  constexpr double kRounding = 0.01;
  if (material.law == nullptr) return false;
  const std::optional<Grade> grade = grade_of(*material.keys);
  const double fpu = grade ? grade->tensile_strength : material.law->features().stated.tensile;
  return std::abs(fpu / kStrength - 1) < kRounding;
}

/// Seven wires fill only about 78 % of the circle around them.
void warn_of_solid_strand(Fields& fields, const SteelMaterial& material, double area) {
  constexpr double kStrongerThanBars = 1500;  // MPa
  constexpr double kThickestWire = 65;        // mm2: just over 9 mm across
  const std::optional<Grade> grade = grade_of(*material.keys);
  const StatedStrengths& stated = material.law->features().stated;
  const bool is_strand =
      grade ? grade->is_strand
            : stated.yield > 0 && area > kThickestWire && stated.tensile >= kStrongerThanBars;
  if (!is_strand) return;
  fields.warn("diameter", fmt::format("gives the area of a solid circle, {}, but a strand of that "
                                      "diameter has about 22 % less; give area or size",
                                      fields.shown(area, kArea)));
}

void warn_of_jacking_stress(Fields& fields, double stress, const Law& law) {
  // ACI 318 and EC2 allow 0.8, to which rounded figures come within this.
  constexpr Interval kUsualShare{0.5, 0.805};
  const double stated = law.features().stated.tensile;
  const double share = stress / (stated > 0 ? stated : law.tensile_strength());
  if (share == 0 || contains(kUsualShare, share)) return;
  fields.warn("fpj",
              fmt::format("is {:.2f} of the tendon's strength, and 0.7 to 0.8 is usual", share));
}

/// Judges a prestress by the steel as it is, before any partial factor, and gives the strain that
/// goes with it where the factored law does not.
std::optional<double> check_prestress(Fields& fields, std::string_view key, double stress,
                                      const SteelMaterial& material) {
  const auto shown = [&](double value) { return fields.shown(value, kStress); };
  const auto yield_stress = [](const Law& law) {
    const double strain = law.features().yield_strain;
    return strain < kInfinity ? law.at(strain).stress : kInfinity;
  };
  const Law& design = *material.law;
  const std::optional<Law> unfactored = design.features().stated.partial_factor != 1
                                            ? unfactored_law(*material.keys, fields.units())
                                            : std::nullopt;
  const Law& law = unfactored ? *unfactored : design;
  if (stress >= law.tensile_strength()) {
    fields.refuse_conflict(key, fmt::format("{} is not below the tendon's strength, {}",
                                            shown(stress), shown(law.tensile_strength())));
    return std::nullopt;
  }
  if (stress > yield_stress(law)) {
    fields.warn(key, fmt::format("{} is above the tendon's yield stress, {}", shown(stress),
                                 shown(yield_stress(law))));
  }
  if (key == "fpj") warn_of_jacking_stress(fields, stress, law);
  if (!unfactored || (key != "fp0" && stress <= yield_stress(design))) return std::nullopt;
  const std::optional<double> strain = law.strain_at(stress);
  if (strain && key != "fp0") {
    fields.warn(key,
                fmt::format("{} is above the factored yield stress, so the tendon rests at its "
                            "true strain, where the factored law gives {}",
                            shown(stress), shown(design.at(*strain).stress)));
  }
  return strain;
}

}  // namespace

constexpr Keys kPlaceKeys = {
    number("depth", kDepth, "Down from the top of the section"),
    pair("at", {kLength, 3, kAnySize}, "The centre [x, y] of each").as(list).instead_of("depth"),
    table("row", kRowKeys, "Equally spaced, both ends included").instead_of("depth at"),
    table("ring", kBarRingKeys, "Equally spaced round a circle").instead_of("depth at row"),
    magnitude("bottom_cover", kCover, "Clear, from the bottom of the section")
        .instead_of("depth at row ring"),
    magnitude("top_cover", kCover, "Clear, from the top of the section")
        .instead_of("depth at row ring bottom_cover"),
    magnitude("stirrup_diameter", kDiameter, "Of stirrups between the cover and the steel")
        .assumed(0),
    whole("count", 0, kMostBars, "How many; by default 1 at a depth. 0 removes them").optional(),
};
constexpr Keys kPrestressKeys = {
    magnitude("fpe", kFpe, "Stress under the prestress and the dead load"),
    magnitude("fp0", kFpe, "Stress when the concrete has no strain").instead_of("fpe"),
    positive("fpj", kFpe, "Stress at the jack, before friction and seating").instead_of("fpe fp0"),
    magnitude("force", kAxialForce, "Effective force of the whole group").instead_of("fpe fp0 fpj"),
    flag("external", "Whether it is held only at its ends and deviators").optional(0),
    flag("bonded", "Whether it is bonded, as it is by default unless external").assumed(1),
};

bool is_absent_steel(const Input& group) {
  return is_zero(child_of(group, "count"), kRatio) || is_zero(child_of(group, "area"), kArea) ||
         is_zero(child_of(group, "diameter"), kLength);
}

std::optional<SteelGroup> read_steel(Fields& fields, SteelKind kind, const SteelMaterial& material,
                                     std::optional<double> usual_depth,
                                     const std::vector<Region>* regions) {
  const Law* law = material.law;
  const SteelSize size = read_size(fields, fields.has("size") && is_grade_250(material));
  const double area = size.area;
  if (law != nullptr && fields.has("diameter")) warn_of_solid_strand(fields, material, area);
  std::optional<double> prestrain;
  Place place = read_place(fields, size, usual_depth, regions);
  double prestress = 0;
  bool bonded = true;
  bool external = false;
  std::string_view datum;
  if (kind == SteelKind::tendon) {
    datum = fields.one_of("fpe");
    if (!datum.empty()) prestress = fields.number(datum);
    if (datum == "force") {
      const double members = place.at.empty() ? place.count : static_cast<double>(place.at.size());
      prestress = area * members > 0 ? prestress / (area * members) : 0;
      fields.record("fpe", prestress, kStress);
    }
    if (law != nullptr && prestress > 0)
      prestrain = check_prestress(fields, datum, prestress, material);
    external = fields.flag("external");
    bonded = fields.flag("bonded", !external);
    if (bonded && external) fields.refuse("bonded", "an external tendon cannot be bonded");
  }
  if (law == nullptr || !fields.ok() || place.count == 0) return std::nullopt;
  return SteelGroup{
      .name = fields.name(),
      .kind = kind,
      .law = *law,
      .area = area,
      .at = std::move(place.at),
      .depth = place.depth,
      .count = place.count,
      .prestress = prestress,
      .datum = datum == "fp0" ? PrestressDatum::zero_strain : PrestressDatum::effective,
      .bonded = bonded,
      .external = external,
      .prestrain = prestrain};
}

}  // namespace mphi
