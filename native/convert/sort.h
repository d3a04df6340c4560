// The twins of src/entries/sort-batch.ts, which states the contracts.
#pragma once

#include <vector>

#include "convert/batch.h"
#include "support/span.h"

namespace damn {

// Batches that together fill a target.
struct SortJob {
  std::vector<Batch> pieces;
  Batch target;
};

// Row r lies in the bin (r − start) >> shift. The buckets rise with the bins.
struct Bins {
  uint32_t start, shift;
  Span<const uint32_t> bucketOfBin;
};

void sortBatches(const std::vector<SortJob>& jobs, int threads);

void groupByBucket(const SortJob& job, Bins bins, Span<uint32_t> ends, int threads);

}  // namespace damn
