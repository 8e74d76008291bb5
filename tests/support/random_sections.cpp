#include "support/random_sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numbers>
#include <vector>

#include "mphi/sections/shape.hpp"

namespace mphi::test {
namespace {

/// Geometry is drawn with a depth of 1. Each draw has a statement of its own, because the order in
/// which arguments are evaluated is not fixed.
class Author {
 public:
  Author(std::uint64_t seed, const Drawing& drawing) : dice_(seed), drawing_(drawing) {}

  std::string model() {
    length_ = dice_.across(50, 10000) * drawing_.scale * (drawing_.in_metres ? 1e-3 : 1);
    block_ = dice_.chance(0.06);
    fc_ = dice_.across(10, 200);
    concrete("concrete", fc_);
    outline();
    const int bars = dice_.below(4);
    const int tendons = dice_.chance(0.5) ? 0 : 1 + dice_.below(2);
    for (int i = 0; i < bars; ++i) bar(i, 0.1 / bars);
    for (int i = 0; i < tendons; ++i) tendon(i, 0.6 / tendons);
    std::string options = fmt::format("[section]\ndisplace_concrete = {}\n", dice_.chance(0.3));
    if (dice_.chance(0.03)) options += fmt::format("layers = {}\n", 10 + dice_.below(50));
    if (tendons > 0 && dice_.chance(0.3)) {
      const double moment = dice_.between(0, 0.4) * prestress_ * std::pow(length_, 3);
      options += fmt::format("dead_moment = {}\n", moment * (drawing_.in_metres ? 1e3 : 1));
    }
    tables_.push_back(options);
    if (drawing_.reordered) std::ranges::reverse(tables_);
    std::string text = drawing_.in_metres ? "units = 'kN-m'\n" : "";
    for (const std::string& table : tables_) text += table;
    return text;
  }

 private:
  [[nodiscard]] std::string stress(double megapascals) const {
    return drawing_.in_metres ? fmt::format("'{} kPa'", megapascals * 1e3)
                              : fmt::format("{}", megapascals);
  }

  [[nodiscard]] std::string point(Point at) const {
    const Point drawn = length_ * (Point{drawing_.mirrored ? -at.x : at.x, at.y} + drawing_.origin);
    return fmt::format("[{}, {}]", drawn.x, drawn.y);
  }

  [[nodiscard]] std::string points(const Loop& loop) const {
    std::string text;
    for (const Point at : loop) text += (text.empty() ? "[" : ", ") + point(at);
    return text + "]";
  }

  void material(const std::string& name, const std::string& law, const std::string& keys) {
    tables_.push_back(fmt::format("[materials.{}]\nlaw = '{}'\n{}\n", name, law, keys));
  }

  void concrete(const std::string& name, double fc) {
    const double peak = dice_.between(0.0015, 0.003);
    const double end = peak * (dice_.chance(0.1) ? 1 : dice_.across(1.05, 5));
    const double last = end > peak && dice_.chance(0.4) ? dice_.between(0, fc) : fc;
    const double ft = dice_.chance(0.5) ? 0 : dice_.between(0.03, 0.15) * fc;
    if (block_) {
      material(name, "stress-block",
               fmt::format("fc = {}\nalpha = 0.85\nbeta = {}\neps_cu = 0.003", stress(fc),
                           dice_.between(0.65, 0.9)));
    } else if (end > peak && dice_.chance(0.15)) {
      const double cracking = ft / fc * peak / 2;
      const double open = cracking * dice_.across(1.5, 20);
      material(name, "points",
               fmt::format("strain = [{}, {}, {}, 0{}]\nstress = [{}, {}, {}, 0{}]", -end, -peak,
                           -0.3 * peak, ft > 0 ? fmt::format(", {}, {}", cracking, open) : "",
                           stress(-last), stress(-fc), stress(-0.6 * fc),
                           ft > 0 ? fmt::format(", {}, 0", stress(ft)) : ""));
    } else {
      material(name, "parabola-linear",
               fmt::format("fc = {}\neps_c0 = {}\neps_cu = {}\nfcu = {}\nft = {}", stress(fc), peak,
                           end, stress(last), stress(ft)));
    }
  }

  void region(const std::string& name, const std::string& keys) {
    tables_.push_back(fmt::format("[regions.{0}]\nmaterial = '{0}'\n{1}\n", name, keys));
  }

  void add_polygon(const std::string& name, const Shape& shape) {
    std::string keys = "shape = 'polygon'\noutline = " + points(shape.loops.front());
    if (shape.loops.size() > 1) keys += "\nholes = [" + points(shape.loops.back()) + "]";
    region(name, keys);
    area_ += moments_of(shape).area;
  }

  void round_outline() {
    const double inner = dice_.chance(0.5) ? 0 : dice_.between(0.2, 0.95);
    region("concrete",
           fmt::format("diameter = {}\noffset = {}\n", length_, point({})) +
               (inner > 0 ? fmt::format("shape = 'ring'\ninner_diameter = {}", inner * length_)
                          : "shape = 'circle'"));
    area_ = std::numbers::pi / 4 * (1 - inner * inner);
    const double radius = std::max(0.4, (1 + inner) / 4);
    steel_x_ = [radius](double y) {
      return std::sqrt(std::max(0.0, radius * radius - (y - 0.5) * (y - 0.5)));
    };
    cover_ = 0.5 - radius;
  }

