#pragma once

#include <array>
#include <span>
#include <variant>

#include "mphi/sections/adaptive_layers.hpp"

// The adaptive integrator for level planes, for one plane or for one in each lane of a vector.

namespace mphi {

template <class Real, class Curve>
ResponseOf<Real> curve_at(const Curve& curve, Real strain) {
  if constexpr (requires { curve.template at<Real>(strain); }) {
    return curve.template at<Real>(strain);
  } else if constexpr (std::is_same_v<Real, double>) {
    return curve.at(strain);
  } else {
    // A law that searches a table takes its lanes one at a time.
    std::array<double, Real::kCount> stress{};
    std::array<double, Real::kCount> tangent{};
    strain.store(stress.data());
    for (std::size_t i = 0; i < Real::kCount; ++i) {
      const Response response = curve.at(stress[i]);
      stress[i] = response.stress;
      tangent[i] = response.tangent;
    }
    return {Real::load(stress.data()), Real::load(tangent.data())};
  }
}

/// A part of a slab in which the law is smooth.
template <class Real>
struct Layer {
  Real level;  ///< of its middle, as are the width and the strain
  Real width;
  Real strain;
  Real thickness;
  double taper;
};

/// Exact: the stress is expanded about the layer's middle, where odd powers integrate to zero.
template <class Real>
void add_quadratic(const Quadratic& law, const Layer<Real>& layer, Real curvature,
                   LevelResultantsOf<Real>& sum) {
  const Real past = layer.strain - law.origin;
  const Real tangent = law.tangent + law.bend * past;
  const Real stress = law.stress + 0.5 * (law.tangent + tangent) * past;
  const Real stress_slope = -curvature * tangent;
  const Real tangent_slope = -curvature * law.bend;
  const Real stress_bend = -0.5 * curvature * tangent_slope;
  const Real cube = layer.thickness * layer.thickness * layer.thickness * (1. / 12);
  const Real area = layer.width * layer.thickness;
  const Real second = layer.width * cube;
  // Force and stiffness, with their first and second moments about the middle.
  Real force = stress * area + stress_bend * second;
  Real moment = stress_slope * second;
  Real stiffness = tangent * area;
  Real coupling = tangent_slope * second;
  Real inertia = tangent * second;
  if (layer.taper != 0) {
    const Real first = layer.taper * cube;
    const Real third = 0.15 * first * layer.thickness * layer.thickness;
    force = force + stress_slope * first;
    moment = moment + stress * first + stress_bend * third;
    stiffness = stiffness + tangent_slope * first;
    coupling = coupling + tangent * first;
    inertia = inertia + tangent_slope * third;
  }
  const Real about_centroid = stiffness * layer.level + coupling;
  sum.axial = sum.axial + force;
  sum.moment = sum.moment - force * layer.level - moment;
  sum.axial_by_strain = sum.axial_by_strain + stiffness;
  sum.axial_by_curvature = sum.axial_by_curvature - about_centroid;
  sum.moment_by_strain = sum.moment_by_strain - about_centroid;
  sum.moment_by_curvature =
      sum.moment_by_curvature + (about_centroid + coupling) * layer.level + inertia;
}

template <class Real, class Curve>
[[gnu::flatten, gnu::noinline]] void add_gauss_fibres(const Curve& curve, const Layer<Real>& layer,
                                                      Real curvature,
                                                      LevelResultantsOf<Real>& total) {
  LevelResultantsOf<Real> sum = total;
  for (const GaussPoint& point : gauss_rule()) {
    const Real offset = point.position * layer.thickness;
    const Real area = point.weight * layer.thickness * (layer.width + layer.taper * offset);
    const ResponseOf<Real> response = curve_at<Real>(curve, layer.strain - curvature * offset);
    add_layer<Real>(sum, layer.level + offset, area * response.stress, area * response.tangent);
  }
  total = sum;
}

/// Calls add(piece of the law, layer, sum). Each lane has every layer that any lane needs, some
/// with no thickness.
template <class Real, class Add>
[[gnu::flatten, gnu::noinline]] void add_layers(const LawFeatures& law,
                                                std::span<const AdaptiveLayers::Slab> slabs,
                                                Real strain, Real curvature,
                                                LevelResultantsOf<Real>& total, Add add) {
  const auto rises_upward = curvature < 0;
  const Real upward = select(rises_upward, 1, -1);
  const Real per_slope = 1 / max(abs(curvature), Real(1e-100));
  const std::span<const Breakpoint> ends = law.breakpoints;
  LevelResultantsOf<Real> sum = total;
  for (const AdaptiveLayers::Slab& slab : slabs) {
    // Distances run from the slab's most compressed edge.
    const Real start = select(rises_upward, slab.bottom, slab.bottom + slab.height);
    const Real low = strain - curvature * start;
    if (all_lanes(low > law.slack_strain)) continue;
    const auto width_at = [&](Real level) {
      return slab.bottom_width + slab.taper * (level - slab.bottom);
    };
    Real from = 0;
    for (std::size_t i = 0; i <= ends.size(); ++i) {
      const Breakpoint& end = i < ends.size() ? ends[i] : law.far_end;
      if (all_lanes(low > end.strain)) continue;
      // A strain that is exactly on a breakpoint belongs to the layer below it.
      const Real reach = (end.strain - low + 1e-80) * per_slope;
      const Real to = min(max(reach, Real(0)), Real(slab.height));
      const Real level = start + upward * 0.5 * (from + to);
      add(end.below,
          Layer<Real>{level, width_at(level), strain - curvature * level, to - from, slab.taper},
          sum);
      if (end.jump != 0) {
        // The front moves with the strain, so it acts in the tangent as a fibre.
        const Real tip =
            select(reach < slab.height, select(reach >= 0, end.jump * per_slope, 0), 0);
        add_layer<Real>(sum, start + upward * to, 0, width_at(start + upward * to) * tip);
      }
      if (end.strain >= law.slack_strain || all_lanes(reach >= slab.height)) break;
      from = to;
    }
  }
  total = sum;
}

template <class Real>
void add_quadratic_slabs(const Law& law, std::span<const AdaptiveLayers::Slab> slabs, Real strain,
                         Real curvature, LevelResultantsOf<Real>& total) {
  using Sum = LevelResultantsOf<Real>;
  add_layers(law.features(), slabs, strain, curvature, total,
             [curvature](const Quadratic& piece, const Layer<Real>& layer, Sum& sum) {
               add_quadratic(piece, layer, curvature, sum);
             });
}

template <class Real>
void add_slabs(const Law& law, std::span<const AdaptiveLayers::Slab> slabs, Real strain,
               Real curvature, LevelResultantsOf<Real>& total) {
  using Sum = LevelResultantsOf<Real>;
  if (law.features().quadratic) return add_quadratic_slabs(law, slabs, strain, curvature, total);
  add_layers(law.features(), slabs, strain, curvature, total,
             [&law, curvature](const Quadratic&, const Layer<Real>& layer, Sum& sum) {
               std::visit(
                   [&](const auto& curve) { add_gauss_fibres(curve, layer, curvature, sum); },
                   law.curve());
             });
}

}  // namespace mphi
