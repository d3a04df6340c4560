// The kernels for several vectors with AVX2 and FMA.
#include "spmv/instruction-set.h"
#include "spmv/several.h"

#if defined(__x86_64__)
namespace damn::spmv {
namespace {

DAMN_BEGIN_AVX2
#include "spmv/simd-avx2.h"
// It needs Simd.
#include "spmv/several-kernels.h"
DAMN_END_AVX2

}  // namespace

const SeveralKernels kAvx2SeveralKernels{segmentLoop, blocksOrRunsKernel, slicesKernel};

}  // namespace damn::spmv
#endif
