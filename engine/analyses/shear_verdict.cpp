#include <algorithm>
#include <cmath>
#include <utility>

#include "mphi/engine/analyses/shear_member.hpp"

namespace mphi {
namespace {

using checks::LimitState;
using checks::Method;
using checks::Mode;

using Check = ShearCheck;

bool is_among(const std::vector<const Method*>& methods, const Method* method) {
  return std::ranges::find(methods, method) != methods.end();
}

/// Whether `check` is reached before `other`. An opening may lie where the shear is less, so in a
/// beam the loads are what compare.
bool comes_first(const Check* check, const Check* other) {
  if (check->load && checks::differs(*check->load, *other->load))
    return *check->load < *other->load;
  if (checks::differs(check->strength(), other->strength())) {
    return check->strength() < other->strength();
  }
  return std::pair(check->mode, check->method->name) < std::pair(other->mode, other->method->name);
}

/// Interpolates where the curve first reaches a load.
double deflection_at(const LoadDeflection& curve, double load) {
  const auto after = std::find_if(curve.points.begin() + 1, curve.points.end() - 1,
                                  [&](const BeamPoint& point) { return point.load >= load; });
  const BeamPoint& before = after[-1];
  const double share = load > before.load ? (load - before.load) / (after->load - before.load) : 0;
  return std::lerp(before.deflection, after->deflection, share);
}

/// One run of [shear].
class Assessment {
 public:
  explicit Assessment(const Context& context)
      : context_(context), model_(context.model), plan_(*model_.shear), member_(context) {
    std::vector<const Method*> methods = plan_.methods;
    for (const Method& method : checks::kMethods) {
      const bool in_code = !plan_.code || method.conventions.code == plan_.code;
      const bool wanted =
          is_among(plan_.verdict_methods, &method) ||
          (plan_.methods.empty() && in_code && method.applies(member_.critical().input));
      if (wanted && !is_among(methods, &method)) methods.push_back(&method);
    }
    for (const Method* method : methods) try_method(*method);
    const auto is_shear = [](const Check& check) { return check.mode != Mode::flexure; };
    if (first_skipped_ && std::ranges::none_of(result_.checks, is_shear)) {
      throw InvalidParameter(*first_skipped_);
    }
  }

