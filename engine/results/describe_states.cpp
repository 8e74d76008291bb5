#include <algorithm>
#include <array>
#include <cmath>

#include "mphi/engine/results/description.hpp"

namespace mphi {
namespace {

template <class Values>
struct Field {
  Literal name;
  double Values::*member;
  Dimension unit = kRatio;
};

struct PlaneValues {
  double curvature, curvature_y, moment, moment_y, axial_force, residual;
};

constexpr std::array kPlaneFields = std::to_array<Field<PlaneValues>>({
    {"curvature", &PlaneValues::curvature, kCurvature},
    {"curvature_y", &PlaneValues::curvature_y, kCurvature},
    {"moment", &PlaneValues::moment, kMoment},
    {"moment_y", &PlaneValues::moment_y, kMoment},
    {"axial_force", &PlaneValues::axial_force, kForce},
});
constexpr std::array kResidual{Field<PlaneValues>{"residual", &PlaneValues::residual, kForce}};

constexpr std::array kFaceFields = std::to_array<Field<FaceValues>>({
    {"neutral_axis_depth", &FaceValues::neutral_axis_depth, kLength},
    {"top_strain", &FaceValues::top_strain},
    {"bottom_strain", &FaceValues::bottom_strain},
    {"top_stress", &FaceValues::top_stress, kStress},
    {"bottom_stress", &FaceValues::bottom_stress, kStress},
});

constexpr std::array kSteelFields = std::to_array<Field<SteelValues>>({
    {"strain", &SteelValues::strain},
    {"stress", &SteelValues::stress, kStress},
    {"max_strain", &SteelValues::max_strain},
    {"min_strain", &SteelValues::min_strain},
    {"max_stress", &SteelValues::max_stress, kStress},
    {"min_stress", &SteelValues::min_stress, kStress},
});

void put_numbers(const auto& fields, const auto& values, const Writer& out) {
  for (const auto& field : fields) out.number(field.name, values.*field.member, field.unit);
}

/// Calls put(fields, values_of, writer) for each set of a state's fields of which any is wanted.
void put_state(const Section& section, const Writer& out, const SteelExtras& extras, auto put) {
  const auto put_wanted = [&](const auto& fields, auto values_of, const Writer& to) {
    const auto is_wanted = [&](const auto& field) { return to.wants(field.name.text); };
    if (std::ranges::any_of(fields, is_wanted)) put(fields, values_of, to);
  };
  const auto plane_of = [](const StateView& at) {
    const auto& [plane, forces] = at.state;
    return PlaneValues{plane.curvature, plane.curvature_y, forces.moment,
                       forces.moment_y, at.axial_force,    std::abs(forces.axial - at.axial_force)};
  };
  const auto faces_of = [](const StateView& at) {
    return at.step != nullptr ? at.step->faces : face_values(at.section.body(), at.state.plane);
  };
  put_wanted(kPlaneFields, plane_of, out);
  put_wanted(kFaceFields, faces_of, out);
  put_wanted(kResidual, plane_of, out);
  for (const SteelGroup& group : section.steel()) {
    const auto steel_of = [i = index_of(group, section)](const StateView& at) {
      return at.step != nullptr ? at.step->steel[i] : steel_values(at.section, i, at.state.plane);
    };
    const Writer steel = steel_group(group, out);
    put_wanted(kSteelFields, steel_of, steel);
    if (extras && steel) extras(group, steel);
  }
}

}  // namespace

void describe_state(const StateView& view, Detail detail, const Writer& out,
                    const SteelExtras& extras) {
  if (!out) return;
  put_state(view.section, out, extras, [&](const auto& fields, auto values_of, const Writer& to) {
    put_numbers(fields, values_of(view), to);
  });
  if (detail == Detail::scalars) return;
  out.number("centroid_strain", view.state.plane.axial);
  for (const Body::Part& part : view.section.body().parts()) {
    const Writer region = out.group("profile").group(part.region.name);
    if (!region) continue;
    const std::vector<ProfilePoint> points =
        profile_of(view.section.body(), part, view.state.plane);
    region.array("depth", points, &ProfilePoint::depth, kLength);
    region.array("strain", points, &ProfilePoint::strain);
    region.array("stress", points, &ProfilePoint::stress, kStress);
  }
}

void describe_states(std::size_t count, const std::function<StateView(std::size_t)>& view_of,
                     const Writer& out, const SteelExtras& extras) {
  const auto put_arrays = [&](const auto& fields, auto values_of, const Writer& to) {
    std::vector<decltype(values_of(view_of(0)))> rows;
    rows.reserve(count);
    for (std::size_t i = 0; i < count; ++i) rows.push_back(values_of(view_of(i)));
    for (const auto& field : fields) to.array(field.name.text, rows, field.member, field.unit);
  };
  put_state(view_of(0).section, out, extras, put_arrays);
}

void describe_steel(const SteelValues& values, const Writer& out) {
  put_numbers(kSteelFields, values, out);
}

void describe_regions(const Body& body, const StrainPlane& plane, const Writer& out) {
  for (const Body::Part& part : body.parts()) {
    put_numbers(std::span(kFaceFields).subspan(1), face_values(part, plane),
                out.group("regions").group(part.region.name));
  }
}

void describe_cause(const LoadPath::End& end, const Writer& out) {
  out.text("cause", name_of(end.cause));
  out.text("cause_key", end.key);
}

Writer steel_group(const SteelGroup& group, const Writer& out) {
  return out.group(group.kind == SteelKind::bar ? "bars" : "tendons").group(group.name);
}

}  // namespace mphi
