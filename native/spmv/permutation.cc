#include "spmv/permutation.h"

#include <cstring>

#include "support/error.h"

namespace damn::spmv {

Permutation::Permutation(const void* indices, int64_t length) : originalOf(length), storedOf(length, UINT32_MAX) {
  if (length > 0) std::memcpy(originalOf.data(), indices, length * sizeof(uint32_t));
  for (int64_t stored = 0; stored < length; stored++) {
    const uint32_t original = originalOf[stored];
    checkData(original < length && storedOf[original] == UINT32_MAX,
              "the permutation does not hold each index exactly once");
    storedOf[original] = stored;
  }
}

}  // namespace damn::spmv