  void outline() {
    const int kind = dice_.below(8);
    if (kind == 0) return round_outline();
    const double width = dice_.across(0.2, 4);
    const double web = width * dice_.across(0.03, 0.4);
    const double top = dice_.between(0.03, 0.3);
    const double bottom = dice_.between(0.03, 0.3);
    const double haunch = std::min(dice_.between(0, 0.1), width / 20);
    const double lower_width = dice_.between(web, width);
    FlangedSizes sizes{.height = 1, .web = web, .top = {width, top, haunch}};
    if (kind >= 4) sizes.bottom = Flange{lower_width, bottom, haunch};
    const double reach = kind == 5 ? (width - web) / 2 : 0.4 * (kind <= 2 ? width : web);
    steel_x_ = [reach](double) { return reach; };
    if (kind <= 2) add_polygon("concrete", rectangle(width, kind == 2 ? 1 - top / 32 : 1));
    if (kind == 3 || kind == 4) add_polygon("concrete", flanged(sizes));
    if (kind == 5) add_polygon("concrete", box(sizes));
    if (kind >= 6) {  // an L or a Z
      const double foot = kind == 6 ? web / 2 : lower_width;
      add_polygon("concrete", polygon({{-foot, 0},
                                       {web / 2, 0},
                                       {web / 2, 1 - top - haunch},
                                       {width, 1 - top},
                                       {width, 1},
                                       {-web / 2, 1},
                                       {-web / 2, bottom},
                                       {-foot, bottom / 2}}));
    }
    if (kind != 2) return;
    concrete("other", std::clamp(fc_ * dice_.across(0.5, 2), 10.0, 200.0));
    const bool core = dice_.chance(0.5);
    const double area = area_;
    add_polygon("other", core ? moved(rectangle(0.7 * width, 0.8), {0, 0.1})
                              : moved(rectangle(2 * width, top), {0, 1 - top / 32}));
    if (core) area_ = area;
  }

  /// `area` is of the whole group.
  std::string place(double area, bool low) {
    const double y = dice_.between(cover_, low ? 0.3 : 1 - cover_);
    const double x = steel_x_(y);
    area *= length_ * length_;
    if (dice_.chance(0.1)) return fmt::format("area = {}\nat = {}", area, points({{x, y}}));
    if (x > 1e-3 && dice_.chance(0.3)) {
      return fmt::format("area = {}\nat = {}", area / 2, points({{-x, y}, {x, y}}));
    }
    return fmt::format("area = {}\ndepth = {}", area, (1 - y) * length_);
  }

  void bar(int index, double most) {
    const std::string name = fmt::format("bar{}", index);
    const double fy = dice_.between(235, 800);
    const double hardening = dice_.chance(0.5) ? 0 : dice_.across(0.001, 0.05);
    const double rupture = dice_.across(0.01, 0.15);
    material(name, "bilinear",
             fmt::format("fy = {}\nhardening = {}\neps_u = {}", stress(fy), hardening, rupture));
    const double area = area_ * dice_.across(2e-4, most);
    tables_.push_back(
        fmt::format("[bars.{0}]\nmaterial = '{0}'\n{1}\n", name, place(area, index == 0)));
  }

  /// `most` is the largest mean precompression, as a share of fc.
  void tendon(int index, double most) {
    const std::string name = fmt::format("tendon{}", index);
    const double fpu = dice_.between(1030, 1960);
    const double fpy = fpu * dice_.between(0.85, 0.96);
    if (dice_.chance(0.7)) {
      material(name, "mattock",
               fmt::format("fpy = {}\nfpu = {}\nE = '196 GPa'", stress(fpy), stress(fpu)));
    } else {
      material(name, "points",
               fmt::format("strain = [0, {}, 0.035]\nstress = [0, {}, {}]", fpy / 196000,
                           stress(fpy), stress(fpu)));
    }
    const double prestress = fpu * dice_.between(0.2, 0.8);
    const double area = area_ * std::min(0.03, fc_ * dice_.across(0.005, most) / prestress);
    prestress_ += area * prestress;
    const std::string where = place(area, index == 0 && dice_.chance(0.7));
    tables_.push_back(fmt::format("[tendons.{0}]\nmaterial = '{0}'\n{1}\n{2} = {3}\n", name, where,
                                  dice_.chance(0.6) ? "fpe" : "fp0", stress(prestress)));
  }

  Dice dice_;
  Drawing drawing_;
  std::vector<std::string> tables_;
  std::function<double(double)> steel_x_;  ///< an x at which a height has concrete, as has -x
  double cover_ = 0.03;
  double length_ = 0;  ///< the depth in the model's units
  double fc_ = 0;
  double area_ = 0;
  double prestress_ = 0;
  bool block_ = false;
};

}  // namespace

std::string random_section(std::uint64_t seed, const Drawing& drawing) {
  return Author(seed, drawing).model();
}

}  // namespace mphi::test
