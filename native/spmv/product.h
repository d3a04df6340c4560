// y ← αAx + βy for an inspected matrix, on several threads.
#pragma once

#include <array>
#include <vector>

#include "spmv/matrix.h"

namespace damn::spmv {

struct Request {
  const double* x;
  double* y;
  double alpha;
  double beta;
  bool conjugate;
  int64_t vectors;
  int threads;
};

// The product with a matrix, or with the transpose of a general one.
//
// Each thread takes a range of tiles and owns a range of y. A tile that would write outside that range writes to a
// window of the thread's own, and the windows are added to y at the end, in a fixed order.
class Product {
 public:
  Product(const Matrix& matrix, bool transposed);
  void run(const Request& request);

 private:
  struct Window {
    Range range;
    std::vector<double> values;
  };

  struct Share {
    Range tiles;
    Range owned;
    std::array<Window, 2> windows;  // For the tiles that reach below `owned`, and for those that reach only above it.

    Window* windowFor(Range written);
  };

  Range writtenBy(const Part& part, int64_t tile) const;
  std::vector<Share> divide(int threads) const;
  void plan(int threads, int64_t vectors);
  void multiplyShare(Share& share, const Request& request) const;
  void addWindows(Range range, double* y) const;

  const Matrix& matrix_;
  const Mode mode_;
  int64_t lanes_ = 0;     // The doubles in a row of the vectors.
  const int64_t length_;  // The elements of y.
  std::vector<Kernel> kernels_;
  std::vector<int64_t> workBefore_;  // For each tile, and for the end.
  int plannedThreads_ = 0;
  std::vector<Share> shares_;
  Range spilled_;  // What the windows cover.
};

}  // namespace damn::spmv
