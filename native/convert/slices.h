// The twin of `interleave` in src/write/mapped/slices.ts.
#pragma once

#include <cstdint>

#include "support/span.h"

namespace damn {

// Copies one element of 1, 2, 4, 8 or 16 bytes for each entry, from the order of rows to that of da-slice.
// `rows` is sorted, and holds whole windows.
void interleave(Span<const int32_t> rows, Span<const uint8_t> source, Span<uint8_t> target);

}  // namespace damn
