// A kernel adds to y what one tile of one part gives.
#pragma once

#include "spmv/matrix.h"

namespace damn::spmv {

// For an entry (i, j) = v, a kernel may gather, y[i] += v · x[j], or scatter, y[j] += v · x[i].
// A general matrix gathers, its transpose scatters, and a triangle does both.
enum class Mode { gather, scatter, both };

// Each value counts `scale` times, with its imaginary part multiplied by `imaginarySign`.
struct Factor {
  double scale;
  double imaginarySign;
};

struct Operands {
  const double* x;
  double* y;
  Factor gather;
  Factor scatter;
};

using Kernel = void (*)(const Matrix& matrix, const Part& part, int64_t tile, const Operands& operands);

// For the layouts whose items are single entries.
Kernel rowKernel(Scalar scalar, const Part& part, Mode mode);

// For float32 and float64: da-bsr, da-run, and gathering from da-csr.
Kernel plainStripKernel(Scalar scalar, const Part& part, Mode mode);
#if defined(__x86_64__)
Kernel avx2StripKernel(Scalar scalar, const Part& part, Mode mode);
#endif

// Calls `action` with the mode as a constant.
template <class Action>
Kernel withMode(Mode mode, Action action) {
  if (mode == Mode::gather) return action(std::integral_constant<Mode, Mode::gather>{});
  if (mode == Mode::scatter) return action(std::integral_constant<Mode, Mode::scatter>{});
  return action(std::integral_constant<Mode, Mode::both>{});
}

enum class Cache { outer = 1, first = 3 };

// The address may lie past the end of the array: a prefetch never faults.
template <Cache cache = Cache::first>
inline void prefetch(const void* array, size_t byte) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(array) + byte), 0, int(cache));
}

// A tile's elements of y are scaled in one burst before its kernel runs, which would wait for memory.
inline void prefetchLaterTile(const double* y) { prefetch(y, 2 * kTileRows * sizeof *y); }

}  // namespace damn::spmv
