// The stored order of the rows or of the columns.
#pragma once

#include <cstdint>
#include <vector>

namespace damn::spmv {

struct Permutation {
  // Copies `length` uint32 numbers, and throws INVALID_DATA unless they hold each index once.
  Permutation(const void* indices, int64_t length);

  std::vector<uint32_t> originalOf;
  std::vector<uint32_t> storedOf;
};

}  // namespace damn::spmv
