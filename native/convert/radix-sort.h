// A stable sort of entries by an index, in time linear in their number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "convert/buffer.h"

namespace damn {

class RadixSorter {
 public:
  // Each element holds a key in its upper half and that key's position in `keys` in its lower half.
  // There must be at least one key, and the result is valid until the next call.
  const uint64_t* sort(const int32_t* keys, size_t count) {
    uint64_t* from = room_.take(2 * count);
    uint64_t* to = from + count;
    uint32_t lowest = UINT32_MAX, highest = 0;
    for (size_t k = 0; k < count; k++) {
      const uint32_t key = keys[k];
      lowest = std::min(lowest, key), highest = std::max(highest, key);
      from[k] = uint64_t{key} << 32 | k;
    }
    // A digit with more values than there are keys would spend its time on the counters.
    const int bits = bitsIn(highest - lowest), widest = std::min(bitsIn(count), kWidestDigit);
    const int passes = (bits + widest - 1) / widest, width = (bits + passes - 1) / passes;
    const uint32_t mask = (1u << width) - 1;
    for (int shift = 0; shift < bits; shift += width, std::swap(from, to)) {
      const auto digitOf = [=](uint64_t element) { return ((element >> 32) - lowest) >> shift & mask; };
      std::fill_n(next_, mask + 1, 0);
      for (size_t k = 0; k < count; k++) next_[digitOf(from[k])]++;
      for (uint32_t digit = 0, total = 0; digit <= mask; digit++) total += std::exchange(next_[digit], total);
      for (size_t k = 0; k < count; k++) to[next_[digitOf(from[k])]++] = from[k];
    }
    return from;
  }

 private:
  // The counters of a wider digit would leave the first-level cache.
  static constexpr int kWidestDigit = 11;

  static int bitsIn(uint32_t number) { return 32 - __builtin_clz(number | 1); }

  Buffer<uint64_t> room_;
  uint32_t next_[1 << kWidestDigit];
};

}  // namespace damn
