#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include "mphi/sections/lanes/fibre_blocks.hpp"
#include "mphi/sections/section.hpp"

namespace mphi {

/// Level strain planes and their resultants, as arrays for the lanes of the processor's vectors.
struct alignas(64) LevelBatch {
  static constexpr std::size_t kSize = 16;
  using Values = std::array<double, kSize>;

  Values strain{};
  Values curvature{};
  // The members of LevelResultants.
  Values axial;
  Values moment;
  Values axial_by_strain;
  Values axial_by_curvature;
  Values moment_by_strain;
  Values moment_by_curvature;
  /// How many planes are wanted. Those after them must be finite, and may be worked out too.
  std::size_t count = 0;
};

/// Strains of one law, and its response to each.
struct alignas(64) LawBatch {
  LevelBatch::Values strain{};
  LevelBatch::Values stress;
  LevelBatch::Values tangent;
  std::size_t count = 0;  ///< as in LevelBatch
};

struct InstructionSet {
  std::string_view name;
  /// Sets the resultants of the steel, and of the regions that `fills_lanes`.
  void (*integrate)(const Section& section, LevelBatch& batch);
  FibreKernels fibres;
  void (*respond)(const Law& law, LawBatch& batch);
};

/// Circles are left to the scalar integrator, whose angles have no vector form.
inline bool fills_lanes(const Body::Part& part) { return part.fixed || part.net.discs.empty(); }

/// Those that this processor has, the fastest first.
std::span<const InstructionSet> instruction_sets();

/// Section::level_resultants for each plane of the batch. The section has no stages.
void integrate(const Section& section, LevelBatch& batch,
               const InstructionSet& instructions = instruction_sets().front());

}  // namespace mphi
