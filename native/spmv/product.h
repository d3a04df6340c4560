// Runs the kernels of an inspected matrix over the caller's vectors, on several threads.
#pragma once

#include <array>
#include <vector>

#include "spmv/permutation.h"
#include "spmv/plan.h"
#include "spmv/several.h"
#include "spmv/vector-view.h"
#include "support/scratch-array.h"

namespace damn::spmv {

struct Request {
  InputView x;
  OutputView y;
  Update update;
  bool conjugate;
  int threads;
};

// The product with a matrix, or with the transpose of a general one. It serves one call at a time, and keeps its plan
// and its scratch memory for the next.
//
// The kernels work on the caller's vectors where these are float64 in stored order. Otherwise each thread converts just
// the elements that its tiles are about to reach, in a SlidingBuffer.
class Product {
 public:
  Product(const Matrix& matrix, bool transposed);

  // The permutations are null if x and y are in stored order.
  void run(Request request, const Permutation* xOrder, const Permutation* yOrder);

 private:
  // The memory of one thread.
  struct Scratch {
    ScratchArray x, y;
    std::array<ScratchArray, 2> spills;
    std::array<ScratchArray, 2> held;  // The sums below and above `exclusive`, which wait for the spills.
    SegmentScratch segments;
  };

  void prepare(const Request& request);
  bool gainsFromCopyOfX(const InputView& x) const;
  void runInStoredOrder(Request request);
  void multiplyShare(const Share& share, Scratch& scratch, const Request& request) const;
  void addSpills(Range range, int64_t width, double* sums) const;
  void finishSpills(const Request& request, int piece) const;

  const Matrix& matrix_;
  const Mode mode_;
  const bool isScattered_;
  std::vector<Kernel> kernels_;
  bool plannedForOneVector_ = false;
  int plannedThreads_ = 0;
  std::vector<Share> shares_;
  std::vector<Scratch> scratch_;
  ScratchArray middleX_, middleY_, copyOfX_;
};

}  // namespace damn::spmv
