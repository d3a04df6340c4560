// The kernel for any layout and any number of vectors.
#include "spmv/matrix.h"

namespace damn::spmv {
namespace {

void addProduct(double value, Factor factor, const double* x, double* y, int64_t vectors) {
  for (int64_t k = 0; k < vectors; k++) y[k] += factor.scale * value * x[k];
}

void addProduct(Complex<double> value, Factor factor, const double* x, double* y, int64_t vectors) {
  const double re = factor.scale * value.re, im = factor.scale * factor.imaginarySign * value.im;
  for (int64_t k = 0; k < 2 * vectors; k += 2) {
    y[k] += re * x[k] - im * x[k + 1];
    y[k + 1] += re * x[k + 1] + im * x[k];
  }
}

template <class Value, Mode mode>
void multiplySegments(const Matrix& matrix, const Part& part, int64_t tile, const Operands& operands) {
  std::vector<Segment> segments;
  part.listSegments(matrix, tile, segments);
  const auto [x, y, gather, scatter, vectors] = operands;
  const int64_t stride = vectors * matrix.numbersPerElement();
  for (const Segment& segment : segments) {
    for (int64_t entry = 0; entry < segment.length; entry++) {
      const auto value = valueAt(static_cast<const Value*>(segment.values), entry * segment.valueStride);
      const int64_t row = segment.row * stride, column = segment.column(part.indexWidth, entry) * stride;
      if (mode != Mode::scatter) addProduct(value, gather, x + column, y + row, vectors);
      if (mode == Mode::scatter || (mode == Mode::both && row != column))
        addProduct(value, scatter, x + row, y + column, vectors);
    }
  }
}

}  // namespace

Kernel segmentKernel(const Matrix& matrix, Mode mode) {
  return withValueType(matrix.scalar, [&](auto value) {
    return withMode(
        mode, [](auto constant) -> Kernel { return multiplySegments<decltype(value), decltype(constant)::value>; });
  });
}

}  // namespace damn::spmv
