#include "convert/edges.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "support/ranges.h"

namespace damn {

namespace {

constexpr uint32_t kRecentColumns = 4096;

// The position of entry k as one number, which is past every other at the end of the batch.
uint64_t positionOf(const Batch& batch, size_t k) {
  return k < batch.count ? uint64_t(batch.rows[k]) << 32 | batch.cols[k] : UINT64_MAX;
}

// Writes the columns of the sorted positions that `next` gives, without a branch on where a row ends.
template <class Next>
size_t writeNeighbours(size_t positions, Next next, int32_t* merged, Span<double> degrees) {
  size_t count = 0, before = 0;
  uint64_t last = UINT64_MAX;
  for (size_t k = 0; k < positions; k++) {
    const uint64_t position = next();
    const uint32_t row = position >> 32, col = position;
    require(row + size_t{1} < degrees.size, "a row is out of range");
    before += (count - before) & -size_t{row != last >> 32};
    merged[count] = col;
    count += (position != last) & (col != row);
    degrees[row + 1] = static_cast<int64_t>(count - before);
    last = position;
  }
  return count;
}

size_t copyRows(Batch batch, int32_t* merged, Span<double> degrees) {
  return writeNeighbours(
      batch.count, [batch, k = size_t{0}]() mutable { return positionOf(batch, k++); }, merged, degrees);
}

size_t mergeRows(Batch a, Batch b, int32_t* merged, Span<double> degrees) {
  const auto next = [a, b, i = size_t{0}, j = size_t{0}]() mutable {
    const uint64_t inA = positionOf(a, i), inB = positionOf(b, j);
    i += inA <= inB, j += inA > inB;
    return std::min(inA, inB);
  };
  return writeNeighbours(a.count + b.count, next, merged, degrees);
}

}  // namespace

size_t blockEdges(Batch batch, uint32_t blockSize, uint32_t colBase, Batch edges, int threads) {
  require(blockSize >= 1 && edges.count >= batch.count, "too little room for the edges");
  const Ranges ranges(batch.count, threads);
  std::vector<Written> pieces(ranges.count);
  ranges.run([=, &pieces](int index, size_t start, size_t stop) {
    uint64_t recent[kRecentColumns];
    std::fill_n(recent, kRecentColumns, UINT64_MAX);
    size_t end = start;
    for (size_t k = start; k < stop; k++) {
      const uint32_t row = batch.rows[k] / blockSize, col = batch.cols[k] / blockSize + colBase;
      const uint64_t edge = uint64_t{row} << 32 | col;
      edges.rows[end] = row;
      edges.cols[end] = col;
      end += recent[col % kRecentColumns] != edge;
      recent[col % kRecentColumns] = edge;
    }
    pieces[index] = {start, end - start};
  });
  closeGaps(pieces, edges.rows);
  return closeGaps(pieces, edges.cols);
}

size_t mergeNeighbours(Batch a, Batch b, Span<int32_t> merged, Span<double> degrees, int threads) {
  require(merged.size >= a.count + b.count, "too little room for the neighbours");
  // Each thread writes where its rows would begin if nothing were dropped, and the gaps are closed afterwards.
  const Batch& longer = a.count >= b.count ? a : b;
  const Ranges ranges(longer.count, threads);
  const auto cut = [&](const Batch& batch, size_t at) -> size_t {
    if (at == 0 || at == longer.count) return at == 0 ? 0 : batch.count;
    return std::lower_bound(batch.rows, batch.rows + batch.count, longer.rows[at]) - batch.rows;
  };
  std::vector<Written> pieces(ranges.count);
  ranges.run([&](int index, size_t start, size_t stop) {
    const auto pieceOf = [&](const Batch& batch) -> Batch {
      const size_t first = cut(batch, start);
      return {batch.rows + first, batch.cols + first, nullptr, cut(batch, stop) - first, 0};
    };
    const size_t first = cut(a, start) + cut(b, start);
    int32_t* const to = merged.data + first;
    pieces[index] = {first,
                     b.count == 0 ? copyRows(pieceOf(a), to, degrees) : mergeRows(pieceOf(a), pieceOf(b), to, degrees)};
  });
  return closeGaps(pieces, merged.data);
}

void addBalance(Batch batch, Span<const uint64_t> keys, Span<uint64_t> balance, int threads) {
  require(keys.size == 2 && balance.size == 1, "expected two keys and one sum");
  const uint64_t first = keys[0], second = keys[1] | 1;
  std::atomic<uint64_t> total = 0;
  Ranges(batch.count, threads).run([=, &total](int, size_t start, size_t stop) {
    uint64_t sum = 0;
    for (size_t k = start; k < stop; k++) {
      const uint32_t row = batch.rows[k], col = batch.cols[k];
      // Without a branch, which would be mispredicted twice in each row.
      const uint64_t isBelow = -uint64_t{row > col}, swap = (row ^ col) & isBelow;
      uint64_t hash = (((row ^ swap) << 32 | (col ^ swap)) ^ first) * 0x9e3779b97f4a7c15;
      hash = (hash ^ hash >> 32) * second;
      sum += ((hash ^ hash >> 29 ^ isBelow) - isBelow) & -uint64_t{row != col};
    }
    total += sum;
  });
  balance[0] += total;
}

}  // namespace damn
