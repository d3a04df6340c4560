// Hands a layout the numbers and arrays of its description, each checked, or throws INVALID_HEADER.
#pragma once

#include <memory>
#include <vector>

#include "spmv/description.h"

namespace damn::spmv {

// Arrays that the library has copied or derived.
class OwnedArrays {
 public:
  // Not zeroed, and aligned for any scalar.
  void* allocate(size_t bytes) { return arrays_.emplace_back(new std::byte[bytes]).get(); }

 private:
  std::vector<std::unique_ptr<std::byte[]>> arrays_;
};

class PartReader {
 public:
  PartReader(const PartDescription& description, bool copyIndices, OwnedArrays& owned)
      : description_(description), copyIndices_(copyIndices), owned_(owned) {}

  const std::string& layout() const { return description_.layout; }
  OwnedArrays& ownedArrays() const { return owned_; }

  // The default limit leaves room to multiply a count by the size of an item.
  int64_t number(const char* key, int64_t lowest = 0, int64_t highest = int64_t{1} << 53) const;

  // A number of bits: 8, 16, 32 or 64, and at most `widest`.
  int width(const char* key, int widest) const;

  // An aligned array of at least `count` elements, which decides where kernels read or write. It does not change.
  const void* indices(const char* key, int64_t count, int elementBytes) const;

  // An aligned array of at least `count` values. Null for a pattern, whose values have no bytes.
  const void* values(const char* key, int64_t count, int valueBytes) const;

 private:
  const void* array(const char* key, int64_t count, int elementBytes, bool copy) const;

  const PartDescription& description_;
  const bool copyIndices_;
  OwnedArrays& owned_;
};

}  // namespace damn::spmv
