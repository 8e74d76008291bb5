#include "mphi/solvers/beam/statics.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace mphi {
namespace {

/// Calls add(force, position) with what each load has within `range`.
template <class Add>
void for_loads_within(const std::vector<BeamLoad>& loads, Interval range, Add add) {
  for (const BeamLoad& load : loads) {
    const double from = std::max(load.extent.from, range.from);
    const double to = std::min(load.extent.to, range.to);
    if (to < from) continue;
    const double length = load.extent.to - load.extent.from;
    add(length > 0 ? load.force * (to - from) / length : load.force, (from + to) / 2);
  }
}

/// Positive for loads on the pivot's right.
double moment_about(double pivot, const std::vector<BeamLoad>& loads, Interval range) {
  double sum = 0;
  for_loads_within(loads, range, [&](double force, double x) { sum += force * (x - pivot); });
  return sum;
}

double force_within(const std::vector<BeamLoad>& loads, Interval range) {
  double sum = 0;
  for_loads_within(loads, range, [&](double force, double) { sum += force; });
  return sum;
}

}  // namespace

Statics::Statics(const Beam& beam)
    : span_ends{0}, ends_(beam.ends), antisymmetric_(beam.support == Support::antisymmetric) {
  if (beam.spans.empty()) {
    ends_ = beam.support == Support::cantilever ? std::array{BeamEnd::fixed, BeamEnd::free}
                                                : std::array{BeamEnd::pinned, BeamEnd::pinned};
    span_ends.push_back(beam.span);
  }
  std::partial_sum(beam.spans.begin(), beam.spans.end(), std::back_inserter(span_ends));
  span_ends.back() = beam.span;
  add_redundants(beam);

  const auto loads_that = [&](auto is_wanted) {
    std::vector<BeamLoad> loads;
    for (const BeamLoad& load : beam.loads) {
      const Interval extent{std::min(load.extent.from, beam.span),
                            std::min(load.extent.to, beam.span)};
      if (is_wanted(load)) loads.push_back({load.force, extent});
    }
    return loads;
  };
  for (std::size_t k = 0; k < std::max<std::size_t>(1, beam.stages.size()); ++k) {
    auto loads = loads_that([&](const BeamLoad& load) { return load.stage && *load.stage <= k; });
    loads.push_back({beam.self_weight * beam.span, {0, beam.span}});
    dead.push_back(loading_of(std::move(loads)));
    if (antisymmetric_) dead.back().end_moments.assign(2, dead_moment(beam, 0));
  }
  permanent =
      loading_of(loads_that([](const BeamLoad& load) { return load.permanent && !load.stage; }));
  std::vector<BeamLoad> rising = loads_that(grows);
  for (const BeamLoad& load : rising) growing_size += load.force;
  for (BeamLoad& load : rising) load.force /= growing_size;
  if (rising.empty()) {
    for (const double at : beam.point_loads) {
      const double x = std::min(at, beam.span);
      rising.push_back({1 / static_cast<double>(beam.point_loads.size()), {x, x}});
    }
  }
  if (rising.empty()) rising.push_back({1, {0, beam.span}});
  growing =
      antisymmetric_ ? Loading{{}, {-beam.span / 2, beam.span / 2}} : loading_of(std::move(rising));
}

bool Statics::is_tip(std::size_t end) const {
  return (end == 0 && ends_[0] == BeamEnd::free) ||
         (end + 1 == span_ends.size() && ends_[1] == BeamEnd::free);
}

void Statics::add_redundants(const Beam& beam) {
  const bool sways = beam.second_order && beam.axial_force != 0;
  const std::size_t last = span_ends.size() - 1;
  const auto add = [&](std::size_t end, double give) {
    redundants.push_back({loading_of({}), give});
    redundants.back().unit.end_moments[end] = 1;
  };
  for (std::size_t i = 0; i <= last; ++i) {
    if (is_tip(i)) continue;
    supports.push_back(span_ends[i]);
    const double overhang = i > 0 && is_tip(i - 1)      ? span_ends[i]
                            : i < last && is_tip(i + 1) ? beam.span - span_ends[i]
                                                        : 0;
    const bool is_pinned_end =
        (i == 0 && ends_[0] == BeamEnd::pinned) || (i == last && ends_[1] == BeamEnd::pinned);
    if (overhang == 0 && !is_pinned_end) add(i, 0);
    if (overhang > 0 && sways) add(i, 1 / (overhang * beam.axial_force));
  }
  if (antisymmetric_ && sways) {
    redundants.push_back({{{}, {-0.5, 0.5}}, 1 / (beam.span * beam.axial_force)});
  }
}

