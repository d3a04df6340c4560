// The kernels of kernel-strips.h for any CPU.
#include "spmv/strip-part.h"

namespace damn::spmv {
namespace {

template <int count>
struct Lanes {
  double lanes[count];

  template <class Value>
  static Lanes load(const Value* source) {
    Lanes result;
#pragma GCC unroll 8
    for (int lane = 0; lane < count; lane++) result.lanes[lane] = source[lane];
    return result;
  }
  static Lanes broadcast(double value) {
    Lanes result;
#pragma GCC unroll 8
    for (double& lane : result.lanes) lane = value;
    return result;
  }
  void store(double* target) const {
#pragma GCC unroll 8
    for (int lane = 0; lane < count; lane++) target[lane] = lanes[lane];
  }
  void addProduct(const Lanes& first, const Lanes& second) {
#pragma GCC unroll 8
    for (int lane = 0; lane < count; lane++) lanes[lane] += first.lanes[lane] * second.lanes[lane];
  }
  template <class Offset>
  static Lanes gather(const double* x, const Offset* at) {
    return {{x[at[0]], x[at[1]], x[at[2]], x[at[3]]}};
  }
  void addLastProducts(const Lanes& first, const Lanes& second, int64_t last) {
#pragma GCC unroll 8
    for (int lane = 0; lane < count; lane++)
      lanes[lane] += lane + last >= count ? first.lanes[lane] * second.lanes[lane] : 0;
  }
  double sum() const {
    double total = lanes[0];
#pragma GCC unroll 8
    for (int lane = 1; lane < count; lane++) total += lanes[lane];
    return total;
  }
};

#include "spmv/kernel-strips.h"

}  // namespace

Kernel plainStripKernel(Scalar scalar, const StripPart& part, Mode mode) { return stripKernel(scalar, part, mode); }

}  // namespace damn::spmv
