// Decodes one row group of the packed profile (spec/PACKED.md, 3 to 5). Its twin is src/read/packed/group.ts.
// The group's bytes need not be trusted. Any number of threads may decode at once, each with scratch memory of its own.
#pragma once

#include <cstddef>
#include <cstdint>

#include "pack/format.h"

namespace damn::pack {

// The caller's zstd. `decompress` has the signature and the result of ZSTD_decompressDCtx, and gets `context` first.
// It is only shown single frames that declare exactly `capacity` bytes.
struct Decompressor {
  size_t (*decompress)(void* context, void* target, size_t capacity, const void* frame, size_t length);
  void* context;
};

// A group's record in the index, and its bytes.
struct Group {
  uint32_t firstRow;
  uint32_t rowCount;
  uint32_t count;
  const uint8_t* bytes;
  size_t length;
};

// Where the entries go, sorted by row and then column.
struct Target {
  // The row of each entry, or null.
  int32_t* rows;
  // The number of entries in each row of the group, or null.
  int32_t* rowLengths;
  int32_t* cols;
  // The values in their scalar type, the parts of a complex one side by side. Unused for a pattern.
  void* values;
  // Asks for int64 in place of narrower integers, and for float64 in place of float32. Not for float8 and float16.
  bool widen;
};

// Enough scratch memory for any group of this size. Most groups touch less than half of it.
inline size_t unpackScratchBytes(size_t count, size_t rowCount) { return 56 * count + 4 * rowCount + 8192; }

// Returns null, or the rule that the group breaks, after which `target` holds nothing of use.
// The entries lie in the group's rows, rise strictly, and have columns from 0 to 2^31 − 2. The caller must check them
// against the header (columns, triangle, bandwidth, diagonal) and against the group before.
// Throws std::length_error if `scratchBytes` is too little.
const char* unpackGroup(const Group& group, ValueType type, Decompressor zstd, const Target& target, uint8_t* scratch,
                        size_t scratchBytes);

// Decodes the run of `count` numbers of a permutation (spec/PACKED.md, 6) with which `bytes` start, using the scratch
// memory for a group of that size. Returns the length of the run, or 0 if it is invalid or holds what is no index.
size_t unpackIndices(const uint8_t* bytes, size_t length, Decompressor zstd, int32_t* indices, size_t count,
                     uint8_t* scratch, size_t scratchBytes);

}  // namespace damn::pack
