// A `Batch` of src/entries/batch.ts.
#pragma once

#include <cstdint>

#include "node/binding.h"

namespace damn {

struct Batch {
  int32_t* rows;
  int32_t* cols;
  uint64_t* values;
  size_t count;
  size_t lanes;  // Elements of `values` an entry: 0, 1 or 2.

  explicit Batch(Napi::Value value) {
    const auto batch = value.As<Napi::Object>();
    const auto rowSpan = spanOf<int32_t>(batch.Get("rows")), colSpan = spanOf<int32_t>(batch.Get("cols"));
    const auto valueSpan = spanOf<uint64_t>(batch.Get("values"));
    rows = rowSpan.data, cols = colSpan.data, values = valueSpan.data;
    count = rowSpan.size;
    lanes = count == 0 ? 0 : valueSpan.size / count;
    require(colSpan.size == count && valueSpan.size == count * lanes && lanes <= 2, "the arrays of a batch differ");
    require(count <= INT32_MAX, "a batch is too long");
  }
};

}  // namespace damn
