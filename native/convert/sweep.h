// The twin of src/write/order/sweep.ts, which states the contract.
#pragma once

#include <cstdint>

#include "support/span.h"

namespace damn {

struct Sweep {
  double head, tail, bandwidth, levels, levelStart, levelEnd, work;
};

struct SweepArrays {
  Span<const double> starts;
  Span<const int32_t> neighbours;
  Span<int32_t> queue;
  Span<uint8_t> seen;  // A bit for each vertex.
};

void advanceSweep(const SweepArrays& arrays, Sweep& sweep, double limit, double workLimit, int threads);

}  // namespace damn
