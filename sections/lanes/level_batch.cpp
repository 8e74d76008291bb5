#include "mphi/sections/lanes/level_batch.hpp"

#include <algorithm>
#include <vector>

#define MPHI_LANES portable
#define MPHI_VECTOR_BYTES 16
#include "mphi/sections/lanes/kernel.hpp"

namespace mphi {

namespace avx2 {
void integrate(const Section& section, LevelBatch& batch);
extern const FibreKernels kFibreKernels;
void respond(const Law& law, LawBatch& batch);
}  // namespace avx2
namespace avx512 {
void integrate(const Section& section, LevelBatch& batch);
extern const FibreKernels kFibreKernels;
void respond(const Law& law, LawBatch& batch);
}  // namespace avx512

std::span<const InstructionSet> instruction_sets() {
  static const std::vector<InstructionSet> kSets = [] {
    std::vector<InstructionSet> sets;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      sets.push_back({"AVX-512", avx512::integrate, avx512::kFibreKernels, avx512::respond});
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      sets.push_back({"AVX2", avx2::integrate, avx2::kFibreKernels, avx2::respond});
    }
#endif
    sets.push_back({"portable", portable::integrate_lanes, portable::kOwnFibreKernels,
                    portable::respond_in_lanes});
    return sets;
  }();
  return kSets;
}

void integrate(const Section& section, LevelBatch& batch, const InstructionSet& instructions) {
  instructions.integrate(section, batch);
  const std::vector<Body::Part>& parts = section.body().parts();
  if (!section.displaces_concrete() && std::ranges::all_of(parts, fills_lanes)) return;
  for (std::size_t i = 0; i < batch.count; ++i) {
    const StrainPlane plane{batch.strain[i], batch.curvature[i]};
    LevelResultants sum;
    for (const Body::Part& part : parts) {
      if (!fills_lanes(part)) part.adaptive.add_level(part.region.law, plane, sum);
    }
    for (const SteelFibre& fibre : section.fibres()) {
      if (fibre.displaced == nullptr) continue;
      const Response concrete = displaced_at(fibre, strain_at(plane, fibre.at));
      add_layer(sum, fibre.at.y, -fibre.area * concrete.stress, -fibre.area * concrete.tangent);
    }
    batch.axial[i] += sum.axial;
    batch.moment[i] += sum.moment;
    batch.axial_by_strain[i] += sum.axial_by_strain;
    batch.axial_by_curvature[i] += sum.axial_by_curvature;
    batch.moment_by_strain[i] += sum.moment_by_strain;
    batch.moment_by_curvature[i] += sum.moment_by_curvature;
  }
}

}  // namespace mphi
