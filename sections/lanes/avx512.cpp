#if defined(__x86_64__)
#define MPHI_LANES avx512
#define MPHI_VECTOR_BYTES 64
#include "mphi/sections/lanes/kernel.hpp"

namespace mphi::avx512 {
void integrate(const Section& section, LevelBatch& batch) { integrate_lanes(section, batch); }
extern const FibreKernels kFibreKernels = kOwnFibreKernels;
void respond(const Law& law, LawBatch& batch) { respond_in_lanes(law, batch); }
}  // namespace mphi::avx512
#endif
