// The kernels of kernel-strips.h with AVX2 and FMA.
#include "spmv/instruction-set.h"
#include "spmv/strip-part.h"

#if defined(__x86_64__)
#include <immintrin.h>

DAMN_BEGIN_AVX2

namespace damn::spmv {
namespace {

// A count that fills no register is split into two that do.
template <int count>
struct Lanes {
  static constexpr int kLow = count > 4 ? 4 : 2;
  using Low = Lanes<kLow>;
  using High = Lanes<count - kLow>;
  Low low;
  High high;

  template <class Value>
  static Lanes load(const Value* source) {
    return {Low::load(source), High::load(source + kLow)};
  }
  static Lanes broadcast(double value) { return {Low::broadcast(value), High::broadcast(value)}; }
  void store(double* target) const {
    low.store(target);
    high.store(target + kLow);
  }
  void addProduct(const Lanes& first, const Lanes& second) {
    low.addProduct(first.low, second.low);
    high.addProduct(first.high, second.high);
  }
  double sum() const { return low.sum() + high.sum(); }
};

template <>
struct Lanes<1> {
  double lane;

  static Lanes load(const double* source) { return {*source}; }
  static Lanes load(const float* source) { return {*source}; }
  static Lanes broadcast(double value) { return {value}; }
  void store(double* target) const { *target = lane; }
  void addProduct(Lanes first, Lanes second) { lane = __builtin_fma(first.lane, second.lane, lane); }
  double sum() const { return lane; }
};

template <>
struct Lanes<2> {
  __m128d lanes;

  static Lanes load(const double* source) { return {_mm_loadu_pd(source)}; }
  static Lanes load(const float* source) { return {_mm_cvtps_pd(_mm_castsi128_ps(_mm_loadu_si64(source)))}; }
  static Lanes broadcast(double value) { return {_mm_set1_pd(value)}; }
  void store(double* target) const { _mm_storeu_pd(target, lanes); }
  void addProduct(Lanes first, Lanes second) { lanes = _mm_fmadd_pd(first.lanes, second.lanes, lanes); }
  double sum() const { return lanes[0] + lanes[1]; }
};

template <>
struct Lanes<4> {
  __m256d lanes;

  static Lanes load(const double* source) { return {_mm256_loadu_pd(source)}; }
  static Lanes load(const float* source) { return {_mm256_cvtps_pd(_mm_loadu_ps(source))}; }
  static Lanes broadcast(double value) { return {_mm256_set1_pd(value)}; }
  void store(double* target) const { _mm256_storeu_pd(target, lanes); }
  void addProduct(const Lanes& first, const Lanes& second) {
    lanes = _mm256_fmadd_pd(first.lanes, second.lanes, lanes);
  }
  // Separate loads beat the gather instruction.
  template <class Offset>
  static Lanes gather(const double* x, const Offset* at) {
    return {_mm256_set_pd(x[at[3]], x[at[2]], x[at[1]], x[at[0]])};
  }
  void addLastProducts(const Lanes& first, const Lanes& second, int64_t count) {
    static constexpr int64_t kMasks[] = {0, 0, 0, 0, -1, -1, -1, -1};
    const __m256i mask = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(kMasks + count));
    lanes += _mm256_and_pd(first.lanes * second.lanes, _mm256_castsi256_pd(mask));
  }
  double sum() const { return Lanes<2>{_mm256_castpd256_pd128(lanes) + _mm256_extractf128_pd(lanes, 1)}.sum(); }
};

#include "spmv/kernel-strips.h"

}  // namespace
}  // namespace damn::spmv

DAMN_END_AVX2

damn::spmv::Kernel damn::spmv::avx2StripKernel(Scalar scalar, const StripPart& part, Mode mode) {
  return stripKernel(scalar, part, mode);
}
#endif
