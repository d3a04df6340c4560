#include "convert/edges.h"

#include <algorithm>
#include <cstdint>
#include <vector>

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

size_t mergeNeighbours(Batch a, Batch b, Span<int32_t> merged, Span<double> degrees) {
  require(merged.size >= a.count + b.count, "too little room for the neighbours");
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

void addBalance(Batch batch, Span<const uint64_t> keys, Span<uint64_t> balance) {
  require(keys.size == 2 && balance.size == 1, "expected two keys and one sum");
  const uint64_t first = keys[0], second = keys[1] | 1;
  uint64_t sum = 0;
  for (size_t k = 0; k < batch.count; k++) {
    const uint32_t row = batch.rows[k], col = batch.cols[k];
    uint64_t hash = ((uint64_t{std::min(row, col)} << 32 | std::max(row, col)) ^ first) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 32) * second;
    sum += (hash ^ hash >> 29) * ((row < col) - (row > col));
  }
  balance[0] += sum;
}

}  // namespace damn
