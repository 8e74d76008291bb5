#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/random_beams.hpp"
#include "support/random_sections.hpp"

namespace mphi::test {
namespace {

class MemberWriter {
 public:
  MemberWriter(std::uint64_t seed, const BeamVariant& variant)
      : dice_(seed), variant_(variant), h_(variant.scale * dice_.across(180, 1500)) {
    const int count = 1 + dice_.below(4);
    const bool equal = dice_.chance(0.4);
    const double usual = h_ * dice_.across(10, 28);
    for (int i = 0; i < count; ++i) spans_.push_back(usual * (equal ? 1 : dice_.between(0.7, 1.2)));
    for (std::string& end : ends_) end = dice_.chance(0.25) ? "fixed" : "pinned";
    if (dice_.chance(0.2)) {
      spans_.push_back(usual * dice_.between(0.15, 0.3));
      ends_[1] = "free";
    }
    std::partial_sum(spans_.begin(), spans_.end(), std::back_inserter(supports_));
    // About what the bottom bars alone would carry in a simple span.
    capacity_ = 8 * bars_ * 400 * 0.8 * h_ / (usual * usual);
  }

  std::string text() {
    write_section();
    if (dice_.chance(0.75)) write_tendon();
    write_beam();
    write_loads();
    return text_;
  }

 private:
  template <class... Values>
  void add(fmt::format_string<Values...> line, Values&&... values) {
    text_ += fmt::format(line, std::forward<Values>(values)...) + "\n";
  }

  [[nodiscard]] double length() const { return supports_.back(); }
  [[nodiscard]] double at(double x) const { return variant_.mirrored ? length() - x : x; }
  [[nodiscard]] std::string range(double from, double to) const {
    return fmt::format("[{}, {}]", std::min(at(from), at(to)), std::max(at(from), at(to)));
  }
  [[nodiscard]] std::string around(std::size_t support, double share) const {
    return range(supports_[support] - share * spans_[support - 1],
                 supports_[support] + share * spans_[support]);
  }

  void write_section() {
    const double ft = dice_.chance(0.7) ? 0.3 * std::pow(fc_, 2.0 / 3) : 0;
    add("materials.concrete = {{ law = '{}', fc = {}, E = {}, ft = {} }}",
        dice_.chance(0.25) ? "popovics" : "parabola-linear", fc_, 5000 * std::sqrt(fc_), ft);
    add("materials.strand = {{ law = 'mattock', fpy = 1600, fpu = 1860, E = 195000 }}");
    add("materials.rebar = {{ law = 'bilinear', fy = 400, hardening = {} }}",
        dice_.chance(0.7) ? 0.01 : 0);
    add("regions.web = {{ material = 'concrete', shape = 'rectangle', b = {}, h = {}{} }}", b_,
        0.8 * h_, staged_ ? ", creep = 1.5, shrinkage = 3e-4" : "");
    add("regions.slab = {{ material = 'concrete', shape = 'rectangle', b = {}, h = {}, offset = "
        "[0, {}]{} }}",
        dice_.chance(0.5) ? b_ : 3 * b_, 0.2 * h_, 0.8 * h_,
        staged_ ? ", stage = 'late', creep = 2, shrinkage = 3e-4" : "");
    if (staged_) add("stages = {{ early.order = 1, late.order = 2 }}");
    add("bars.bottom = {{ material = 'rebar', area = {}, depth = {} }}", bars_, 0.92 * h_);
    add("bars.top = {{ material = 'rebar', area = {}, depth = {} }}",
        bars_ * dice_.between(0.6, 1.2), (staged_ ? 0.25 : 0.08) * h_);
    for (std::size_t k = 1; k < spans_.size(); ++k) {
      if (dice_.chance(0.4)) {
        const double share = dice_.between(0.15, 0.35);
        add("bars.over{} = {{ material = 'rebar', area = {}, depth = {}, extent = {} }}", k,
            bars_ * dice_.between(0.3, 1), 0.1 * h_, around(k, share));
      }
      if (!dice_.chance(0.12)) continue;
      add("regions.haunch{} = {{ material = 'concrete', shape = 'rectangle', b = {}, h = {}, "
          "offset = [0, {}], extent = {} }}",
          k, b_, 0.25 * h_, -0.25 * h_, around(k, 0.15));
    }
  }

