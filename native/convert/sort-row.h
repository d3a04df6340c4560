// Sorts the entries of one row by column. Most rows are short, and for those no branch depends on the columns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "convert/radix-sort.h"

namespace damn {

// `Value` is any type of the size of a value, or an empty one for a pattern.
template <class Value>
class RowSorter {
 public:
  // Equal columns keep their order. The target must not overlap the source.
  void sort(const int32_t* columns, const Value* values, size_t count, int32_t* toColumns, Value* toValues) {
    if (count <= kLongestRanked && findRanks(columns, count)) {
      for (size_t k = 0; k < count; k++) {
        const int32_t place = ranks_[k];
        toColumns[place] = columns[k];
        if constexpr (kHasValues) toValues[place] = values[k];
      }
      return;
    }
    const uint64_t* const sorted = radix_.sort(columns, count);
    for (size_t k = 0; k < count; k++) {
      toColumns[k] = sorted[k] >> 32;
      if constexpr (kHasValues) toValues[k] = values[static_cast<uint32_t>(sorted[k])];
    }
  }

  // So many columns must be readable after the end of a row.
  static constexpr size_t kOverrun = 16;

 private:
  static constexpr bool kHasValues = !std::is_empty_v<Value>;
  // Ranking takes time quadratic in the length.
  static constexpr size_t kLongestRanked = 96;

  // The place of an entry is the number of smaller columns. Returns false if that fails, as two are equal.
  bool findRanks(const int32_t* columns, size_t count) {
    using Four = int32_t __attribute__((vector_size(16)));
    Four sums = {};
    for (size_t first = 0; first < count; first += kOverrun) {
      Four own[4], ranks[4] = {};
      std::memcpy(own, columns + first, sizeof own);
      for (size_t other = 0; other < count; other++) {
#pragma GCC unroll 4
        for (int index = 0; index < 4; index++) ranks[index] -= own[index] > columns[other];
      }
      std::memcpy(ranks_ + first, ranks, sizeof ranks);
#pragma GCC unroll 4
      for (int index = 0; index < 4; index++) {
        sums += ranks[index] & (Four{0, 1, 2, 3} + 4 * index < static_cast<int32_t>(count - first));
      }
    }
    return static_cast<size_t>(sums[0] + sums[1] + sums[2] + sums[3]) == count * (count - 1) / 2;
  }

  int32_t ranks_[kLongestRanked];
  RadixSorter radix_;
};

}  // namespace damn
