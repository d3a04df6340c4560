#include "pack/unpack.h"

#include "pack/reader.h"

namespace damn::pack {

const char* unpackGroup(const Group& group, ValueType type, Decompressor zstd, const Target& target, uint8_t* scratch,
                        size_t scratchBytes) {
  Arena arena(scratch, scratchBytes);
  Reader reader(group.bytes, group.length, zstd, arena);
  try {
    check(group.count <= kGroupLimit && group.rowCount <= kGroupLimit &&
              int64_t{group.firstRow} + group.rowCount <= kLargestIndex + 1,
          "the group has too many rows or entries");
    const uint32_t* const valueAt = readPositions(reader, group, target);
    for (int part = 0; part < type.count; part++) readValues(reader, group.count, type, part, valueAt, target);
    check(reader.left() == 0, "the data is followed by stray bytes");
    return nullptr;
  } catch (const Invalid& invalid) {
    return invalid.problem;
  }
}

size_t unpackIndices(const uint8_t* bytes, size_t length, Decompressor zstd, int32_t* indices, size_t count,
                     uint8_t* scratch, size_t scratchBytes) {
  Arena arena(scratch, scratchBytes);
  Reader reader(bytes, length, zstd, arena);
  try {
    const bool steps = reader.flag();
    const uint32_t* const numbers = reader.numbers(count);
    int64_t index = 0;
    for (size_t at = 0; at < count; at++) {
      index = steps ? index + unzigzag(numbers[at]) : numbers[at];
      check(index >= 0 && index <= kLargestIndex, "a number is not an index");
      indices[at] = index;
    }
    return length - reader.left();
  } catch (const Invalid&) {
    return 0;
  }
}

}  // namespace damn::pack
