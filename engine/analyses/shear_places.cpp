#include "mphi/engine/analyses/shear_places.hpp"

#include <algorithm>
#include <cmath>

#include "mphi/engine/checks/rounding.hpp"
#include "mphi/solvers/beam/sections_along.hpp"

namespace mphi {
namespace {

/// A place's step to one side, as a share of the beam's length: well above rounding.
constexpr double kStepAside = 1e-7;
/// A span's moment is looked at in so many equal parts, and at each load.
constexpr int kSpanParts = 48;

Statics::Loading scaled(Statics::Loading loading, double factor) {
  for (BeamLoad& load : loading.loads) load.force *= factor;
  for (double& moment : loading.end_moments) moment *= factor;
  return loading;
}

}  // namespace

double LoadEffect::under(double load) const {
  const double linear = dead + per_load * load;
  if (shifts == nullptr || load >= shifts->back().x) return linear;
  return linear + sense * polyline_at(*shifts, load);
}

double LoadEffect::load_for(double size) const {
  if (std::abs(dead) >= size) return 0;
  for (std::size_t i = 1; shifts != nullptr && i < shifts->size(); ++i) {
    const auto at = [&](Point shift) { return dead + per_load * shift.x + sense * shift.y; };
    const Point from = (*shifts)[i - 1];
    const Point to = (*shifts)[i];
    if (std::abs(at(to)) < size) continue;
    return std::lerp(from.x, to.x, (std::copysign(size, at(to)) - at(from)) / (at(to) - at(from)));
  }
  return per_load > 0 ? (size - dead) / per_load : kInfinity;
}

ShearDiagram::ShearDiagram(const Beam& beam, const BeamPoint& start, const BeamPoint& top)
    : beam_(beam),
      statics_(beam),
      dead_(statics_.total(statics_.dead.back(), 1, 0, start.support_moments)),
      per_load_(statics_.growing),
      shape_(statics_.growing),
      spans_(statics_.span_ends.size() - 1) {
  if (!is_plain(beam))
    shape_ = scaled(statics_.total(statics_.dead.back(), 1, top.load, top.support_moments),
                    1 / top.load);
  if (!statics_.redundants.empty() && beam.support != Support::antisymmetric) {
    for (std::size_t k = 0; k < per_load_.end_moments.size(); ++k) {
      per_load_.end_moments[k] = (top.support_moments[k] - start.support_moments[k]) / top.load;
    }
    follow_redistribution({&start, &top + 1});
  }
  find_breaks();
  for (std::size_t k = 0; k < spans_.size(); ++k) measure_span(k);
  std::ranges::sort(breaks_);
}

void ShearDiagram::follow_redistribution(std::span<const BeamPoint> points) {
  for (std::size_t k = 0; k < spans_.size(); ++k) {
    const Interval range = range_of(k);
    const double middle = (range.from + range.to) / 2;
    std::vector<Point>& shifts = spans_[k].shifts;
    for (const BeamPoint& point : points) {
      if (!shifts.empty() && point.load <= shifts.back().x) continue;
      Statics::Loading shift{{}, point.support_moments};
      for (std::size_t end = 0; end < shift.end_moments.size(); ++end) {
        shift.end_moments[end] -= dead_.end_moments[end] + point.load * per_load_.end_moments[end];
      }
      shifts.push_back({point.load, statics_.shear(shift, middle)});
    }
  }
}

void ShearDiagram::find_breaks() {
  for (const Statics::Loading* loading : {&dead_, &per_load_}) {
    for (const BeamLoad& load : loading->loads) {
      if (load.force == 0) continue;
      breaks_.insert(breaks_.end(), {load.extent.from, load.extent.to});
      if (load.extent.from == load.extent.to) point_loads_.push_back(load.extent.from);
    }
  }
  breaks_.insert(breaks_.end(), beam_.joints.begin(), beam_.joints.end());
  for (const LocalRegion& local : beam_.regions) {
    breaks_.insert(breaks_.end(), {local.extent.from, local.extent.to});
  }
  for (const TendonRoute& route : beam_.routes) {
    std::ranges::copy(kinks_of(route), std::back_inserter(breaks_));
    const Interval extent = extent_of(beam_, &route);
    const Interval reach = bonded_reach(beam_, route);
    breaks_.insert(breaks_.end(), {extent.from, extent.to, reach.from + route.transfer_length,
                                   reach.to - route.transfer_length});
    for (const Interval& sheath : route.sheathed) {
      breaks_.insert(breaks_.end(), {sheath.from, sheath.to});
    }
  }
}

/// Also breaks it where the moment changes its sign, and the section is turned over.
void ShearDiagram::measure_span(std::size_t index) {
  const Interval range = range_of(index);
  const auto moment_at = [&](double x) { return statics_.moment(shape_, x); };
  std::vector<double> places;
  std::ranges::copy_if(point_loads_, std::back_inserter(places),
                       [&](double x) { return contains(range, x); });
  for (int i = 0; i <= kSpanParts; ++i)
    places.push_back(std::lerp(range.from, range.to, 1.0 * i / kSpanParts));
  std::ranges::sort(places);
  double greatest = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    greatest = std::max(greatest, std::abs(moment_at(places[i])));
    if (i == 0 || (moment_at(places[i - 1]) < 0) == (moment_at(places[i]) < 0)) continue;
    Interval around{places[i - 1], places[i]};
    while (around.to - around.from > kStepAside / 1000 * beam_.span) {
      const double middle = (around.from + around.to) / 2;
      ((moment_at(middle) < 0) == (moment_at(around.from) < 0) ? around.from : around.to) = middle;
    }
    breaks_.push_back(around.to);
  }
  double left = shear_beside(shape_, range.from, Side::right);
  double right = -shear_beside(shape_, range.to, Side::left);
  if (right < checks::kRounding) right = left;
  if (left < checks::kRounding) left = right;
  const auto over = [&](double shear) {
    return shear >= checks::kRounding ? greatest / shear : range.to - range.from;
  };
  spans_[index].shear_spans = {over(left), over(right)};
}

