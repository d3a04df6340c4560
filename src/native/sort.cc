// The twins of src/matrix/sort-batch.ts.
#include <memory>
#include <utility>
#include <vector>

#include "batch.h"
#include "slices.h"

namespace damn {
namespace {

// The counters of a longer digit would leave the first-level cache.
constexpr int kDigitBits = 13;

// One stable pass: calls place(k, position) so that keyOf(k) rises with the position. Returns where each key ends.
// The functions are copied for each thread, which lets the compiler keep what they captured in registers.
template <class KeyOf, class Place>
std::vector<uint32_t> distribute(const Slices& slices, size_t keys, KeyOf keyOf, Place place) {
  std::vector<std::vector<uint32_t>> next(slices.count, std::vector<uint32_t>(keys));
  slices.run([&](int slice, size_t start, size_t stop) {
    uint32_t* const counts = next[slice].data();
    const KeyOf key = keyOf;
    for (size_t k = start; k < stop; k++) counts[key(k)]++;
  });
  uint32_t total = 0;
  for (size_t key = 0; key < keys; key++) {
    for (auto& counts : next) total += std::exchange(counts[key], total);
  }
  slices.run([&](int slice, size_t start, size_t stop) {
    uint32_t* const positions = next[slice].data();
    const KeyOf key = keyOf;
    const Place put = place;
    for (size_t k = start; k < stop; k++) put(k, positions[key(k)]++);
  });
  return std::move(next.back());
}

struct Extent {
  int32_t lowest, highest;
  bool rises;

  Extent(const int32_t* keys, size_t count) {
    int32_t low = keys[0], high = keys[0], falls = 0;
    for (size_t k = 1; k < count; k++) {
      low = std::min(low, keys[k]);
      high = std::max(high, keys[k]);
      falls |= keys[k] < keys[k - 1];
    }
    lowest = low, highest = high, rises = !falls;
  }
};

// Some bits of one array of indices.
struct Digit {
  const int32_t* keys;
  uint32_t lowest, shift, mask;
  uint32_t operator()(size_t entry) const { return (keys[entry] - lowest) >> shift & mask; }
};

// Adds the digits of `keys`, the least significant first.
void addDigits(const int32_t* keys, const Extent& extent, std::vector<Digit>& digits) {
  const uint32_t lowest = extent.lowest;
  const int bits = 32 - __builtin_clz((extent.highest - lowest) | 1);
  const int count = (bits + kDigitBits - 1) / kDigitBits;
  const uint32_t width = (bits + count - 1) / count;
  for (int digit = 0; digit < count; digit++) digits.push_back({keys, lowest, digit * width, (1u << width) - 1});
}

Batch targetFor(const Batch& source, Napi::Value value) {
  const Batch target(value);
  require(target.count == source.count && target.lanes == source.lanes, "the batches differ");
  return target;
}

// sortBatch(source, target, threads)
Napi::Value sortBatch(const Napi::CallbackInfo& info) {
  const Batch source(info[0]), target = targetFor(source, info[1]);
  if (source.count == 0) return {};
  const Slices slices(source.count, info[2].IsNumber() ? integerOf(info[2]) : 1);
  std::vector<Digit> digits;
  const Extent columns(source.cols, source.count);
  if (!columns.rises) addDigits(source.cols, columns, digits);
  addDigits(source.rows, Extent(source.rows, source.count), digits);

  // Every pass but the last moves only the numbers of the entries.
  const std::unique_ptr<uint32_t[]> room(new uint32_t[digits.size() > 1 ? 2 * source.count : 0]);
  const uint32_t* order = nullptr;
  for (size_t pass = 0; pass < digits.size(); pass++) {
    const Digit digit = digits[pass];
    const auto entryAt = [order](size_t k) { return order ? order[k] : k; };
    const auto keyOf = [=](size_t k) { return digit(entryAt(k)); };
    if (pass + 1 == digits.size()) {
      distribute(slices, digit.mask + 1, keyOf, [=](size_t k, size_t to) { source.copyEntry(entryAt(k), target, to); });
    } else {
      uint32_t* const next = room.get() + pass % 2 * source.count;
      distribute(slices, digit.mask + 1, keyOf, [=](size_t k, size_t to) { next[to] = entryAt(k); });
      order = next;
    }
  }
  return {};
}

// groupByBucket(source, target, {start, shift, bucketOfBin}, ends, threads)
Napi::Value groupByBucket(const Napi::CallbackInfo& info) {
  const Batch source(info[0]), target = targetFor(source, info[1]);
  const auto bins = info[2].As<Napi::Object>();
  const uint32_t start = integerOf(bins.Get("start")), shift = integerOf(bins.Get("shift"));
  const auto bucketOfBin = spanOf<const uint32_t>(bins.Get("bucketOfBin"));
  const auto ends = spanOf<uint32_t>(info[3]);
  // The buckets rise with the bins.
  require(bucketOfBin.size > 0 && bucketOfBin[bucketOfBin.size - 1] < ends.size, "too few buckets");
  const auto bucketOf = [=](size_t k) {
    return bucketOfBin[std::min<size_t>((source.rows[k] - start) >> shift, bucketOfBin.size - 1)];
  };
  const auto place = [=](size_t k, size_t to) { source.copyEntry(k, target, to); };
  const auto found = distribute(Slices(source.count, integerOf(info[4])), ends.size, bucketOf, place);
  std::copy(found.begin(), found.end(), ends.data);
  return {};
}

Export exportSortBatch("sortBatch", sortBatch);
Export exportGroupByBucket("groupByBucket", groupByBucket);

}  // namespace
}  // namespace damn
