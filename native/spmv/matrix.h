// A matrix as the kernels see it: the arrays of its parts, and what one pass over them has found.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "spmv/scalars.h"

namespace damn::spmv {

enum class Symmetry { general, symmetric, skew, hermitian };

// `plainCsr` is da-csr with columns in place of offsets. No file holds it; benchmarks compare with it.
enum class Layout { csr, coo, bsr, run, plainCsr };

// The unit of work. Every strip height divides it, and a row's place in it fits a byte.
constexpr int64_t kTileRows = 240;
constexpr int kRunLength = 8;

struct Range {
  int64_t start = 0, stop = 0;

  int64_t size() const { return stop - start; }
  bool empty() const { return stop <= start; }
  Range piece(int index, int count) const {
    return {start + size() * index / count, start + size() * (index + 1) / count};
  }
  Range within(Range other) const { return {std::max(start, other.start), std::min(stop, other.stop)}; }
  Range joined(Range other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return {std::min(start, other.start), std::max(stop, other.stop)};
  }
};

// What one part holds in kTileRows rows.
struct Tile {
  Range items;
  Range columns;
  Range groups;
  int64_t firstSlot = 0;
};

// Rows are grouped within windows of about this many items, which stay in the first-level cache.
constexpr int64_t kWindowItems = 512;

// Rows of one window that have the same length. Taken together, they let the CPU predict where each ends.
struct RowGroup {
  int64_t firstItem;
  uint32_t length;
  uint32_t rowCount;
};

// A row of a group: where it lies in its tile, and where its items start after the group's `firstItem`.
struct RowSlot {
  uint8_t row;
  uint16_t start;
};

// In a triangle, the entry on the diagonal has no mirror image, and lies at `stop`.
struct RowEnd {
  uint32_t stop;
  bool diagonalFollows;
};

struct Part {
  Layout layout;
  int height;  // The rows of a strip.
  int64_t count;
  int indexWidth;
  int pointerWidth;
  const void* pointers;
  const uint32_t* rows;
  const void* offsets;
  const void* values;

  // Filled by inspect(). The groups and slots stand in for the pointers or rows of a part whose items are entries.
  std::vector<Tile> tiles;
  std::vector<RowGroup> groups;
  std::vector<RowSlot> slots;
  std::vector<RowEnd> rowEnds;  // Only for short rows that are so few that the CPU learns where each ends.
  bool isScattered = false;     // Whether most tiles read x at places too far apart for the cache.

  int valuesPerItem() const { return layout == Layout::bsr ? height * height : height; }
  int64_t valueCount() const { return count * valuesPerItem(); }

  int64_t pointer(int64_t strip) const {
    if (pointerWidth == 32) return static_cast<const uint32_t*>(pointers)[strip];
    if (pointerWidth == 16) return static_cast<const uint16_t*>(pointers)[strip];
    if (pointerWidth == 8) return static_cast<const uint8_t*>(pointers)[strip];
    return static_cast<const int64_t*>(pointers)[strip];
  }

  int64_t offset(int64_t item) const {
    return withOffsetType(indexWidth,
                          [&](auto type) -> int64_t { return static_cast<const decltype(type)*>(offsets)[item]; });
  }

  bool endsOnDiagonal(Range items) const { return !items.empty() && offset(items.stop - 1) == 0; }
};

struct Matrix {
  int64_t rowCount, columnCount;
  Symmetry symmetry;
  Scalar scalar;
  std::vector<Part> parts;

  bool isComplex() const { return scalar == Scalar::complex32 || scalar == Scalar::complex64; }
  int64_t tileCount() const { return (rowCount + kTileRows - 1) / kTileRows; }
  Range rowsOf(int64_t tile) const { return {tile * kTileRows, std::min(rowCount, (tile + 1) * kTileRows)}; }
  Range stripsOf(const Part& part, int64_t tile) const {
    const Range rows = rowsOf(tile);
    return {rows.start / part.height, rows.stop / part.height};
  }
};

// Checks the parts against every rule of the format and fills their tiles. No kernel may run unless it returns true.
bool inspect(Matrix& matrix);

// Whether two inspected parts store the same position.
bool partsOverlap(const Matrix& matrix, const Part& first, const Part& second);

}  // namespace damn::spmv
