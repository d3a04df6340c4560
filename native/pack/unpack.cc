#include "pack/unpack.h"

#include "pack/reader.h"

namespace damn::pack {

const char* unpackGroup(const Group& group, ValueType type, Decompressor zstd, const Target& target, uint8_t* scratch,
                        size_t scratchBytes) {
  Arena arena(scratch, scratchBytes);
  Reader reader(group, zstd, arena);
  try {
    check(group.count <= kGroupLimit && group.rowCount <= kGroupLimit &&
              int64_t{group.firstRow} + group.rowCount <= kLargestIndex + 1,
          "the group has too many rows or entries");
    const uint32_t* const valueAt = readPositions(reader, group, target);
    for (int part = 0; part < type.count; part++) readValues(reader, group.count, type, part, valueAt, target);
    check(reader.atEnd(), "the data is followed by stray bytes");
    return nullptr;
  } catch (const Invalid& invalid) {
    return invalid.problem;
  }
}

}  // namespace damn::pack
