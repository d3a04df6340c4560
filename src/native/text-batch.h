// The arguments that scanning and printing share.
#pragma once

#include <cstdint>

#include "binding.h"

namespace damn {

// How many numbers a line has, and of which kind.
struct LineShape {
  size_t indices, values;
  bool integer;

  explicit LineShape(Napi::Object format)
      : indices(integerOf(format.Get("indices"))),
        values(integerOf(format.Get("values"))),
        integer(format.Get("integer").As<Napi::Boolean>()) {
    require(indices <= 2 && values <= 2 && (!integer || values == 1), "no such line format");
  }
};

// A `Batch` of src/matrix/batch.ts.
struct TextBatch {
  Span<int32_t> rows, cols;
  Span<uint64_t> values;
  size_t count;

  TextBatch(Napi::Object batch, const LineShape& shape)
      : rows(spanOf<int32_t>(batch.Get("rows"))),
        cols(spanOf<int32_t>(batch.Get("cols"))),
        values(spanOf<uint64_t>(batch.Get("values"))),
        count(rows.size) {
    require(cols.size == count && values.size == count * shape.values, "the arrays of a batch differ in length");
  }
};

}  // namespace damn