  void write_tendon() {
    const int bond = dice_.below(6);
    const bool external = bond == 0;
    const double high = staged_ ? 0.35 : 0.2;
    std::vector<Point> path{{0, 0.55}};
    for (std::size_t k = 0; k < spans_.size(); ++k) {
      const bool is_last = k + 1 == spans_.size();
      const double low = is_last && ends_[1] == "free" ? 0.45 : dice_.between(0.65, 0.82);
      path.push_back({supports_[k] + spans_[k] / 2, low});
      path.push_back({supports_[k + 1], is_last ? 0.55 : high});
    }
    if (variant_.mirrored) std::ranges::reverse(path);
    std::vector<std::string> points;
    points.reserve(path.size());
    for (const Point point : path)
      points.push_back(fmt::format("[{}, {}]", at(point.x), point.y * h_));
    add("[tendons.main]\nmaterial = 'strand'\narea = {}\npath = [{}]",
        b_ * h_ * dice_.across(0.7, 4) / 1100, fmt::join(points, ", "));
    if (external) add("external = true");
    if (!external && dice_.chance(0.8)) add("profile = 'parabolic'");
    if (bond >= 1 && bond <= 3) add("bonded = false");
    if (bond == 5) return add("fp0 = 1200\ntransfer_length = {}", h_);
    if (!external && dice_.chance(0.3)) add("duct_diameter = {}", 0.1 * std::sqrt(b_ * h_));
    if (dice_.chance(0.4)) return add("fpe = 1100");
    const int jack = dice_.below(3);
    // Compilers take a call's arguments in different orders, so no call draws twice.
    const double anchor_set = dice_.between(0, 4e-4) * length();
    const double wobble = dice_.between(0, 0.1) / length();
    add("fpj = 1400\njack = '{}'\nfriction = {}\nwobble = {}\nanchor_set = {}",
        std::array{"left", "both", "right"}.at(variant_.mirrored ? 2 - jack : jack),
        dice_.between(0.05, 0.25), wobble, anchor_set);
  }

  void write_beam() {
    std::vector<double> spans = spans_;
    if (variant_.mirrored) std::ranges::reverse(spans);
    add("[beam]\nspans = [{}]\nends = ['{}', '{}']\npoints = 20", fmt::join(spans, ", "),
        ends_.at(variant_.mirrored ? 1 : 0), ends_.at(variant_.mirrored ? 0 : 1));
    add("self_weight = {}", capacity_ * (dice_.between(0.05, 0.3) + nudge()));
    if (dice_.chance(0.2)) add("compression = {}", b_ * h_ * fc_ * dice_.between(0.02, 0.15));
    if (dice_.chance(0.1)) add("hinge_length = 0");
    if (dice_.chance(0.1)) add("tension_stiffening = true");
    if (dice_.chance(0.3)) add("probes.gauge = {}", at(dice_.between(0, 1) * length()));
  }

  void write_loads() {
    if (dice_.chance(0.5)) {
      add("[loads.finishes]\nintensity = {}\n{}", capacity_ * dice_.between(0.05, 0.4),
          staged_ ? "stage = 'late'" : "permanent = true");
    }
    const int pattern = dice_.below(3);
    if (pattern == 0) add("[loads.live]\nintensity = {}", 0.3 * capacity_);
    if (pattern == 1)
      add("[loads.live]\nintensity = {}\nextent = {}", 0.3 * capacity_, range(0, spans_[0]));
    for (std::size_t k = 0; pattern == 2 && k < spans_.size(); ++k) {
      const double share =
          (dice_.chance(0.6) ? 0.5 : dice_.between(0.25, 0.75)) + (k == 0 ? nudge() : 0);
      add("[loads.wheel{}]\nforce = {}\nat = {}", k, 0.15 * capacity_ * spans_[0],
          at(supports_[k] + share * spans_[k]));
    }
  }

  [[nodiscard]] double nudge() const { return variant_.nudged ? kNudge : 0; }

  Dice dice_;
  BeamVariant variant_;
  double h_;
  double b_ = h_ * dice_.across(0.35, 2);
  double fc_ = dice_.across(28, 70);
  double bars_ = b_ * h_ * dice_.across(0.003, 0.012);
  bool staged_ = dice_.chance(0.2);
  std::vector<double> spans_;
  std::vector<double> supports_{0};
  std::array<std::string, 2> ends_;
  double capacity_ = 0;  ///< as a uniform load
  std::string text_;
};

}  // namespace

std::string random_member(std::uint64_t seed, const BeamVariant& layout) {
  return MemberWriter(seed, layout).text();
}

}  // namespace mphi::test
