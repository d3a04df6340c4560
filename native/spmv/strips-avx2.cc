// kernel-strips.h with AVX2 and FMA.
#include "spmv/instruction-set.h"
#include "spmv/strip-part.h"

#if defined(__x86_64__)
namespace damn::spmv {
namespace {

DAMN_BEGIN_AVX2
#include "spmv/simd-avx2.h"
// It needs Simd.
#include "spmv/kernel-strips.h"
DAMN_END_AVX2

}  // namespace

Kernel avx2StripKernel(Scalar scalar, const StripPart& part, Mode mode) { return stripKernel(scalar, part, mode); }

}  // namespace damn::spmv
#endif
