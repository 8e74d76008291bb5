#include "mphi/engine/analyses/shear_member.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/engine/analyses/prestress.hpp"
#include "mphi/engine/analyses/shear_steel.hpp"
#include "mphi/solvers/section_states.hpp"

namespace mphi {
namespace {

void fill(std::optional<double>& value, std::optional<double> found) {
  if (!value) value = found;
}

double prestress_of(const checks::Input& input) {
  double force = 0;
  for (const checks::Tendon& tendon : input.tendons) force += tendon.area * tendon.fpe.value_or(0);
  return input.prestress.value_or(force);
}

void fill_from_steel(SteelAtRest steel, double height, bool in_beam, ShearSection& section) {
  checks::Input& input = section.input;
  TensionSteel bonded = steel.bonded_tendons;
  const TensionSteel& bars = steel.bars;
  const auto centroid = [&](const TensionSteel& one, const TensionSteel& other) {
    return std::min((one.first_moment + other.first_moment) / (one.area + other.area), height);
  };
  fill(input.bar_area, bars.area);
  if (bars.area > 0 && bars.yields) fill(input.fy, bars.yield_force / bars.area);
  const bool has_own_tendons = input.tendons.empty();
  if (has_own_tendons) input.tendons = std::move(steel.tendons);
  // A given prestress needs tendons to act at.
  if (input.tendons.empty() && input.prestress > 0.0) input.tendons = std::move(steel.slack);
  if (input.d) return;

  if (bars.area > 0) {
    input.d = centroid(bars, {});
  } else if (bonded.area + steel.unbonded_tendons.area > 0) {
    input.d = centroid(bonded, steel.unbonded_tendons);
  } else if (in_beam && steel.deepest > 0.0) {
    // Tendons that rise to mid-depth at a support leave it so, and it must still be checked.
    input.d = std::min(*steel.deepest, height);
    section.lacks_tension_steel =
        input.tendons.empty() || checks::falls_below(*input.d, height / 2);
  }
  if (!has_own_tendons) {
    bonded = {};
    for (const checks::Tendon& tendon : input.tendons) {
      if (!tendon.bonded || !checks::exceeds(tendon.depth, height / 2)) continue;
      bonded.area += tendon.area;
      bonded.first_moment += tendon.area * tendon.depth;
    }
  }
  if (bonded.area == 0) return;
  const double crossing = section.at_joint || !input.d ? 0 : *input.bar_area;
  const double d =
      centroid(bonded, {.area = crossing, .first_moment = crossing * input.d.value_or(0)});
  if (!input.d || checks::differs(d, *input.d)) section.d_with_tendons = d;
}

/// The least width that is left beside any duct, with all others that reach its level.
double width_beside(const std::vector<DuctRow>& ducts, const Outline& outline) {
  double least = kInfinity;
  for (const DuctRow& row : ducts) {
    double width = outline.at(row.depth).width;
    for (const DuctRow& other : ducts) {
      if (std::abs(other.depth - row.depth) < (other.diameter + row.diameter) / 2)
        width -= other.width;
    }
    least = std::min(least, width);
  }
  require(least > 0, "tendons", "their ducts leave the web no width");
  return least;
}

void fill_from_outline(const Outline& outline, const GrossProperties& gross,
                       const std::vector<DuctRow>& ducts, checks::Input& input) {
  const Outline::Level web =
      outline.web(std::clamp(input.d.value_or(0.75 * gross.height), 0.0, gross.height));
  if (web.width > 0 && !input.b) input.b = std::min(web.width, width_beside(ducts, outline));
  fill(input.h, gross.height);
  fill(input.fc, outline.fc(web.depth));
  fill(input.gross_area, gross.area);
  fill(input.inertia, gross.inertia_x);
  fill(input.yt, gross.height - outline.centroid_depth());
  constexpr double kSameWidth = 0.001;
  const Outline::Level& face = outline.face();
  if (std::abs(face.width - input.b.value_or(0)) > kSameWidth * face.width) {
    // A round or pointed face has no width to give.
    fill(input.flange_width, face.width > kSameWidth * gross.width ? face.width : 0);
    fill(input.flange_thickness, std::max(outline.flange_thickness(), face.depth));
  }
}

/// A stress block against the steel at yield. It only scales the fibre result from the critical
/// section to another, where a draped, sheathed or hogging section is weaker.
double plastic_moment(const ShearSection& section) {
  const checks::Input& input = section.input;
  if (!input.fc || !input.b) return 0;
  const auto pull_of = [](const checks::Tendon& tendon) {
    return tendon.area * (tendon.bonded && tendon.fpy ? *tendon.fpy : tendon.fpe.value_or(0));
  };
  const double bars = section.at_joint ? 0 : *input.bar_area * input.fy.value_or(0);
  double force = bars;
  for (const checks::Tendon& tendon : input.tendons) force += pull_of(tendon);
  const double width = std::max(input.flange_width.value_or(0), *input.b);
  const double centre = force / (2 * 0.85 * *input.fc * width);
  double moment = bars * std::max(0.0, input.d.value_or(0) - centre);
  for (const checks::Tendon& tendon : input.tendons) {
    moment += pull_of(tendon) * std::max(0.0, tendon.depth - centre);
  }
  return moment;
}

/// M/V of the growing load, kept finite and positive where one of them is zero.
double moment_over_shear(const Place& place) {
  constexpr double kLeastShare = 1e-6;  // of the span
  const double least = kLeastShare * place.span;
  const double moment = std::max(std::abs(place.moment.per_load), least);
  return moment / std::max(place.shear.per_load, kLeastShare);
}

/// The moment that cancels the precompression of the tension face, on the gross section.
double decompression_moment(const checks::Input& input) {
  double force = 0;
  double moment = 0;
  for (const checks::Tendon& tendon : input.tendons) {
    const double pull = tendon.area * tendon.fpe.value_or(0);
    force += pull;
    moment += pull * (tendon.depth - (*input.h - *input.yt));
  }
  double eccentricity = force > 0 ? moment / force : 0;
  if (input.dp) eccentricity = *input.dp - (*input.h - *input.yt);
  force = input.prestress.value_or(force);
  const double kern = *input.inertia / (*input.yt * *input.gross_area);
  return std::max(0.0, force * (eccentricity + kern) + (input.compression - input.tension) * kern);
}

}  // namespace

ShearMember::ShearMember(const Context& context)
    : context_(context), model_(context.model), plan_(*model_.shear) {
  find_flexure();
  if (model_.beam) {
    sections_.emplace(*model_.section, *model_.beam);
    diagram_.emplace(*model_.beam, context.results.beam->start(), context.results.beam->top());
    // At the end of a sheath the side without bond is the one that fails.
    for (Place place : diagram_->about(context.results.beam->curve.critical_position)) {
      if (place.other_shear_span < place.shear_span) {
        std::swap(place.shear_span, place.other_shear_span);
      }
      ShearSection section = section_at(&place);
      const double moment = plastic_moment(section);
      if (critical_.input.h && !checks::falls_below(moment, critical_plastic_moment_)) continue;
      critical_ = std::move(section);
      critical_plastic_moment_ = moment;
    }
  } else {
    critical_ = section_at(nullptr);
  }
  if (flexure_) fill(critical_.input.ultimate_moment, flexure_->moment);
  add_notes();
}

const ShearMember::Shape& ShearMember::shape_of(const Body& body, bool hogging) const {
  auto found = shapes_.find({&body, hogging});
  if (found == shapes_.end()) {
    found = shapes_.emplace(std::pair{&body, hogging}, Shape{{body, hogging}}).first;
    if (model_.beam && !plan_.given.stirrups)
      found->second.first_moment = found->second.outline.first_moment();
  }
  return found->second;
}

ShearSection ShearMember::section_at(const Place* place) const {
  ShearSection section{.input = plan_.given};
  section.hogging = plan_.follows_beam ? place->hogging : plan_.bending.towards_x < 0;
  checks::Input& input = section.input;
  if (place != nullptr) {
    const double step = std::abs(place->beside - place->position);
    section.at_joint = std::ranges::any_of(
        model_.beam->joints, [&](double x) { return std::abs(x - place->position) < step; });
  }
  const Section local =
      place != nullptr ? sections_->at(place->position, place->beside) : *model_.section;
  const auto& [shape, first_moment] = shape_of(local.body(), section.hogging);
  SteelAtRest steel = steel_at_rest(context_, local, shape, place);
  const double slope = input.tendons.empty() ? steel.slope : 0;
  const std::vector<DuctRow> ducts = std::move(steel.ducts);
  fill_from_steel(std::move(steel), shape.height(), place != nullptr, section);
  fill_from_outline(shape, local.body().gross(), ducts, input);
  fill(input.first_moment, first_moment);
  section.face_fc = shape.fc(shape.face().depth);
  if (checks::beams::prestressed(input) || input.compression > 0) {
    fill(input.decompression_moment, decompression_moment(input));
  }

  input.dead_moment = model_.stages.empty() ? model_.dead_moment : model_.stages.back().moment;
  if (place != nullptr) {
    if (!input.shear_span) fill(input.deep_beam.second_shear_span, place->other_shear_span);
    fill(input.shear_span, place->shear_span);
    input.dead_shear = place->shear.dead;
    input.dead_moment = place->moment.dead;
    if (slope != 0) input.vertical_prestress = place->sense * slope * prestress_of(input);
  }
  input.dead_shear = plan_.dead_shear.value_or(input.dead_shear);
  input.dead_moment = plan_.dead_moment.value_or((section.hogging ? -1 : 1) * input.dead_moment);
  input.vertical_prestress = plan_.vertical_prestress.value_or(input.vertical_prestress);
  return section;
}

ShearSection ShearMember::at(const Place& place) const {
  ShearSection section = section_at(&place);
  if (flexure_) {
    const double here = plastic_moment(section);
    const bool scales = here > 0 && critical_plastic_moment_ > 0;
    fill(section.input.ultimate_moment,
         flexure_->moment * (scales ? here / critical_plastic_moment_ : 1));
  }
  return section;
}

checks::Input ShearMember::input_for(const checks::Method& method, ShearSection section,
                                     const Place* place) const {
  checks::Input& input = section.input;
  const checks::Conventions& conventions = method.conventions;
  if (conventions.counts_tendons && section.d_with_tendons) input.d = section.d_with_tendons;

  // Maruta leaves out the bars of a precast beam, whose bonded tendons alone cross its joints.
  const bool precast = model_.beam && !model_.beam->joints.empty();
  const bool lacks_bars = method.mode == checks::Mode::opening
                              ? precast && checks::beams::with_tension_tendons(input)
                              : section.at_joint && checks::beams::prestressed(input) &&
                                    method.applies != checks::beams::reinforced &&
                                    method.mode != checks::Mode::deep_beam;
  if (lacks_bars && !plan_.given.bar_area) input.bar_area = 0;

  if (method.mode == checks::Mode::flexure) {
    if (input.flange_width == 0.0) throw checks::MissingInput("flange_width");
    input.fc = plan_.given.fc ? plan_.given.fc : section.face_fc;
  } else if (place != nullptr && !plan_.given.shear_span &&
             method.mode != checks::Mode::deep_beam) {
    // A formula fitted to whole shear spans would take a small M/V for the arch of a short one.
    const double local = moment_over_shear(*place);
    input.shear_span =
        conventions.sectional ? local : std::max(place->shear_span, std::min(local, place->span));
  }
  return std::move(input);
}

void ShearMember::find_flexure() {
  const char* const endless = "no law reaches a limit strain, so there is no flexural strength";
  if (model_.beam) {
    if (const BeamPoint* peak = context_.results.beam->event("peak")) {
      flexure_ = {"beam", std::abs(peak->state.forces.moment), peak->load};
    } else {
      why_no_flexure_ = endless;
    }
    return;
  }
  if (plan_.given.ultimate_moment) {
    flexure_ = {"given", *plan_.given.ultimate_moment};
    return;
  }
  try {
    const Section section = prestressed_section(context_, plan_.bending);
    const double moment = ultimate_state(section, plan_.bending).peak_moment;
    if (moment > 0) flexure_ = {"section", moment};
  } catch (const InvalidParameter& error) {
    if (error.key() != "materials") throw;
    why_no_flexure_ = endless;
    return;
  } catch (const CapacityError& error) {
    const CapacityError::Range& range = error.range();
    if (range.quantity != CapacityError::Quantity::moment || range.lowest != range.highest) throw;
  }
  if (!flexure_) why_no_flexure_ = "the section carries no moment in this direction";
}

void ShearMember::add_notes() const {
  const auto is_factored = [](const auto& material) {
    return material.second.features().stated.partial_factor != 1;
  };
  if (flexure_ && flexure_->source != "given" &&
      std::ranges::any_of(model_.materials, is_factored)) {
    context_.warn(
        "shear: the materials' partial factors lower the flexural strength but not the "
        "shear capacities, which favours a verdict of flexure");
  }
  for (const Body::Part& part : model_.section->body().parts()) {
    if (!is_steel(part)) continue;
    context_.warn(
        "shear: regions.{} is steel, and the formulas are for concrete webs. It counts only as "
        "tension steel, and its own strength in shear is not checked",
        part.region.name);
  }
  if (model_.beam && !model_.tendon_plans.empty()) {
    context_.assume(
        "Shear: each tendon has its depth, slope, bond and resting stress at the place that is "
        "checked.");
  }
  const std::vector<Stage>& stages = model_.beam ? model_.beam->stages : model_.stages;
  const auto adds_region = [](const std::string& key) { return key.starts_with("regions."); };
  for (std::size_t k = 1; k < stages.size() && !model_.tendon_plans.empty(); ++k) {
    if (std::ranges::none_of(stages[k].joining, adds_region)) continue;
    context_.warn(
        "shear: the formulas take the prestress, after its losses, as acting on the finished "
        "section. The joint with a region that is cast later is not checked");
  }
}

}  // namespace mphi
