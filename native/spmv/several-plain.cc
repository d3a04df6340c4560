// The kernels for several vectors on any CPU.
#include "spmv/instruction-set.h"
#include "spmv/several.h"

namespace damn::spmv {
namespace {

#include "spmv/simd.h"
// It needs Simd.
#include "spmv/several-kernels.h"

}  // namespace

const SeveralKernels kPlainSeveralKernels{segmentLoop, blocksOrRunsKernel, slicesKernel};

}  // namespace damn::spmv