  ShearResult finish() {
    add_method_warnings();
    add_method_assumptions();
    result_.section = plan_.position
                          ? member_.at(member_.diagram()->at(*plan_.position, Side::left))
                          : member_.critical();
    result_.flexure = member_.flexure();
    result_.flexural_shear = flexural_shear(member_);
    for (const Mode mode : {Mode::shear, Mode::opening, Mode::web_crushing, Mode::deep_beam}) {
      if (const Check* check = lowest(mode, LimitState::ultimate))
        result_.deciding.push_back(check);
    }
    const Mode service = plan_.given.opening ? Mode::opening : Mode::shear;
    result_.cracking = lowest(service, LimitState::cracking);
    result_.long_term = lowest(service, LimitState::long_term);
    add_verdict();
    if (plan_.design_shear && !result_.deciding.empty()) result_.design = design();
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_named(const Method& method) const {
    return is_among(plan_.methods, &method) || is_among(plan_.verdict_methods, &method);
  }

  /// Whether a method lacks a part that this member is known not to have: its size is 0, steel
  /// stands in its place, or it is absent from a row of a table, whose methods are named for all
  /// rows at once.
  [[nodiscard]] bool is_not_covered(const std::string& key) const {
    constexpr std::array kParts{"stirrups", "opening", "opening.plate", "opening.upper_chord",
                                "opening.lower_chord"};
    const bool is_of_concrete = key == "b" || key == "fc" || key == "flange_width";
    return std::ranges::count(plan_.absent, key) > 0 ||
           (is_of_concrete && std::ranges::any_of(model_.section->body().parts(), is_steel)) ||
           (model_.detail == Detail::scalars && std::ranges::count(kParts, key) > 0);
  }

  /// A method that nobody asked for is skipped if the section's own values do not suit it.
  void try_method(const Method& method) {
    const auto refuse = [&](const InvalidParameter& error, std::string cause) {
      const std::string key = dotted_key(error.key());
      const bool given = child_of(*child_of(model_.source->root, "shear"),
                                  key.substr(0, key.find('.'))) != nullptr;
      InvalidParameter located("shear." + key, std::move(cause));
      if (given || is_named(method) || method.mode == Mode::opening) throw std::move(located);
      if (!first_skipped_) first_skipped_ = std::move(located);
      return key;
    };
    try {
      Check& check = result_.checks.emplace_back(check_by(method, member_));
      for (std::string& warning : check.result.warnings) warning = dotted_key(std::move(warning));
    } catch (const checks::MissingInput& error) {
      if (is_not_covered(error.key())) {
        result_.skipped.emplace_back(method.name, error.key() + " is missing");
        return;
      }
      const char* const source = error.key() == "shear_span" ? "; give it, or add a [beam]" : "";
      const std::string cause = fmt::format("is missing, and {} needs it{}", method.name, source);
      result_.skipped.emplace_back(method.name, refuse(error, cause) + " is missing");
    } catch (const InvalidParameter& error) {
      const std::string cause = fmt::format("{} (in {})", error.cause(), method.name);
      result_.skipped.emplace_back(method.name, refuse(error, cause) + " " + error.cause());
    }
  }

  /// The check that stands for a mode: the lowest of the rivals that the user chose, or else of
  /// those that no other extends. Null if there is none.
  [[nodiscard]] const Check* lowest(Mode mode, LimitState limit_state) const {
    std::vector<const Check*> rivals;
    for (const Check& check : result_.checks) {
      // The deep-beam strength is one of yield, and a rival of the fibre result more than of shear.
      if (mode == Mode::deep_beam && !is_named(*check.method)) continue;
      if (check.mode == mode && check.result.limit_state == limit_state) rivals.push_back(&check);
    }
    const auto is_chosen = [&](const Check* check) {
      return is_among(plan_.verdict_methods, check->method);
    };
    const auto is_extended = [&](const Check* check) {
      return std::ranges::any_of(rivals, [&](const Check* other) {
        return other->method->extends == check->method->name;
      });
    };
    const bool has_choice = std::ranges::any_of(rivals, is_chosen);
    const Check* found = nullptr;
    for (const Check* check : rivals) {
      if (has_choice ? !is_chosen(check) : is_extended(check)) continue;
      if (found == nullptr || comes_first(check, found)) found = check;
    }
    return found;
  }

  /// Each text once, after the methods that gave it.
  void add_method_warnings() {
    for (const Check& check : result_.checks) {
      for (const std::string& warning : check.result.warnings) {
        std::string names;
        for (const Check& other : result_.checks) {
          if (std::ranges::count(other.result.warnings, warning) == 0) continue;
          names += (names.empty() ? "" : ", ") + std::string(other.method->name);
        }
        context_.warn("{}: {}", names, warning);
      }
    }
  }

  void add_method_assumptions() {
    const auto ran = [&](std::string_view name) {
      return std::ranges::any_of(result_.checks,
                                 [&](const Check& check) { return check.method->name == name; });
    };
    if (ran("steel-plate")) {
      context_.assume(
          "steel-plate holds under the conditions of its tests: a plate on each face, "
          "glued with epoxy and stronger than its joints, whose four anchors pass "
          "through or are embedded 7 diameters, with stirrups beside the opening. The "
          "plate's yield and buckling and the anchors' pull-out are not checked.");
    }
    if (ran("strut-tie-arch")) {
      context_.assume(
          "strut-tie-arch is a strength at the yield of the tie. The web, the bearings "
          "or the tie's anchorage may fail first.");
    }
  }

  void add_verdict() {
    const std::vector<const Check*>& deciding = result_.deciding;
    if (deciding.empty() || !deciding.front()->demand) {
      result_.no_verdict = deciding.empty()    ? "no method for the ultimate shear was run"
                           : member_.flexure() ? "there is no shear_span and no [beam]"
                                               : member_.why_no_flexure();
      return;
    }
    const Check& first = *(result_.first = std::ranges::min(deciding, comes_first));
    const bool fails = result_.fails =
        first.load ? *first.load < *member_.flexure()->load : first.result.capacity < *first.demand;
    if (fails && model_.beam) {
      result_.deflection = deflection_at(context_.results.beam->curve, *first.load);
      if (first.load == 0.0)
        context_.warn("shear: by {} the beam fails at rest", first.method->name);
    }
    if (fails && first.method->slender && first.in_short_span) {
      context_.warn(
          "shear: the verdict rests on {}, which leaves out the arch action of so short a span; "
          "verdict_methods chooses another",
          first.method->name);
    }
    const auto warn_unless_checked = [&](Mode mode, std::string_view what) {
      if (std::ranges::count(deciding, mode, &Check::mode) > 0) return;
      context_.warn("shear: the verdict leaves out {}: no method for it was run", what);
    };
    if (plan_.given.opening) warn_unless_checked(Mode::opening, "failure at the opening");
    if (!fails) warn_unless_checked(Mode::shear, "shear in the solid web");
    // AIJ has no check of crushing, and limits pw instead.
    if (!fails && plan_.given.stirrups && plan_.code != checks::Code::aij)
      warn_unless_checked(Mode::web_crushing, "web crushing");
  }

  [[nodiscard]] ShearResult::Design design() const {
    const Check* least = std::ranges::min(result_.deciding, {}, &Check::given_ratio);
    const double carried = *least->given_ratio * *plan_.design_shear;
    const double flexure = result_.flexural_shear.value_or(0);
    if (flexure > 0 && !checks::exceeds(flexure, carried)) return {nullptr, flexure};
    return {least, carried};
  }

  const Context& context_;
  const Model& model_;
  const ShearPlan& plan_;
  const ShearMember member_;
  ShearResult result_;
  std::optional<InvalidParameter> first_skipped_;
};

}  // namespace

ShearResult analyse_shear(const Context& context) {
  ShearResult result = Assessment(context).finish();
  const checks::Input& given = context.model.shear->given;
  context.assume("Shear: closed-form capacities from the stated strengths{}{}.",
                 given.stirrups ? "" : "; no stirrups",
                 given.opening
                     ? "; the opening is at mid-depth, and does not lower the flexural strength"
                     : "");
  return result;
}

}  // namespace mphi
