// The one pass that makes a file safe for the kernels, which check nothing.
#include <array>
#include <cstdlib>
#include <cstring>

#include "spmv/matrix.h"

namespace damn::spmv {
namespace {

// About so much of x stays in the second-level cache.
constexpr int64_t kCachedElements = 1 << 17;

// Strip `first + i` has the items from starts[i] to starts[i + 1].
struct Strips {
  int64_t first;
  int count;
  std::array<int64_t, kTileRows + 1> starts;

  Range items(int strip) const { return {starts[strip], starts[strip + 1]}; }
  Range allItems() const { return {starts[0], starts[count]}; }
};

bool readPointers(const Part& part, Strips& strips) {
  bool rising = part.pointer(strips.first) == strips.starts[0];
  for (int strip = 1; strip <= strips.count; strip++) {
    strips.starts[strip] = part.pointer(strips.first + strip);
    rising &= strips.starts[strip] >= strips.starts[strip - 1];
  }
  return rising && strips.starts[strips.count] <= part.count;
}

// A row that falls or lies outside the matrix is never taken, which leaves items over at the end.
void countRows(const Part& part, Strips& strips) {
  int64_t item = strips.starts[0];
  for (int strip = 0; strip < strips.count; strip++) {
    while (item < part.count && part.rows[item] == strips.first + strip) item++;
    strips.starts[strip + 1] = item;
  }
}

// How many offsets are no greater than the one before. Blocks of fixed size let the compiler use vectors.
template <class Offset>
int64_t countFalls(const Offset* offsets, Range items) {
  constexpr int kBlock = 64;
  int64_t falls = 0, item = items.start + 1;
  for (; item + kBlock <= items.stop; item += kBlock) {
    Offset inBlock = 0;
    for (int index = 0; index < kBlock; index++) inBlock += offsets[item + index] <= offsets[item + index - 1];
    falls += inBlock;
  }
  for (; item < items.stop; item++) falls += offsets[item] <= offsets[item - 1];
  return falls;
}

// Offsets rise within every strip if they fall only where one starts. Then its first and last give its reach.
template <class Offset>
bool checkOffsets(const Matrix& matrix, const Part& part, const Strips& strips, Range& columns) {
  const Offset* offsets = static_cast<const Offset*>(part.offsets);
  const int64_t columnsPerStrip = part.layout == Layout::plainCsr ? 0 : part.height;
  const int64_t columnsPerOffset = part.layout == Layout::bsr ? part.height : 1;
  int64_t fallsAtStarts = 0, lowest = INT64_MAX, highest = INT64_MIN;
  bool aboveDiagonal = false;
  for (int strip = 0; strip < strips.count; strip++) {
    const auto [start, stop] = strips.items(strip);
    if (start == stop) continue;
    const int64_t origin = (strips.first + strip) * columnsPerStrip;
    fallsAtStarts += start > strips.starts[0] && offsets[start] <= offsets[start - 1];
    lowest = std::min(lowest, origin + offsets[start] * columnsPerOffset);
    highest = std::max(highest, origin + offsets[stop - 1] * columnsPerOffset);
    aboveDiagonal |= offsets[stop - 1] > 0;
  }
  columns = {lowest, highest + part.height};
  if (aboveDiagonal && matrix.symmetry != Symmetry::general) return false;
  return columns.start >= 0 && columns.stop <= matrix.columnCount &&
         fallsAtStarts == countFalls(offsets, strips.allItems());
}

template <class Value>
bool isSymmetricBlock(const Value* block, int size) {
  for (int row = 1; row < size; row++) {
    for (int column = 0; column < row; column++) {
      if (std::memcmp(block + row * size + column, block + column * size + row, sizeof(Value)) != 0) return false;
    }
  }
  return true;
}

template <class Value>
bool suitsDiagonal(Symmetry symmetry, const Part& part, int64_t item) {
  const Value* values = static_cast<const Value*>(part.values);
  if (part.layout == Layout::bsr) return isSymmetricBlock(values + item * part.valuesPerItem(), part.height);
  const auto value = valueAt(values, item);
  if constexpr (kIsComplex<Value>) {
    return value.im == 0 && (symmetry == Symmetry::hermitian || value.re == 0);
  } else {
    return value == 0;
  }
}

// The rules that a symmetry sets for values.
template <class Value>
bool checkValues(Symmetry symmetry, const Part& part, const Strips& strips) {
  if (symmetry == Symmetry::general || (symmetry == Symmetry::symmetric && part.layout != Layout::bsr)) return true;
  for (int strip = 0; strip < strips.count; strip++) {
    const Range items = strips.items(strip);
    if (part.endsOnDiagonal(items) && !suitsDiagonal<Value>(symmetry, part, items.stop - 1)) return false;
  }
  if constexpr (std::is_integral_v<Value>) {
    const Value* values = static_cast<const Value*>(part.values);
    const auto [start, stop] = strips.allItems();
    return std::find(values + start, values + stop, std::numeric_limits<Value>::min()) == values + stop;
  }
  return true;
}

// Sorts some rows of a tile by length. A long row is a group of its own, and an empty one is in none.
void groupWindow(Part& part, const Strips& rows, int first, int stop) {
  constexpr int kLong = 64;
  const int64_t firstItem = rows.starts[first];
  const auto classOf = [&](int row) { return std::min<int64_t>(rows.items(row).size(), kLong); };
  std::array<uint32_t, kLong + 1> counts{};
  for (int row = first; row < stop; row++) counts[classOf(row)]++;

  std::array<size_t, kLong + 1> places;
  size_t slotCount = part.slots.size();
  for (uint32_t length = 1; length <= kLong; length++) {
    places[length] = slotCount;
    slotCount += counts[length];
    if (length < kLong && counts[length] > 0) part.groups.push_back({firstItem, length, counts[length]});
  }
  part.slots.resize(slotCount);
  for (int row = first; row < stop; row++) {
    const int64_t length = classOf(row);
    if (length == 0) continue;
    if (length == kLong) part.groups.push_back({rows.starts[row], static_cast<uint32_t>(rows.items(row).size()), 1});
    const int64_t start = length == kLong ? 0 : rows.starts[row] - firstItem;
    part.slots[places[length]++] = {static_cast<uint8_t>(row), static_cast<uint16_t>(start)};
  }
}

void groupRows(Part& part, const Strips& rows) {
  for (int first = 0, stop = 0; first < rows.count; first = stop) {
    while (stop < rows.count && rows.starts[stop] - rows.starts[first] < kWindowItems) stop++;
    groupWindow(part, rows, first, stop);
  }
}

bool inspectTile(const Matrix& matrix, Part& part, const Strips& strips, Tile& tile) {
  tile.items = strips.allItems();
  if (tile.items.empty()) return true;
  const auto offsetsHold = [&](auto offset) {
    return checkOffsets<decltype(offset)>(matrix, part, strips, tile.columns);
  };
  const auto valuesHold = [&](auto value) { return checkValues<decltype(value)>(matrix.symmetry, part, strips); };
  if (!withOffsetType(part.indexWidth, offsetsHold) || !withValueType(matrix.scalar, valuesHold)) return false;
  tile.firstSlot = part.slots.size();
  tile.groups.start = part.groups.size();
  if (part.height == 1) groupRows(part, strips);
  tile.groups.stop = part.groups.size();
  return true;
}

bool hasFewShortRows(const Matrix& matrix, const Part& part) {
  constexpr int64_t kFewRows = 1 << 15, kShortRow = 16;
  if (part.layout == Layout::coo || part.height > 1 || matrix.rowCount > kFewRows) return false;
  return part.count >= matrix.rowCount && part.count < kShortRow * matrix.rowCount;
}

void listRowEnds(const Matrix& matrix, Part& part) {
  for (int64_t row = 0; row < matrix.rowCount; row++) {
    const Range items{part.pointer(row), part.pointer(row + 1)};
    const bool diagonalFollows = matrix.symmetry != Symmetry::general && part.endsOnDiagonal(items);
    part.rowEnds.push_back({static_cast<uint32_t>(items.stop - diagonalFollows), diagonalFollows});
  }
}

bool inspectPart(const Matrix& matrix, Part& part) {
  if (part.layout != Layout::coo && part.pointer(0) != 0) return false;
  part.tiles.resize(matrix.tileCount());
  if (part.height == 1) part.slots.reserve(std::min(part.count, matrix.rowCount));
  int64_t nextItem = 0;
  for (int64_t index = 0; index < matrix.tileCount(); index++) {
    const Range range = matrix.stripsOf(part, index);
    Strips strips{range.start, static_cast<int>(range.size()), {nextItem}};
    if (part.layout == Layout::coo) {
      countRows(part, strips);
    } else if (!readPointers(part, strips)) {
      return false;
    }
    if (!inspectTile(matrix, part, strips, part.tiles[index])) return false;
    nextItem = strips.allItems().stop;
  }
  if (hasFewShortRows(matrix, part)) listRowEnds(matrix, part);
  const auto jumps = [&](const Tile& tile) {
    const Range middle = tile.items.piece(1, 3);
    return !middle.empty() && std::abs(part.offset(middle.start) - part.offset(middle.stop)) > kCachedElements;
  };
  part.isScattered = 2 * std::count_if(part.tiles.begin(), part.tiles.end(), jumps) > matrix.tileCount();
  return nextItem == part.count;
}

}  // namespace

bool inspect(Matrix& matrix) {
  for (size_t index = 0; index < matrix.parts.size(); index++) {
    if (!inspectPart(matrix, matrix.parts[index])) return false;
    for (size_t earlier = 0; earlier < index; earlier++) {
      if (partsOverlap(matrix, matrix.parts[earlier], matrix.parts[index])) return false;
    }
  }
  return true;
}

}  // namespace damn::spmv
