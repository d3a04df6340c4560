#include "spmv/matrix.h"

#include <initializer_list>

namespace damn::spmv {
namespace {

// `names` are in the order of the enumeration.
template <class Enum>
Enum enumOf(const std::string& name, std::initializer_list<const char*> names, const char* problem) {
  const auto found = std::find(names.begin(), names.end(), name);
  checkHeader(found != names.end(), problem);
  return static_cast<Enum>(found - names.begin());
}

void checkKind(const Matrix& matrix) {
  const auto [shorter, longer] = std::minmax(matrix.rowCount, matrix.columnCount);
  checkHeader(shorter >= 0 && longer <= INT32_MAX, "a dimension is negative or too large");
  checkHeader(matrix.symmetry == Symmetry::general || shorter == longer, "a matrix with a symmetry must be square");
  checkHeader(matrix.symmetry != Symmetry::hermitian || matrix.isComplex(), "a hermitian matrix must be complex");
  checkHeader(matrix.symmetry != Symmetry::skew || matrix.scalar != Scalar::pattern,
              "a pattern cannot be skew-symmetric");
}

}  // namespace

Matrix::Matrix(const Description& description)
    : rowCount(description.rows),
      columnCount(description.columns),
      symmetry(enumOf<Symmetry>(description.symmetry, {"general", "symmetric", "skew-symmetric", "hermitian"},
                                "the symmetry is unknown")),
      scalar(enumOf<Scalar>(description.scalarType,
                            {"pattern", "int8", "int16", "int32", "int64", "float8", "float16", "float32", "float64",
                             "complex[float32]", "complex[float64]"},
                            "the scalar type is unknown")),
      valueBytes(withValueType(scalar, [](auto value) { return kValueBytes<decltype(value)>; })) {
  checkKind(*this);
  checkHeader(description.parts.size() <= 4, "a matrix has at most four parts");
  for (const PartDescription& part : description.parts) {
    PartReader reader(part, description.copyIndices, ownedArrays);
    parts.push_back(readPart(*this, reader));
  }
  for (size_t index = 0; index < parts.size(); index++) {
    parts[index]->inspect(*this);
    for (size_t earlier = 0; earlier < index; earlier++) {
      checkData(!partsOverlap(*this, *parts[earlier], *parts[index]), "an entry is in two parts");
    }
  }
}

void checkDiagonalValue(const Matrix& matrix, const void* value) {
  if (matrix.symmetry == Symmetry::general || matrix.symmetry == Symmetry::symmetric) return;
  const Complex<double> number = withValueType(matrix.scalar, [&](auto type) -> Complex<double> {
    const auto decoded = valueAt(static_cast<const decltype(type)*>(value), 0);
    if constexpr (kIsComplex<decltype(type)>) {
      return decoded;
    } else {
      return {decoded, 0};
    }
  });
  if (matrix.symmetry == Symmetry::hermitian) {
    checkData(number.im == 0, "the diagonal of a hermitian matrix is not real");
  } else {
    checkData(number.re == 0 && number.im == 0, "the diagonal of a skew-symmetric matrix is not zero");
  }
}

void checkMirroredValues(const Matrix& matrix, const void* values, Range range) {
  if (matrix.symmetry != Symmetry::skew) return;
  withValueType(matrix.scalar, [&](auto type) {
    using Value = decltype(type);
    if constexpr (std::is_integral_v<Value>) {
      const Value* first = static_cast<const Value*>(values) + range.start;
      checkData(std::count(first, first + range.size(), std::numeric_limits<Value>::min()) == 0,
                "a skew-symmetric matrix holds the lowest integer of its type, which has no negative");
    }
  });
}

}  // namespace damn::spmv
