#include "spmv/matrix.h"

namespace damn::spmv {
namespace {

// The entries of one row of a part, as spans of neighbouring columns from left to right.
class RowSpans {
 public:
  RowSpans(const Matrix& matrix, const Part& part, int64_t tile, int64_t row)
      : part_(part), width_(part.layout == Layout::bsr ? part.height : 1), origin_(row - row % width_) {
    if (part.layout == Layout::coo) {
      const Range all = part.tiles[tile].items;
      const auto [first, last] = std::equal_range(part.rows + all.start, part.rows + all.stop, row);
      items_ = {first - part.rows, last - part.rows};
    } else if (const int64_t strip = row / part.height; strip < matrix.rowCount / part.height) {
      items_ = {part.pointer(strip), part.pointer(strip + 1)};
    }
  }

  bool empty() const { return items_.empty(); }
  void dropFront() { items_.start++; }
  Range front() const {
    const int64_t start = origin_ + part_.offset(items_.start) * width_;
    return {start, start + width_};
  }

 private:
  const Part& part_;
  int64_t width_;
  int64_t origin_;
  Range items_;
};

bool spansMeet(RowSpans first, RowSpans second) {
  while (!first.empty() && !second.empty()) {
    if (first.front().stop <= second.front().start) {
      first.dropFront();
    } else if (second.front().stop <= first.front().start) {
      second.dropFront();
    } else {
      return true;
    }
  }
  return false;
}

}  // namespace

bool partsOverlap(const Matrix& matrix, const Part& first, const Part& second) {
  const bool firstIsSmaller = first.valueCount() < second.valueCount();
  const Part& smaller = firstIsSmaller ? first : second;
  const Part& larger = firstIsSmaller ? second : first;
  for (int64_t tile = 0; tile < matrix.tileCount(); tile++) {
    if (smaller.tiles[tile].columns.within(larger.tiles[tile].columns).empty()) continue;
    const Range rows = matrix.rowsOf(tile);
    for (int64_t row = rows.start; row < rows.stop; row++) {
      const RowSpans spans(matrix, smaller, tile, row);
      if (!spans.empty() && spansMeet(spans, RowSpans(matrix, larger, tile, row))) return true;
    }
  }
  return false;
}

}  // namespace damn::spmv
