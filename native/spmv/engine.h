// Products with the caller's vectors: of either precision, and in either order.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "spmv/product.h"

namespace damn::spmv {

struct Call {
  Complex<double> alpha, beta;
  bool transposed;  // Only for a general matrix.
  bool conjugate;
  bool permuted;
  int threads;
};

// A permutation of the rows or of the columns.
struct Order {
  std::vector<uint32_t> originalOf;
  std::vector<uint32_t> storedOf;
};

class Engine {
 public:
  // The matrix must have passed inspect().
  explicit Engine(Matrix matrix) : matrix_(std::move(matrix)) {}
  Engine(const Engine&) = delete;

  int64_t xLength(bool transposed) const { return yLength(!transposed); }
  int64_t yLength(bool transposed) const { return (transposed ? matrix_.columnCount : matrix_.rowCount) * lanes(); }
  const Matrix& matrix() const { return matrix_; }

  // Each array gives the original index of every stored one. `columns` is not read if the matrix is square.
  void setOrder(const uint32_t* rows, const uint32_t* columns);
  bool hasOrder() const { return hasOrder_; }

  template <class Real>
  void multiply(const Real* x, Real* y, const Call& call);

 private:
  int lanes() const { return matrix_.isComplex() ? 2 : 1; }
  const Order& orderOf(bool columns) const { return orders_[columns && matrix_.rowCount != matrix_.columnCount]; }
  Product& productOf(bool transposed);

  template <int lanes, class Real>
  void multiplyByCopies(const Real* x, Real* y, const Call& call);

  const Matrix matrix_;
  std::array<std::optional<Product>, 2> products_;
  std::array<Order, 2> orders_;
  bool hasOrder_ = false;
  std::vector<double> storedX_, storedY_;
};

}  // namespace damn::spmv
