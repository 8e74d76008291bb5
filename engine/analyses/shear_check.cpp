#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mphi/engine/analyses/shear_member.hpp"

namespace mphi {
namespace {

/// Stations are at most this share of the span apart, and at both sides of every jump.
constexpr double kStationSpacing = 1.0 / 24;
/// A minimum between stations is narrowed down by so many golden sections: to 1/4000 of the span.
constexpr int kGoldenSections = 12;
/// A minimum whose station is this many times the least load cannot come to govern.
constexpr double kRivalMinimum = 1.25;
/// Loads this close are equal, as in the two halves of a symmetric beam, and the left one wins.
constexpr double kEqualLoads = 1e-6;

/// The shear that the web itself carries.
LoadEffect web_shear(const Place& place, double relief) {
  LoadEffect shear = place.shear;
  shear.dead -= relief;
  return shear;
}

double greatest_shear(const std::vector<Place>& places, double load) {
  double most = 0;
  for (const Place& place : places) most = std::max(most, std::abs(place.shear.under(load)));
  return most;
}

const std::optional<double>& given_shear(const ShearCheck& check, const ShearPlan& plan) {
  return check.is_ultimate() ? plan.design_shear : plan.service_shear;
}

ShearCheck check_section(const checks::Method& method, const ShearMember& member,
                         ShearSection section, const Place* place) {
  const bool lacks_tension_steel = section.lacks_tension_steel;
  ShearCheck check{.method = &method,
                   .mode = mode_of(method, section.input),
                   .in_short_span = checks::beams::short_span(section.input)};
  const checks::Input input = member.input_for(method, std::move(section), place);
  check.result = method.run(input);
  if (method.conventions.relieved) check.relief = input.vertical_prestress;
  if (lacks_tension_steel) {
    check.result.warnings.emplace_back(
        "no steel acts in the half of the section that bending stretches, so d is that of the "
        "deepest");
  }
  if (place != nullptr) {
    check.place = *place;
    check.load = web_shear(*place, check.relief).load_for(check.result.capacity);
  }
  return check;
}

/// One method at many places of a beam.
class SpanCheck {
 public:
  SpanCheck(const checks::Method& method, const ShearMember& member)
      : method_(method), member_(member), diagram_(*member.diagram()) {}

  /// Returns the load at which the place fails.
  double visit(const Place& place) {
    try {
      return add(place, member_.at(place));
    } catch (const InvalidParameter& error) {
      if (!refused_) {
        refused_ = place;
        unchecked_ = fmt::format("it could not be checked at {}, where {} {}",
                                 display(place.position, kLength, member_.model().display),
                                 error.key(), error.cause());
      }
      return kInfinity;
    }
  }

  void visit_all() {
    const std::vector<Interval> stretches =
        diagram_.stretches([&](const Place& place) { return offset_at(place); });
    std::vector<std::pair<double, Interval>> minima;
    for (const Interval& stretch : stretches) {
      const double spacing = kStationSpacing * diagram_.at(stretch.from, Side::right).span;
      const double length = stretch.to - stretch.from;
      const auto count =
          static_cast<std::size_t>(std::ceil(length / spacing * (1 - checks::kRounding)));
      const auto x = [&](std::size_t i) {
        return std::lerp(stretch.from, stretch.to,
                         static_cast<double>(i) / static_cast<double>(count));
      };
      std::vector<double> loads;
      for (std::size_t i = 0; i <= count; ++i) {
        loads.push_back(visit(diagram_.at(x(i), i < count ? Side::right : Side::left)));
      }
      for (std::size_t i = 0; i <= count; ++i) {
        const std::size_t left = i > 0 ? i - 1 : i;
        const std::size_t right = i < count ? i + 1 : i;
        const auto [lower, higher] = std::minmax(loads[left], loads[right]);
        if (loads[i] <= lower * (1 + kEqualLoads) && loads[i] < higher * (1 - kEqualLoads)) {
          minima.push_back({loads[i], {x(left), x(right)}});
        }
      }
    }
    for (const auto& [load, range] : minima) {
      if (load < kRivalMinimum * *worst_->load) narrow_down(range);
    }
    is_along_ = true;
  }

  ShearCheck finish() {
    if (!worst_) {
      // This throws if the fault is the input's, and not that of the places.
      add(*refused_, member_.critical());
      unchecked_ += "; the capacity is that of the critical section";
    }
    ShearCheck check = std::move(*worst_);
    if (refused_) check.result.warnings.push_back(unchecked_);
    double load = std::isfinite(*check.load) ? *check.load : 0;
    if (member_.flexure() && check.is_ultimate()) {
      load = *member_.flexure()->load;
      check.demand = std::abs(web_shear(*check.place, check.relief).under(load));
    }
    if (const auto& given = given_shear(check, member_.plan()))
      check.given_ratio = ratio_to(*given);
    if (is_along_ && member_.model().detail == Detail::full) {
      std::ranges::stable_sort(stations_, {}, [](const Station& at) { return at.place.beside; });
      for (const Station& station : stations_) {
        check.span.push_back({station.place.position, station.capacity,
                              std::abs(web_shear(station.place, station.relief).under(load))});
      }
    }
    return check;
  }

