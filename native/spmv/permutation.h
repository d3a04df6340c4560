// The stored order of the rows or of the columns.
#pragma once

#include <cstdint>
#include <vector>

namespace damn::spmv {

// Scattered accesses to a long vector miss the cache, so it changes its order in two steps, through the *middle order*.
// That is the original order with each block of elements sorted by stored index. The step between the original and
// the middle order stays within one block, and that between the middle and the stored order takes each block in
// sequence. A short vector is a single block, so that its middle order is the stored one.
//
// Each array is followed by kPlacesAhead zeros.
struct Permutation {
  // Copies `length` uint32 numbers, and throws INVALID_DATA unless they hold each index once.
  Permutation(const void* indices, uint32_t length);

  bool hasBlocks() const { return !middleOfStored.empty(); }

  std::vector<uint32_t> originalOfStored;
  std::vector<uint32_t> middleOfOriginal;
  std::vector<uint32_t> middleOfStored;  // Empty for a single block.
};

}  // namespace damn::spmv
