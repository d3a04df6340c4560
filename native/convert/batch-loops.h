// Single passes over a batch. Each names the file of its twin, which states the contract.
#pragma once

#include <vector>

#include "convert/batch.h"
#include "support/span.h"

namespace damn {

// A `Numbering` of src/entries/numbering.ts. Both arrays are empty where the numbers stay as they are.
struct Numbering {
  Span<const int32_t> rows, cols;

  int32_t row(uint32_t old) const { return old < rows.size ? rows[old] : 0; }
  int32_t col(uint32_t old) const { return old < cols.size ? cols[old] : 0; }
};

// src/entries/spread.ts. Returns the bandwidth.
uint32_t countOffsets(Batch batch, Numbering numbering, Span<double> byBits, int threads);

// src/entries/numbering.ts
void renumber(Batch batch, Numbering numbering, int threads);

// src/entries/mirror.ts
void foldPositions(Batch batch, int threads);
bool reachesAboveDiagonal(Batch batch);

// src/matrix/assemble.ts
size_t nextRepeat(Batch batch, size_t from, int threads);

// src/entries/batch.ts
void pickWords(Span<const uint32_t> source, size_t words, Span<const uint32_t> picks, Span<uint32_t> target,
               int threads);

// Entries `start` to `stop` − 1 go to place `at` of a batch with room for `capacity` entries.
struct BlockCopy {
  int32_t start, stop, capacity, at;
};

// src/matrix/block-copies.ts
void copyToBlocks(Batch source, const std::vector<Span<uint8_t>>& targets, Span<const BlockCopy> copies, int threads);

// src/matrix/is-sorted.ts
bool rises(Batch batch, int leastStep, int threads);

// src/write/mapped/encode.ts. Each offset takes `width` bytes.
void writeOffsets(Batch batch, Span<uint8_t> offsets, size_t width);

// src/entries/batch.ts
size_t countBelow(Span<const int32_t> rows, size_t from, int64_t first, int64_t before, Span<double> pointers);

}  // namespace damn