double ShearDiagram::step_from(double x, Side side) const {
  const double step = kStepAside * beam_.span;
  return x < 3 * step || (side == Side::right && x < beam_.span - 3 * step) ? step : -step;
}

double ShearDiagram::shear_beside(const Statics::Loading& loading, double x, Side side) const {
  const double step = step_from(x, side);
  return 2 * statics_.shear(loading, x + step) - statics_.shear(loading, x + 2 * step);
}

Place ShearDiagram::at(double position, Side side) const {
  return sheared_as(position, side, position);
}

Place ShearDiagram::sheared_as(double position, Side side, double edge) const {
  Place place{.position = position, .beside = position + step_from(position, side)};
  const std::size_t index = statics_.span_at(place.beside);
  const Span& span = spans_[index];
  place.span = range_of(index).to - range_of(index).from;
  place.hogging = statics_.moment(shape_, place.beside) < 0;
  place.moment = {statics_.moment(per_load_, position), statics_.moment(dead_, position)};

  double applied = shear_beside(per_load_, edge, side);
  if (std::abs(applied) < checks::kRounding) applied = 0;  // equal loads that balance
  const double dead_beside = statics_.shear(dead_, edge + step_from(edge, side));
  place.sense = (applied != 0 ? applied : dead_beside) < 0 ? -1 : 1;
  place.shear = {std::abs(applied), place.sense * shear_beside(dead_, edge, side),
                 span.shifts.size() > 1 ? &span.shifts : nullptr, place.sense};
  place.shear_span = span.shear_spans.at(place.sense > 0 ? 0 : 1);
  place.other_shear_span = span.shear_spans.at(place.sense > 0 ? 1 : 0);
  return place;
}

std::vector<Place> ShearDiagram::about(double position, double width) const {
  return {sheared_as(position, Side::left, std::max(position - width / 2, 0.0)),
          sheared_as(position, Side::right, std::min(position + width / 2, beam_.span))};
}

std::vector<Place> ShearDiagram::peaks() const {
  std::vector<Place> places;
  for (std::size_t k = 0; k < spans_.size(); ++k) {
    places.insert(places.end(),
                  {at(range_of(k).from, Side::right), at(range_of(k).to, Side::left)});
  }
  return places;
}

double ShearDiagram::clear_of(double support, Side side, const Offset& offset) const {
  if (std::ranges::count(statics_.supports, support) == 0) return support;
  // A span under four depths is a deep beam, and must not escape the check.
  double reach = at(support, side).span / 4;
  for (const double x : point_loads_) {
    const double distance = static_cast<int>(side) * (x - support);
    if (distance > kSamePlace * beam_.span) reach = std::min(reach, distance);
  }
  // The d of a draped tendon changes on the way. Each pass gains the factor of its slope.
  constexpr int kPasses = 4;
  double position = support;
  for (int pass = 0; pass < kPasses; ++pass) {
    const double before = position;
    position = support + static_cast<int>(side) * std::min(offset(at(position, side)), reach);
    if (position == before) break;
  }
  return position;
}

std::vector<Interval> ShearDiagram::stretches(const Offset& offset) const {
  const double least = 4 * kStepAside * beam_.span;
  // Where a load stops the offset, the shear between it and the support is still to be checked.
  const auto is_loaded = [&](double end) {
    return std::ranges::any_of(point_loads_, [&](double x) { return std::abs(x - end) < least; });
  };
  std::vector<Interval> stretches;
  for (std::size_t k = 0; k < spans_.size(); ++k) {
    const Interval range = range_of(k);
    const double first = clear_of(range.from, Side::right, offset);
    const double last = clear_of(range.to, Side::left, offset);
    if (first > range.from && is_loaded(first)) stretches.push_back({range.from, first});
    stretches.push_back({first, last});
    for (const double x : breaks_) {
      if (x < stretches.back().from + least || x > last - least) continue;
      stretches.back().to = x;
      stretches.push_back({x, last});
    }
    if (last < range.to && is_loaded(last)) stretches.push_back({last, range.to});
  }
  return stretches;
}

}  // namespace mphi
