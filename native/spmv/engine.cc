#include "spmv/engine.h"

#include <stdexcept>

#include "support/pool.h"

namespace damn::spmv {
namespace {

// With both directions at hand, both copies write in sequence, and no two threads share a cache line.
Order orderFrom(const uint32_t* originalOf, int64_t length) {
  Order order{{originalOf, originalOf + length}, std::vector<uint32_t>(length)};
  for (int64_t stored = 0; stored < length; stored++) order.storedOf.at(order.originalOf[stored]) = stored;
  return order;
}

// Element i of the target comes from element sources[i], or from element i if `sources` is null.
inline int64_t sourceOf(const uint32_t* sources, int64_t index) { return sources ? sources[index] : index; }

template <int lanes, class Real>
void copyIn(const Real* x, const uint32_t* sources, Range range, double* target) {
  for (int64_t index = range.start; index < range.stop; index++) {
    const Real* source = x + sourceOf(sources, index) * lanes;
    for (int lane = 0; lane < lanes; lane++) target[index * lanes + lane] = source[lane];
  }
}

// A real factor leaves the parts apart, so that an infinite one does not make the other NaN.
inline Complex<double> times(Complex<double> factor, Complex<double> z) {
  if (factor.im == 0) return {factor.re * z.re, factor.re * z.im};
  return {factor.re * z.re - factor.im * z.im, factor.re * z.im + factor.im * z.re};
}

// y ← α · product + βy
template <int lanes, class Real>
void copyOut(const double* product, const uint32_t* sources, Range range, Complex<double> alpha, Complex<double> beta,
             Real* y) {
  const bool readsY = beta.re != 0 || beta.im != 0;
  for (int64_t index = range.start; index < range.stop; index++) {
    const double* source = product + sourceOf(sources, index) * lanes;
    Real* target = y + index * lanes;
    if constexpr (lanes == 1) {
      *target = readsY ? alpha.re * *source + beta.re * *target : alpha.re * *source;
    } else {
      const Complex<double> fresh = times(alpha, {source[0], source[1]});
      const Complex<double> kept = readsY ? times(beta, {target[0], target[1]}) : Complex<double>{0, 0};
      target[0] = fresh.re + kept.re;
      target[1] = fresh.im + kept.im;
    }
  }
}

}  // namespace

void Engine::setOrder(const uint32_t* rows, const uint32_t* columns) {
  orders_[0] = orderFrom(rows, matrix_.rowCount);
  if (matrix_.rowCount != matrix_.columnCount) orders_[1] = orderFrom(columns, matrix_.columnCount);
  hasOrder_ = true;
}

Product& Engine::productOf(bool transposed) {
  std::optional<Product>& product = products_[transposed];
  return product ? *product : product.emplace(matrix_, transposed);
}

// The kernels take float64 vectors in stored order, and real factors.
template <class Real>
void Engine::multiply(const Real* x, Real* y, const Call& call) {
  if constexpr (std::is_same_v<Real, double>) {
    if (!call.permuted && call.alpha.im == 0 && call.beta.im == 0) {
      return productOf(call.transposed).run({x, y, call.alpha.re, call.beta.re, call.conjugate, call.threads});
    }
  }
  matrix_.isComplex() ? multiplyByCopies<2>(x, y, call) : multiplyByCopies<1>(x, y, call);
}

template <int lanes, class Real>
void Engine::multiplyByCopies(const Real* x, Real* y, const Call& call) {
  const Range xRange{0, xLength(call.transposed) / lanes}, yRange{0, yLength(call.transposed) / lanes};
  const uint32_t* xSources = call.permuted ? orderOf(!call.transposed).originalOf.data() : nullptr;
  const uint32_t* ySources = call.permuted ? orderOf(call.transposed).storedOf.data() : nullptr;
  storedX_.resize(std::max<size_t>(storedX_.size(), xRange.size() * lanes));
  storedY_.resize(std::max<size_t>(storedY_.size(), yRange.size() * lanes));
  runParallel(call.threads,
              [&](int index) { copyIn<lanes>(x, xSources, xRange.piece(index, call.threads), storedX_.data()); });
  productOf(call.transposed).run({storedX_.data(), storedY_.data(), 1, 0, call.conjugate, call.threads});
  runParallel(call.threads, [&](int index) {
    copyOut<lanes>(storedY_.data(), ySources, yRange.piece(index, call.threads), call.alpha, call.beta, y);
  });
}

template void Engine::multiply(const double*, double*, const Call&);
template void Engine::multiply(const float*, float*, const Call&);

}  // namespace damn::spmv
