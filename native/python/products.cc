// Products, for damn_matrix.operator.
#include "python/binding.h"
#include "spmv/operator.h"

namespace damn::python {
namespace {

spmv::Bytes bytesOf(Buffer buffer) { return {buffer.data, static_cast<size_t>(buffer.size)}; }

spmv::Description describe(const Matrix& matrix) {
  spmv::Description description;
  description.rows = matrix.rows;
  description.columns = matrix.columns;
  description.entries = matrix.entries;
  description.symmetry = matrix.symmetry;
  description.scalarType = matrix.scalarType;
  description.permutation = bytesOf(matrix.permutation);
  for (const Part* part = matrix.parts; part != matrix.parts + matrix.partCount; part++) {
    spmv::PartDescription& described = description.parts.emplace_back();
    described.layout = part->layout;
    for (const PartKey* key = part->keys; key != part->keys + part->keyCount; key++) {
      if (key->isArray) {
        described.arrays[key->name] = bytesOf(key->array);
      } else {
        described.numbers[key->name] = key->number;
      }
    }
  }
  return description;
}

template <class Real>
void multiply(const spmv::Operator& matrix, Buffer x, Buffer y, const spmv::Options& options) {
  matrix.multiply(static_cast<const Real*>(x.data), x.size / sizeof(Real), static_cast<Real*>(y.data),
                  y.size / sizeof(Real), options);
}

}  // namespace

DAMN_PYTHON_EXPORT const char* damn_instruction_set() { return spmv::instructionSet(); }

// The arrays must outlive the operator.
DAMN_PYTHON_EXPORT const char* damn_operator_open(const Matrix* matrix, spmv::Operator** result) {
  return reportingFailure([&] { *result = new spmv::Operator(describe(*matrix)); });
}

DAMN_PYTHON_EXPORT void damn_operator_close(spmv::Operator* matrix) { delete matrix; }

// The product is in the original order if the operator has a permutation. With 0 threads it takes all cores.
DAMN_PYTHON_EXPORT const char* damn_operator_multiply(const spmv::Operator* matrix, Buffer x, Buffer y, int64_t vectors,
                                                      bool isDouble, bool adjoint, int threads) {
  return reportingFailure([&] {
    spmv::Options options;
    options.transpose = adjoint ? spmv::Transpose::conjugate : spmv::Transpose::none;
    options.vectors = vectors;
    options.threads = threads;
    (isDouble ? multiply<double> : multiply<float>)(*matrix, x, y, options);
  });
}

}  // namespace damn::python
