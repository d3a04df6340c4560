// The kernels for several vectors. Each instruction set includes this file in a namespace of its own, after simd.h.

constexpr size_t kValueBytesAhead = 4096, kOffsetBytesAhead = 1024;

// Covers the numbers of an element with panels of falling size. For each size that fits, calls action(size, numbers)
// with the size as a constant, and a range of numbers that is a multiple of it.
template <int lanes, int... narrower, class Action>
[[gnu::always_inline]] inline void forEachPanelSize(Range numbers, Action action) {
  const int64_t stop = numbers.stop - numbers.size() % lanes;
  if (stop > numbers.start) action(std::integral_constant<int, lanes>{}, Range{numbers.start, stop});
  if constexpr (sizeof...(narrower) > 0) forEachPanelSize<narrower...>({stop, numbers.stop}, action);
}

// target += first · second
template <class Panel>
[[gnu::always_inline]] inline void addProductTo(double* target, const Panel& first, const Panel& second) {
  Panel sum = Panel::load(target);
  sum.addProduct(first, second);
  sum.store(target);
}

#include "spmv/several-segments.h"
// The slices leave their tails to the loop for segments.
#include "spmv/several-slices.h"
#include "spmv/several-strips.h"
