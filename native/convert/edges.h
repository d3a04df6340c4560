// The twins of src/write/order/edges.ts, which states the contracts.
#pragma once

#include "convert/batch.h"
#include "support/span.h"

namespace damn {

size_t blockEdges(Batch batch, uint32_t blockSize, uint32_t colBase, Batch edges, int threads);

size_t mergeNeighbours(Batch a, Batch b, Span<int32_t> merged, Span<double> degrees, int threads);

void addBalance(Batch batch, Span<const uint64_t> keys, Span<uint64_t> balance, int threads);

}  // namespace damn
