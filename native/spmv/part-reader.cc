#include "spmv/part-reader.h"

#include <algorithm>
#include <cstring>

#include "support/error.h"

namespace damn::spmv {
namespace {

void checkKey(bool holds, const char* key, const char* problem) {
  if (!holds) throw Error("INVALID_HEADER", std::string("\"") + key + "\" of a part " + problem);
}

}  // namespace

int64_t PartReader::number(const char* key, int64_t lowest, int64_t highest) const {
  const auto found = description_.numbers.find(key);
  checkKey(found != description_.numbers.end(), key, "is missing");
  checkKey(found->second >= lowest && found->second <= highest, key, "is out of range");
  return found->second;
}

int PartReader::width(const char* key, int widest) const {
  const int bits = number(key, 8, widest);
  checkKey(bits == 8 || bits == 16 || bits == 32 || bits == 64, key, "is not 8, 16, 32 or 64");
  return bits;
}

const void* PartReader::indices(const char* key, int64_t count, int elementBytes) const {
  return array(key, count, elementBytes, copyIndices_);
}

const void* PartReader::values(const char* key, int64_t count, int valueBytes) const {
  return valueBytes == 0 ? nullptr : array(key, count, valueBytes, false);
}

const void* PartReader::array(const char* key, int64_t count, int elementBytes, bool copy) const {
  const auto found = description_.arrays.find(key);
  checkKey(found != description_.arrays.end(), key, "is missing");
  const Bytes bytes = found->second;
  checkKey(static_cast<uint64_t>(count) <= bytes.size / elementBytes, key, "is too short");
  if (count == 0) return bytes.data;
  checkKey(bytes.data != nullptr, key, "is null");
  const bool isAligned = reinterpret_cast<uintptr_t>(bytes.data) % std::min(elementBytes, 8) == 0;
  if (isAligned && !copy) return bytes.data;
  return std::memcpy(owned_.allocate(count * elementBytes), bytes.data, count * elementBytes);
}

}  // namespace damn::spmv