 private:
  struct Station {
    Place place;
    double capacity = 0;
    double relief = 0;
    double load = 0;
  };

  double add(const Place& place, ShearSection section) {
    ShearCheck check = check_section(method_, member_, std::move(section), &place);
    stations_.push_back({place, check.result.capacity, check.relief, *check.load});
    if (!worst_ || is_worse(check, *worst_)) worst_ = std::move(check);
    return stations_.back().load;
  }

  /// Of places that fail at rest, or under no load at all, the more heavily sheared is the worse.
  static bool is_worse(const ShearCheck& check, const ShearCheck& other) {
    if (*check.load != *other.load) return *check.load < *other.load * (1 - kEqualLoads);
    if (*check.load > 0 && std::isfinite(*check.load)) return false;
    const auto margin = [](const ShearCheck& each) {
      return each.result.capacity - std::abs(web_shear(*each.place, each.relief).dead);
    };
    return checks::falls_below(margin(check), margin(other));
  }

  [[nodiscard]] double offset_at(const Place& place) const {
    using checks::Offset;
    const Offset offset = method_.conventions.offset;
    if (offset == Offset::none) return 0;
    const checks::Input input = member_.input_for(method_, member_.at(place), &place);
    const bool by_height =
        offset == Offset::half_h || (offset == Offset::d_or_half_h_if_prestressed &&
                                     checks::beams::prestressed(member_.critical().input));
    return by_height ? *input.h / 2 : input.d.value_or(0);
  }

  /// A golden-section search, which needs no smoothness: a minimum is often a kink at a formula's
  /// floor.
  void narrow_down(Interval range) {
    constexpr double kGolden = std::numbers::phi - 1;
    const auto load_at = [&](double x) { return visit(diagram_.at(x, Side::right)); };
    double inner = std::lerp(range.from, range.to, kGolden);
    double least = load_at(inner);
    for (int i = 0; i < kGoldenSections; ++i) {
      const double mirrored = range.from + range.to - inner;
      const double load = load_at(mirrored);
      const double beaten = load < least ? inner : mirrored;
      if (load < least) {
        inner = mirrored;
        least = load;
      }
      (beaten < inner ? range.from : range.to) = beaten;
    }
  }

  /// At a stated place the given shear acts there. Along the member it is the beam's greatest, and
  /// each place has its share.
  [[nodiscard]] double ratio_to(double given) const {
    const std::vector<Place> peaks = diagram_.peaks();
    double load = kInfinity;
    for (const Place& peak : peaks) load = std::min(load, peak.shear.load_for(given));
    const double greatest = greatest_shear(peaks, load);
    double least = kInfinity;
    for (const Station& station : stations_) {
      const double share = is_along_ ? std::abs(station.place.shear.under(load)) / greatest : 1;
      if (share > 0) least = std::min(least, (station.capacity + station.relief) / (share * given));
    }
    return least;
  }

  const checks::Method& method_;
  const ShearMember& member_;
  const ShearDiagram& diagram_;
  std::vector<Station> stations_;
  std::optional<ShearCheck> worst_;
  bool is_along_ = false;
  std::optional<Place> refused_;  ///< the first
  std::string unchecked_;
};

}  // namespace

ShearCheck check_by(const checks::Method& method, const ShearMember& member) {
  const ShearPlan& plan = member.plan();
  const checks::Mode mode = mode_of(method, plan.given);
  if (mode == checks::Mode::flexure) {
    ShearCheck check = check_section(method, member, member.critical(), nullptr);
    if (member.flexure()) check.demand = member.flexure()->moment;
    return check;
  }
  if (!member.diagram()) {
    ShearCheck check = check_section(method, member, member.critical(), nullptr);
    const std::optional<double> shear = flexural_shear(member);
    if (shear && check.is_ultimate()) check.demand = std::abs(*shear - check.relief);
    if (const auto& given = given_shear(check, plan)) check.given_ratio = check.strength() / *given;
    return check;
  }
  SpanCheck along(method, member);
  const bool at_opening = mode == checks::Mode::opening;
  if (const auto& position = at_opening ? plan.opening_position : plan.position) {
    const double width = at_opening ? plan.given.opening->diameter : 0;
    for (const Place& place : member.diagram()->about(*position, width)) along.visit(place);
  } else if (mode == checks::Mode::deep_beam) {
    // It describes both shear spans at once, and its capacity is the shorter one's.
    along.visit(
        std::ranges::min(member.diagram()->peaks(), [](const Place& one, const Place& other) {
          return checks::falls_below(one.shear_span, other.shear_span);
        }));
  } else {
    along.visit_all();
  }
  return along.finish();
}

std::optional<double> flexural_shear(const ShearMember& member) {
  const std::optional<FlexuralStrength>& flexure = member.flexure();
  const std::optional<double>& shear_span = member.critical().input.shear_span;
  if (!flexure || !shear_span) return std::nullopt;
  if (!member.diagram()) return flexure->moment / *shear_span;
  const std::optional<double>& position = member.plan().position;
  return greatest_shear(position ? member.diagram()->about(*position) : member.diagram()->peaks(),
                        *flexure->load);
}

}  // namespace mphi
