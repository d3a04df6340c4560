#include "spmv/permutation.h"

#include <cstring>

#include "spmv/vector-view.h"
#include "support/error.h"

namespace damn::spmv {
namespace {

// Such a vector stays in the last-level cache.
constexpr int64_t kLongestSingleBlock = 1 << 19;

}  // namespace

Permutation::Permutation(const void* indices, uint32_t length)
    : originalOfStored(length + kPlacesAhead), middleOfOriginal(length + kPlacesAhead) {
  constexpr uint32_t kUnseen = UINT32_MAX;
  std::memcpy(originalOfStored.data(), indices, length * sizeof(uint32_t));
  std::fill_n(middleOfOriginal.begin(), length, kUnseen);
  if (length > kLongestSingleBlock) middleOfStored.resize(length + kPlacesAhead);
  std::vector<uint32_t> placedInBlock(length / kPermutedBlockLength + 1);
  for (uint32_t stored = 0; stored < length; stored++) {
    const uint32_t original = originalOfStored[stored], block = original / kPermutedBlockLength;
    checkData(original < length && middleOfOriginal[original] == kUnseen,
              "the permutation does not hold each index exactly once");
    if (hasBlocks()) middleOfStored[stored] = block * kPermutedBlockLength + placedInBlock[block]++;
    middleOfOriginal[original] = hasBlocks() ? middleOfStored[stored] : stored;
  }
}

}  // namespace damn::spmv
