#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/results/description.hpp"

namespace mphi {
namespace {

void describe_region(const Body::Part& part, const Writer& out) {
  constexpr int kDiscVertices = 180;
  out.number("area", part.area, kArea);
  int holes = 0;
  for (const Loop& loop : as_loops(part.region.shape, kDiscVertices)) {
    if (moments_of(loop).area > 0) {
      out.value("outline", matrix_of(loop), kLength);
    } else {
      out.group("holes").value(std::to_string(holes++), matrix_of(loop), kLength);
    }
  }
}

void describe_group(const SteelGroup& group, const std::vector<Point>& places, const Writer& out) {
  const Writer steel = steel_group(group, out);
  steel.value("area", total_area(group), kArea);
  steel.value("count", std::llround(total_area(group) / group.area));
  steel.value("at", matrix_of(places), kLength);
}

void describe_geometry(const Section& section, const Writer& out) {
  const GrossProperties& gross = section.body().gross();
  for (const Body::Part& part : section.body().parts()) {
    describe_region(part, out.group("regions").group(part.region.name));
  }
  for (const SteelGroup& group : section.steel()) {
    const Point spread{gross.centroid.x, gross.upper_right.y - group.depth};
    describe_group(group, group.at.empty() ? std::vector{spread} : group.at, out);
  }
}

/// The law between its limits, with a point at each corner.
void describe_law(const Law& law, const Writer& out) {
  constexpr double kShownWithoutLimit = 0.003;
  constexpr int kSteps = 64;
  const LawFeatures& features = law.features();
  const double low = std::isfinite(features.compression_limit)
                         ? features.compression_limit
                         : std::min(-kShownWithoutLimit, features.breakpoints.front().strain);
  double high = features.tension_limit;
  if (high == kInfinity) high = features.slack_strain < kInfinity ? -low / 4 : -low;
  std::vector<double> strain;
  for (int step = 0; step <= kSteps; ++step) strain.push_back(low + (high - low) * step / kSteps);
  for (const Breakpoint& corner : features.breakpoints) {
    if (corner.strain <= low || corner.strain >= high) continue;
    strain.push_back(corner.strain);
    if (corner.jump != 0) strain.push_back(std::nextafter(corner.strain, kInfinity));
  }
  std::ranges::sort(strain);
  out.text("kind", features.steel ? "steel" : "concrete");
  out.number("modulus", features.modulus, kStress);
  out.value("strain", strain);
  out.array(
      "stress", strain, [&](double at) { return law.at(at).stress; }, kStress);
}

/// " fy 345 MPa, E 200000 MPa": those of the keys that a material has.
std::string values_text(const Tree& material, std::initializer_list<std::string_view> keys,
                        const DisplayUnits& units) {
  std::string text;
  for (const std::string_view key : keys) {
    if (const Tree* leaf = material.find(key)) {
      text += fmt::format("{} {} {}", text.empty() ? "" : ",", key,
                          display(leaf->number(""), leaf->dimension(), units));
    }
  }
  return text;
}

/// Shows what grades and confinement came to.
void add_material_notes(const Model& model, std::vector<std::string>& notes) {
  for (const auto& [name, law] : model.materials) {
    const Tree& material = model.inputs.at("materials").at(name);
    if (material.find("grade") != nullptr) {
      notes.push_back(fmt::format(
          "{}, from grade {} and its own keys: law {},{}.", name, material.text("grade"),
          material.text("law"),
          values_text(material, {"fc", "fck", "fy", "fpy", "fpu", "E", "eps_py", "eps_u"},
                      model.display)));
    }
    if (material.find("fcc") != nullptr) {
      notes.push_back(fmt::format(
          "{} is confined:{}.", name,
          values_text(material, {"ke", "rho_s", "fl", "fcc", "eps_cc", "eps_cu"}, model.display)));
    }
  }
}

std::string factors_text(const Model& model) {
  std::string factored;
  std::string others;
  for (const auto& [name, law] : model.materials) {
    if (law.features().stated.partial_factor == 1) {
      others += (others.empty() ? " Unfactored: " : ", ") + name;
      continue;
    }
    factored += fmt::format(
        "{} {} with{}", factored.empty() ? "" : ";", name,
        values_text(model.inputs.at("materials").at(name), {"gamma", "alpha_cc"}, model.display));
  }
  if (factored.empty()) return "Strengths are as given, unfactored.";
  return "Design strengths:" + factored + "." + others + (others.empty() ? "" : ".");
}

std::vector<std::string> assumptions_of(const Model& model, const Results& results) {
  const Section& section = *model.section;
  std::vector<std::string> notes;
  const GrossProperties& gross = section.body().gross();
  notes.push_back(fmt::format(
      "Tension and sagging are positive. Moments are about the gross centroid, {} below "
      "the top.",
      display(gross.upper_right.y - gross.centroid.y, kLength, model.display)));
  std::string moduli;
  for (const auto& [name, law] : model.materials) {
    moduli += fmt::format("{} {} {}", moduli.empty() ? "" : ",", name,
                          display(law.features().modulus, kStress, model.display));
  }
  notes.push_back("Initial modulus:" + moduli + ".");
  const int layers = section.body().layers();
  notes.push_back(fmt::format("Plane sections, {} layers; steel {} concrete. {}",
                              layers > 0 ? fmt::format("{} fixed", layers) : "adaptive",
                              section.displaces_concrete() ? "displaces" : "does not displace",
                              factors_text(model)));
  add_material_notes(model, notes);
  notes.insert(notes.end(), results.assumptions.begin(), results.assumptions.end());
  return notes;
}

void describe_inputs(const Model& model, const Results& results, const Writer& root) {
  root.value("inputs", model.inputs.value());
  root.value("defaults", model.defaults);
  root.value("assumptions", assumptions_of(model, results));
}

}  // namespace

void describe_placed_section(const Section& section, const Writer& out) {
  const GrossProperties& gross = section.body().gross();
  out.value("centroid", std::vector{gross.centroid.x, gross.centroid.y}, kLength);
  out.number("height", gross.height, kLength);
  out.number("width", gross.width, kLength);
  for (const Body::Part& part : section.body().parts()) {
    describe_region(part, out.group("regions").group(part.region.name));
  }
  for (const SteelGroup& group : section.steel()) {
    std::vector<Point> places;
    for (const SteelFibre& fibre : section.fibres()) {
      if (fibre.group == &group && fibre.area > 0) places.push_back(gross.centroid + fibre.at);
    }
    if (!places.empty()) describe_group(group, places, out);
  }
}

void describe_model(const Model& model, const Results& results, const Writer& root) {
  const GrossProperties& gross = model.section->body().gross();
  const Writer section = root.group("section");
  section.number("area", gross.area, kArea);
  section.value("centroid", std::vector{gross.centroid.x, gross.centroid.y}, kLength);
  section.number("inertia_x", gross.inertia_x, kInertia);
  section.number("inertia_y", gross.inertia_y, kInertia);
  section.number("inertia_xy", gross.inertia_xy, kInertia);
  section.number("height", gross.height, kLength);
  section.number("width", gross.width, kLength);
  section.number("squash_load", model.section->squash_load(), kForce);
  if (model.detail == Detail::scalars) return;
  if (section) describe_moduli(*model.section, section);
  if (section) describe_geometry(*model.section, section);
  for (const auto& [name, law] : model.materials) {
    if (const Writer out = root.group("materials").group(name)) describe_law(law, out);
  }
  if (!root.wants("inputs") && !root.wants("defaults") && !root.wants("assumptions")) return;
  model.inputs.children().empty() ? describe_inputs(read_model(model.source), results, root)
                                  : describe_inputs(model, results, root);
}

}  // namespace mphi
