#pragma once

#include "spmv/matrix.h"

namespace damn::spmv {

// Calls visit(row, column, value) for the stored entries of one tile. `value` points to a scalar of the matrix's type.
template <class Visit>
void forEachEntryOfTile(const Matrix& matrix, int64_t tile, std::vector<Segment>& scratch, const Visit& visit) {
  for (const auto& part : matrix.parts) {
    scratch.clear();
    if (!part->tiles[tile].items.empty()) part->listSegments(matrix, tile, scratch);
    for (const Segment& segment : scratch) {
      for (int64_t entry = 0; entry < segment.length; entry++) {
        visit(segment.row, segment.column(part->indexWidth, entry),
              matrix.valueAddress(segment.values, entry * segment.valueStride));
      }
    }
  }
}

template <class Visit>
void forEachStoredEntry(const Matrix& matrix, const Visit& visit) {
  std::vector<Segment> scratch;
  for (int64_t tile = 0; tile < matrix.tileCount(); tile++) forEachEntryOfTile(matrix, tile, scratch, visit);
}

}  // namespace damn::spmv
