#if defined(__x86_64__)
#define MPHI_LANES avx2
#define MPHI_VECTOR_BYTES 32
#include "mphi/sections/lanes/kernel.hpp"

namespace mphi::avx2 {
void integrate(const Section& section, LevelBatch& batch) { integrate_lanes(section, batch); }
extern const FibreKernels kFibreKernels = kOwnFibreKernels;
void respond(const Law& law, LawBatch& batch) { respond_in_lanes(law, batch); }
}  // namespace mphi::avx2
#endif
