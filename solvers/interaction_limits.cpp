#include "mphi/solvers/interaction_limits.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "mphi/sections/lanes/level_batch.hpp"

namespace mphi {

LimitPolygon::LimitPolygon(Section section) : section_(std::move(section)) {
  const auto level_of = [](const SteelFibre& fibre) {
    return std::tie(fibre.group, fibre.at.y, fibre.prestrain, fibre.gain.axial,
                    fibre.gain.curvature, fibre.held_stress, fibre.displaced);
  };
  std::vector<SteelFibre>& fibres = section_.fibres();
  std::ranges::sort(fibres, {}, level_of);
  std::size_t kept = 0;
  for (const SteelFibre& fibre : fibres) {
    if (kept > 0 && level_of(fibres[kept - 1]) == level_of(fibre)) {
      fibres[kept - 1].area += fibre.area;
    } else {
      fibres[kept++] = fibre;
    }
  }
  fibres.resize(kept);
}

std::optional<LimitPolygon> LimitPolygon::of(const Section& section, const Bending& bending) {
  if (bending.towards_y != 0 || !section.is_balanced() || !section.is_monotonic() ||
      section.body().is_staged()) {
    return std::nullopt;
  }
  LimitPolygon polygon(section);
  std::vector<Line>& lines = polygon.lines_;
  for (const Gauge& gauge : gauges_of(polygon.section_)) {
    if (gauge.kind != Gauge::Kind::limit) continue;
    const double distance = -read(gauge, {}).excess;
    if (distance <= 0) return std::nullopt;
    // A region has a line for each face.
    for (const double curvature : {1, -1}) {
      const StrainPlane gradient = read(gauge, {0, curvature}).gradient;
      lines.push_back(
          {gradient.axial / distance, gradient.curvature / distance, failure_of(gauge)});
      if (gauge.fibre != nullptr) break;
    }
  }
  return polygon;
}

LimitPolygon::Reach LimitPolygon::reach(const StrainPlane& plane) const {
  double most = 0;  // the share of the way to a limit
  const Line* nearest = nullptr;
  for (const Line& line : lines_) {
    const double share = line.by_strain * plane.axial + line.by_curvature * plane.curvature;
    if (share <= most) continue;
    most = share;
    nearest = &line;
  }
  return {nearest != nullptr ? 1 / most * plane : plane, nearest};
}

void LimitPolygon::solve(std::span<Probe> probes) const {
  for (std::size_t first = 0; first < probes.size(); first += LevelBatch::kSize) {
    solve_batch(probes.subspan(first, std::min(LevelBatch::kSize, probes.size() - first)));
  }
}

void LimitPolygon::solve_batch(std::span<Probe> probes) const {
  LevelBatch batch;
  batch.count = probes.size();
  std::array<const Line*, LevelBatch::kSize> lines{};
  for (std::size_t i = 0; i < batch.count; ++i) {
    const auto [plane, line] = reach(probes[i].plane);
    batch.strain[i] = plane.axial;
    batch.curvature[i] = plane.curvature;
    lines[i] = line;
  }
  integrate(section_, batch);
  for (std::size_t i = 0; i < batch.count; ++i) {
    Capacity& capacity = probes[i].capacity;
    capacity = {{{batch.strain[i], batch.curvature[i]}, {batch.axial[i], batch.moment[i], 0}},
                batch.axial[i]};
    probes[i].is_ultimate = false;
    if (lines[i] == nullptr) continue;
    capacity.cause = lines[i]->failure;
    // At constant axial force, strain and curvature change as -dN/dcurvature to dN/dstrain.
    const double approach = lines[i]->by_curvature * batch.axial_by_strain[i] -
                            lines[i]->by_strain * batch.axial_by_curvature[i];
    probes[i].is_ultimate = approach * batch.curvature[i] > 0;
  }
}

}  // namespace mphi
