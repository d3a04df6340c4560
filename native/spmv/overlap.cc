// The search for a position that two parts store.
#include "spmv/matrix.h"

namespace damn::spmv {
namespace {

// Looks for each column of the shorter segment in the longer one, by bisection.
bool shareColumn(const Segment& first, int firstWidth, const Segment& second, int secondWidth) {
  if (first.length > second.length) return shareColumn(second, secondWidth, first, firstWidth);
  int64_t low = 0;
  for (int64_t entry = 0; entry < first.length && low < second.length; entry++) {
    const int64_t column = first.column(firstWidth, entry);
    for (int64_t high = second.length; low < high;) {
      const int64_t middle = (low + high) / 2, found = second.column(secondWidth, middle);
      if (found == column) return true;
      if (found < column) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
  }
  return false;
}

}  // namespace

bool partsOverlap(const Matrix& matrix, const Part& first, const Part& second) {
  std::vector<Segment> segments;
  std::vector<std::vector<Segment>> secondByRow(kTileRows);
  for (int64_t tile = 0; tile < matrix.tileCount(); tile++) {
    if (first.tiles[tile].columns.within(second.tiles[tile].columns).empty()) continue;
    for (auto& row : secondByRow) row.clear();
    segments.clear();
    second.listSegments(matrix, tile, segments);
    for (const Segment& segment : segments) secondByRow[segment.row % kTileRows].push_back(segment);
    segments.clear();
    first.listSegments(matrix, tile, segments);
    for (const Segment& segment : segments) {
      for (const Segment& other : secondByRow[segment.row % kTileRows]) {
        if (shareColumn(segment, first.indexWidth, other, second.indexWidth)) return true;
      }
    }
  }
  return false;
}

}  // namespace damn::spmv
