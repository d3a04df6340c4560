#include "convert/edges.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "support/ranges.h"

namespace damn {

constexpr uint32_t kRecentColumns = 4096;

size_t blockEdges(Batch batch, uint32_t blockSize, uint32_t colBase, Batch edges) {
  require(blockSize >= 1 && edges.count >= batch.count, "too little room for the edges");
  std::vector<uint64_t> recent(kRecentColumns, UINT64_MAX);
  size_t count = 0;
  for (size_t k = 0; k < batch.count; k++) {
    const uint32_t row = batch.rows[k] / blockSize, col = batch.cols[k] / blockSize + colBase;
    const uint64_t edge = uint64_t{row} << 32 | col;
    edges.rows[count] = row;
    edges.cols[count] = col;
    count += recent[col % kRecentColumns] != edge;
    recent[col % kRecentColumns] = edge;
  }
  return count;
}

// The same for one batch alone, without a branch on where each row ends.
static size_t copyNeighbours(Batch batch, Span<int32_t> merged, Span<double> degrees) {
  size_t count = 0, before = 0;
  int32_t lastRow = -1, lastCol = -1;
  for (size_t k = 0; k < batch.count; k++) {
    const int32_t row = batch.rows[k], col = batch.cols[k];
    require(static_cast<uint32_t>(row) + size_t{1} < degrees.size, "a row is out of range");
    before = row == lastRow ? before : count;
    merged[count] = col;
    count += ((col != lastCol) | (row != lastRow)) & (col != row);
    degrees[row + 1] = static_cast<int64_t>(count - before);
    lastRow = row, lastCol = col;
  }
  return count;
}

size_t mergeNeighbours(Batch a, Batch b, Span<int32_t> merged, Span<double> degrees) {
  require(merged.size >= a.count + b.count, "too little room for the neighbours");
  if (b.count == 0) return copyNeighbours(a, merged, degrees);
  size_t count = 0;
  for (size_t i = 0, j = 0; i < a.count || j < b.count;) {
    const int32_t row = j == b.count || (i < a.count && a.rows[i] < b.rows[j]) ? a.rows[i] : b.rows[j];
    require(row >= 0 && row + size_t{1} < degrees.size, "a row is out of range");
    const size_t before = count;
    int32_t last = -1;
    const auto add = [&](int32_t col) {
      merged[count] = col;
      count += (col != last) & (col != row);
      last = col;
    };
    const auto hasMore = [row](const Batch& batch, size_t k) { return k < batch.count && batch.rows[k] == row; };
    while (hasMore(a, i) && hasMore(b, j)) add(a.cols[i] <= b.cols[j] ? a.cols[i++] : b.cols[j++]);
    while (hasMore(a, i)) add(a.cols[i++]);
    while (hasMore(b, j)) add(b.cols[j++]);
    degrees[row + 1] = count - before;
  }
  return count;
}

void addBalance(Batch batch, Span<const uint64_t> keys, Span<uint64_t> balance, int threads) {
  require(keys.size == 2 && balance.size == 1, "expected two keys and one sum");
  const uint64_t first = keys[0], second = keys[1] | 1;
  std::atomic<uint64_t> total = 0;
  Ranges(batch.count, threads).run([=, &total](int, size_t start, size_t stop) {
    uint64_t sum = 0;
    for (size_t k = start; k < stop; k++) {
      const uint32_t row = batch.rows[k], col = batch.cols[k];
      uint64_t hash = ((uint64_t{std::min(row, col)} << 32 | std::max(row, col)) ^ first) * 0x9e3779b97f4a7c15;
      hash = (hash ^ hash >> 32) * second;
      sum += (hash ^ hash >> 29) * ((row < col) - (row > col));
    }
    total += sum;
  });
  balance[0] += total;
}

}  // namespace damn
