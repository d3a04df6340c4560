// A `Batch` of src/entries/batch.ts: entries as three parallel arrays.
#pragma once

#include <cstddef>
#include <cstdint>

namespace damn {

struct Batch {
  int32_t* rows;
  int32_t* cols;
  uint64_t* values;
  size_t count;
  size_t valueWords;  // The elements of `values` that an entry takes: 0 for a pattern, 2 for a complex number, else 1.
};

}  // namespace damn
