// The argument that scanning and printing share.
#pragma once

#include <cstdint>

#include "convert/batch.h"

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

  Batch checked(const Batch& batch) const {
    require(batch.count == 0 || batch.lanes == values, "the batch does not fit the lines");
    return batch;
  }
};

}  // namespace damn
