// kernel-strips.h for any CPU.
#include "spmv/instruction-set.h"
#include "spmv/strip-part.h"

namespace damn::spmv {
namespace {

#include "spmv/simd.h"
// It needs Simd.
#include "spmv/kernel-strips.h"

}  // namespace

Kernel plainStripKernel(Scalar scalar, const StripPart& part, Mode mode) { return stripKernel(scalar, part, mode); }

}  // namespace damn::spmv