Statics::Loading Statics::loading_of(std::vector<BeamLoad> loads) const {
  const std::size_t last = span_ends.size() - 1;
  std::vector<double> moments(last + 1);
  if (is_tip(0)) moments[1] = moment_about(span_ends[1], loads, {0, span_ends[1]});
  if (is_tip(last)) {
    const double root = span_ends[last - 1];
    moments[last - 1] = -moment_about(root, loads, {root, span_ends[last]});
  }
  return {std::move(loads), std::move(moments)};
}

Statics::Loading Statics::probe_at(double x) const {
  const double on_beam = std::min(x, span_ends.back());
  Loading probe = loading_of({{1, {on_beam, on_beam}}});
  // From the left end, with the two ends turned equally and oppositely.
  if (antisymmetric_) probe.end_moments = {-on_beam / 2, on_beam / 2};
  return probe;
}

Statics::Loading Statics::total(const Loading& resting, double permanent_share, double load,
                                std::span<const double> support_moments) const {
  Loading sum = resting;
  for (const auto& [part, factor] : {std::pair{&permanent, permanent_share}, {&growing, load}}) {
    for (const BeamLoad& one : part->loads) sum.loads.push_back({factor * one.force, one.extent});
    for (std::size_t i = 0; i < span_ends.size(); ++i) {
      sum.end_moments[i] += factor * part->end_moments[i];
    }
  }
  // The sway of an antisymmetric beam adds to its end moments, but not to its vertical forces.
  if (!antisymmetric_) std::ranges::copy(support_moments, sum.end_moments.begin());
  return sum;
}

std::size_t Statics::span_at(double x) const {
  const auto end = std::upper_bound(span_ends.begin() + 1, span_ends.end() - 1, x);
  return static_cast<std::size_t>(end - span_ends.begin()) - 1;
}

double Statics::middle_of(std::size_t span) const {
  if (is_tip(span)) return span_ends[span];
  return is_tip(span + 1) || antisymmetric_ ? span_ends[span + 1]
                                            : (span_ends[span] + span_ends[span + 1]) / 2;
}

double Statics::moment(const Loading& loading, double x) const {
  const std::size_t span = span_at(x);
  const double from = span_ends[span];
  const double to = span_ends[span + 1];
  const double share = (x - from) / (to - from);
  return moment_about(x, loading.loads, {from, x}) + (1 - share) * loading.end_moments[span] +
         share * (loading.end_moments[span + 1] - moment_about(to, loading.loads, {from, to}));
}

double Statics::shear(const Loading& loading, double x) const {
  if (x < 0 || x >= span_ends.back()) return 0;
  const std::size_t span = span_at(x);
  const Interval range{span_ends[span], span_ends[span + 1]};
  const double passed = force_within(loading.loads, {range.from, x});
  if (is_tip(span)) return -passed;
  if (is_tip(span + 1)) return force_within(loading.loads, range) - passed;
  return (loading.end_moments[span + 1] - loading.end_moments[span] -
          moment_about(range.to, loading.loads, range)) /
             (range.to - range.from) -
         passed;
}

std::vector<double> Statics::reactions(const Loading& loading) const {
  const double off = kSamePlace * span_ends.back();
  std::vector<double> forces(span_ends.size());
  for (std::size_t i = 0; i < forces.size(); ++i) {
    const Interval around{span_ends[i] - off, span_ends[i] + off};
    if (is_tip(i)) continue;
    forces[i] = shear(loading, around.to) - shear(loading, around.from) +
                force_within(loading.loads, around);
  }
  return forces;
}

}  // namespace mphi
