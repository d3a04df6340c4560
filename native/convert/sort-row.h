// Sorts the entries of one row by column. Most rows are short, and for those no branch depends on the columns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "convert/buffer.h"

namespace damn {

// `Value` is any type of the size of a value. The columns of a row must differ, or some of the target stays unset.
template <class Value>
class RowSorter {
 public:
  // The target may be the source.
  void sort(const int32_t* columns, const Value* values, size_t count, int32_t* toColumns, Value* toValues) {
    if (count <= kLongestRanked) return sortByRank(columns, values, count, toColumns, toValues);
    uint64_t* const keys = keys_.take(count);
    for (size_t k = 0; k < count; k++) keys[k] = static_cast<uint64_t>(columns[k]) << 32 | k;
    std::sort(keys, keys + count);
    for (size_t k = 0; k < count; k++) toColumns[k] = keys[k] >> 32;
    if constexpr (kHasValues) {
      Value* const copy = values_.take(count);
      std::copy_n(values, count, copy);
      for (size_t k = 0; k < count; k++) toValues[k] = copy[static_cast<uint32_t>(keys[k])];
    }
  }

 private:
  static constexpr bool kHasValues = !std::is_empty_v<Value>;
  // Ranking takes time quadratic in the length.
  static constexpr size_t kLongestRanked = 192;
  static constexpr size_t kRankedAtOnce = 16;

  // The place of an entry is the number of smaller columns.
  void sortByRank(const int32_t* columns, const Value* values, size_t count, int32_t* toColumns, Value* toValues) {
    using Four = int32_t __attribute__((vector_size(16)));
    std::memcpy(rowColumns_, columns, count * sizeof *columns);
    if constexpr (kHasValues) std::memcpy(rowValues_, values, count * sizeof *values);
    for (size_t first = 0; first < count; first += kRankedAtOnce) {
      Four own[4], ranks[4] = {};
      std::memcpy(own, rowColumns_ + first, sizeof own);
      for (size_t other = 0; other < count; other++) {
#pragma GCC unroll 4
        for (int index = 0; index < 4; index++) ranks[index] -= own[index] > rowColumns_[other];
      }
      std::memcpy(ranks_ + first, ranks, sizeof ranks);
    }
    for (size_t k = 0; k < count; k++) {
      const int32_t place = ranks_[k];
      toColumns[place] = rowColumns_[k];
      if constexpr (kHasValues) toValues[place] = rowValues_[k];
    }
  }

  int32_t rowColumns_[kLongestRanked] = {}, ranks_[kLongestRanked];
  Value rowValues_[kLongestRanked];
  Buffer<uint64_t> keys_;
  Buffer<Value> values_;
};

}  // namespace damn
