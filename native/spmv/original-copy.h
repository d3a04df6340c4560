// Where rows are short, permuting x and y costs more than the product. A small matrix is then copied in its original
// order.
#pragma once

#include "spmv/matrix.h"

namespace damn::spmv {

bool gainsFromOriginalCopy(const Matrix& matrix, int64_t entries);

// A real matrix in its original order, with both triangles, as one da-slice part.
class OriginalCopy {
 public:
  // The arrays give the original index of each stored row and column.
  OriginalCopy(const Matrix& stored, const uint32_t* originalRows, const uint32_t* originalColumns);

  const Matrix& matrix() const { return *matrix_; }

 private:
  std::vector<int64_t> pointers_;
  std::vector<int32_t> offsets_;
  std::vector<double> values_;
  std::unique_ptr<Matrix> matrix_;
};

}  // namespace damn::spmv
