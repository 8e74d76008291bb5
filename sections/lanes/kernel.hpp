#pragma once

#include <variant>

#include "mphi/sections/lanes/level_batch.hpp"
#include "mphi/sections/lanes/vector.hpp"
#include "mphi/sections/level_slabs.hpp"

// The level integrators with a strain plane in each lane. This is compiled once for each
// instruction set. Everything is flattened into functions of that set's own namespace, so that the
// linker cannot hand a shared inline function with newer instructions to an older processor.

namespace mphi::MPHI_LANES {

template <class Curve>
[[gnu::flatten, gnu::noinline]] ResponseOf<Lanes> response_on(const Curve& curve,
                                                              const Lanes& strain) {
  return curve_at<Lanes>(curve, strain);
}

inline ResponseOf<Lanes> response_of(const Law& law, const Lanes& strain) {
  // Visiting a law costs more than working out this one, which most concrete has.
  if (const auto* usual = std::get_if<ParabolaLinear>(&law.curve()))
    return usual->at<Lanes>(strain);
  return std::visit([&](const auto& curve) { return response_on(curve, strain); }, law.curve());
}

/// Adds a bar or a tendon to every plane of the batch. respond(strain) is its law.
template <class Real, class Respond>
[[gnu::flatten, gnu::noinline]] void add_steel(const SteelFibre& fibre, LevelBatch& batch,
                                               Respond respond) {
  for (std::size_t first = 0; first < batch.count; first += Real::kCount) {
    const ResponseOf<Real> steel =
        respond(fibre.prestrain + fibre.gain.axial * Real::load(&batch.strain[first]) +
                fibre.gain.curvature * Real::load(&batch.curvature[first]));
    const auto add = [&](LevelBatch::Values& sums, double factor, Real value) {
      (Real::load(&sums[first]) + factor * value).store(&sums[first]);
    };
    const double lever = -fibre.area * fibre.at.y;
    add(batch.axial, fibre.area, steel.stress);
    add(batch.moment, lever, steel.stress);
    add(batch.axial_by_strain, fibre.area * fibre.gain.axial, steel.tangent);
    add(batch.axial_by_curvature, fibre.area * fibre.gain.curvature, steel.tangent);
    add(batch.moment_by_strain, lever * fibre.gain.axial, steel.tangent);
    add(batch.moment_by_curvature, lever * fibre.gain.curvature, steel.tangent);
  }
}

/// The usual laws have a loop of their own, in `Real` lanes. A strand's long chain takes `Wide`
/// ones if the batch fills them.
template <class Real, class Wide>
void add_any_steel(const SteelFibre& fibre, LevelBatch& batch) {
  const Law& law = fibre.group->law;
  const auto* bar = std::get_if<Bilinear>(&law.curve());
  const auto* strand = std::get_if<Mattock>(&law.curve());
  if (fibre.held_stress) {
    add_steel<Lanes>(fibre, batch, [&](Lanes) { return ResponseOf<Lanes>{*fibre.held_stress, 0}; });
  } else if (bar != nullptr) {
    add_steel<Real>(fibre, batch, [bar](Real strain) { return bar->at<Real>(strain); });
  } else if (strand != nullptr && batch.count + Real::kCount > Wide::kCount) {
    add_steel<Wide>(fibre, batch, [strand](Wide strain) { return strand->at<Wide>(strain); });
  } else {
    add_steel<Lanes>(fibre, batch, [&](Lanes strain) { return response_of(law, strain); });
  }
}

[[gnu::flatten]] inline void respond_in_lanes(const Law& law, LawBatch& batch) {
  for (std::size_t first = 0; first < batch.count; first += Lanes::kCount) {
    const ResponseOf<Lanes> response = response_of(law, Lanes::load(&batch.strain[first]));
    response.stress.store(&batch.stress[first]);
    response.tangent.store(&batch.tangent[first]);
  }
}

/// add(part, strain, curvature, sum) integrates a region.
template <class Real, class Wide, class Add>
void integrate_in(const Section& section, LevelBatch& batch, Add add) {
  for (std::size_t first = 0; first < batch.count; first += Real::kCount) {
    const Real strain = Real::load(&batch.strain[first]);
    const Real curvature = Real::load(&batch.curvature[first]);
    LevelResultantsOf<Real> sum;
    for (const Body::Part& part : section.body().parts()) add(part, strain, curvature, sum);
    sum.axial.store(&batch.axial[first]);
    sum.moment.store(&batch.moment[first]);
    sum.axial_by_strain.store(&batch.axial_by_strain[first]);
    sum.axial_by_curvature.store(&batch.axial_by_curvature[first]);
    sum.moment_by_strain.store(&batch.moment_by_strain[first]);
    sum.moment_by_curvature.store(&batch.moment_by_curvature[first]);
  }
  for (const SteelFibre& fibre : section.fibres()) add_any_steel<Real, Wide>(fibre, batch);
}

inline void add_part(const Body::Part& part, Lanes strain, Lanes curvature,
                     LevelResultantsOf<Lanes>& sum) {
  if (part.fixed) {
    const FibreArrays& layers = part.fixed->layers();
    for (std::size_t i = 0; i < layers.y.size(); ++i) {
      const auto layer = response_of(part.region.law, strain - curvature * layers.y[i]);
      add_layer(sum, layers.y[i], layers.area[i] * layer.stress, layers.area[i] * layer.tangent);
    }
  } else if (fills_lanes(part)) {
    add_slabs(part.region.law, part.adaptive.slabs(), strain, curvature, sum);
  }
}

[[gnu::flatten]] inline void integrate_lanes(const Section& section, LevelBatch& batch) {
  // A curve's events, and the last of its points, fit one register. The usual regions are compiled
  // for that too.
  bool few = batch.count <= FewLanes::kCount;
  for (const Body::Part& part : section.body().parts()) {
    few = few && !part.fixed && fills_lanes(part) && part.region.law.features().quadratic;
  }
  if (few) {
    integrate_in<FewLanes, FewLanes>(
        section, batch, [](const Body::Part& part, auto strain, auto curvature, auto& sum) {
          add_quadratic_slabs(part.region.law, part.adaptive.slabs(), strain, curvature, sum);
        });
  } else {
    integrate_in<Lanes, WideLanes>(section, batch, [](auto&... given) { add_part(given...); });
  }
}

inline Lanes strain_in(const FibreBlock& block, std::size_t first, const StrainPlane& plane) {
  return plane.axial - plane.curvature * Lanes::load(&block.y[first]) -
         plane.curvature_y * Lanes::load(&block.x[first]);
}

inline ConcreteHistory<Lanes> history_in(const HistoryBlock& block, std::size_t first) {
  return {Lanes::load(&block.reached[first]), Lanes::load(&block.plastic[first]),
          Lanes::load(&block.slope[first]), Lanes::load(&block.ft[first])};
}

/// Calls add(x, y, force, stiffness) for each vector of fibres, but for some that have no stress.
template <class Add>
void for_each_stressed(const Law& law, const FibreBlocks& fibres, StrainPlane plane, Add add) {
  const auto envelope = [&](Lanes strain) { return response_of(law, strain); };
  const double slack = law.features().slack_strain;
  for (std::size_t i = 0; i < fibres.places.size(); ++i) {
    const FibreBlock& block = fibres.places[i];
    for (std::size_t first = 0; first < FibreBlock::kSize; first += Lanes::kCount) {
      const Lanes strain = strain_in(block, first, plane);
      if (fibres.histories.empty() && all_lanes(strain > slack)) continue;
      ResponseOf<Lanes> response;
      if (fibres.histories.empty()) {
        response = envelope(strain);
      } else {
        const ConcreteHistory<Lanes> history = history_in(fibres.histories[i], first);
        if (all_lanes(history.slope * (strain - history.plastic) > 2 * history.ft)) continue;
        response = ConcreteUnloading::trial(history, strain, envelope);
      }
      const Lanes area = Lanes::load(&block.area[first]);
      add(Lanes::load(&block.x[first]), Lanes::load(&block.y[first]), area * response.stress,
          area * response.tangent);
    }
  }
}

[[gnu::flatten]] inline void add_fibre_layers(const Law& law, const FibreBlocks& fibres,
                                              const StrainPlane& plane, LevelResultants& sum) {
  LevelResultantsOf<Lanes> own;
  for_each_stressed(law, fibres, plane, [&](Lanes, Lanes y, Lanes force, Lanes stiffness) {
    add_layer(own, y, force, stiffness);
  });
  const double coupling = sum_of(own.axial_by_curvature);
  sum.axial += sum_of(own.axial);
  sum.moment += sum_of(own.moment);
  sum.axial_by_strain += sum_of(own.axial_by_strain);
  sum.axial_by_curvature += coupling;
  sum.moment_by_strain += coupling;
  sum.moment_by_curvature += sum_of(own.moment_by_curvature);
}

[[gnu::flatten]] inline void add_fibre_cells(const Law& law, const FibreBlocks& fibres,
                                             const StrainPlane& plane, Resultants& sum) {
  LevelResultantsOf<Lanes> own;
  Lanes moment_y = 0;
  Lanes axial_by_tilt = 0;
  Lanes moment_by_tilt = 0;
  Lanes moment_y_by_tilt = 0;
  for_each_stressed(law, fibres, plane, [&](Lanes x, Lanes y, Lanes force, Lanes stiffness) {
    add_layer(own, y, force, stiffness);
    const Lanes lever = stiffness * x;
    moment_y = moment_y - force * x;
    axial_by_tilt = axial_by_tilt - lever;
    moment_by_tilt = moment_by_tilt + lever * y;
    moment_y_by_tilt = moment_y_by_tilt + lever * x;
  });
  sum.forces.axial += sum_of(own.axial);
  sum.forces.moment += sum_of(own.moment);
  sum.forces.moment_y += sum_of(moment_y);
  const StrainPlane axial{sum_of(own.axial_by_strain), sum_of(own.axial_by_curvature),
                          sum_of(axial_by_tilt)};
  const double mixed = sum_of(moment_by_tilt);
  sum.tangent[0] = sum.tangent[0] + axial;
  sum.tangent[1] =
      sum.tangent[1] + StrainPlane{axial.curvature, sum_of(own.moment_by_curvature), mixed};
  sum.tangent[2] = sum.tangent[2] + StrainPlane{axial.curvature_y, mixed, sum_of(moment_y_by_tilt)};
}

[[gnu::flatten]] inline void commit_fibres(const Law& law, FibreBlocks& fibres,
                                           const StrainPlane& plane) {
  const auto envelope = [&](Lanes strain) { return response_of(law, strain); };
  for (std::size_t i = 0; i < fibres.histories.size(); ++i) {
    HistoryBlock& block = fibres.histories[i];
    for (std::size_t first = 0; first < FibreBlock::kSize; first += Lanes::kCount) {
      ConcreteHistory<Lanes> history = history_in(block, first);
      fibres.unloading.commit(history, strain_in(fibres.places[i], first, plane), envelope);
      history.reached.store(&block.reached[first]);
      history.plastic.store(&block.plastic[first]);
      history.slope.store(&block.slope[first]);
      history.ft.store(&block.ft[first]);
    }
  }
}

inline constexpr FibreKernels kOwnFibreKernels{add_fibre_cells, add_fibre_layers, commit_fibres};

}  // namespace mphi::MPHI_LANES
