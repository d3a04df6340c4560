// Single passes over a batch. Each names the file of its twin, which states the contract.
#include <array>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "convert/batch.h"
#include "support/ranges.h"

namespace damn {
namespace {

Napi::Value numberOf(const Napi::CallbackInfo& info, double number) { return Napi::Number::New(info.Env(), number); }

// A `Numbering`, or nothing.
struct Numbering {
  Span<const int32_t> rows, cols;

  explicit Numbering(Napi::Value value) {
    if (!value.IsObject()) return;
    rows = spanOf<const int32_t>(value.As<Napi::Object>().Get("rows"));
    cols = spanOf<const int32_t>(value.As<Napi::Object>().Get("cols"));
  }

  int32_t row(uint32_t old) const { return old < rows.size ? rows[old] : 0; }
  int32_t col(uint32_t old) const { return old < cols.size ? cols[old] : 0; }
};

// From the exponent of a double, since the instruction for it is slow on AMD's CPUs.
inline size_t bitsIn(uint32_t number) {
  const double odd = 2 * int64_t{number} + 1;
  uint64_t bits;
  std::memcpy(&bits, &odd, sizeof bits);
  return (bits >> 52) - 1023;
}

struct Tally {
  // Neighbouring entries mostly have the same number of bits, and would wait for each other at one counter.
  static constexpr size_t kCounters = 4;
  std::array<uint32_t, 32> byBits[kCounters] = {};
  uint32_t bandwidth = 0;
};

// The offsets of a stretch come first, so that those that miss the cache wait side by side.
template <class OffsetOf>
Tally tally(size_t start, size_t stop, OffsetOf offsetOf) {
  constexpr size_t kStretch = 1024;
  Tally found;
  uint32_t bandwidth = 0;
  int32_t offsets[kStretch];
  for (; start < stop; start += kStretch) {
    const size_t count = std::min(kStretch, stop - start);
    for (size_t k = 0; k < count; k++) offsets[k] = offsetOf(start + k);
    for (size_t k = 0; k < count; k++) {
      const uint32_t distance = std::abs(offsets[k]);
      found.byBits[k % Tally::kCounters][bitsIn(distance)]++;
      bandwidth = std::max(bandwidth, distance);
    }
  }
  found.bandwidth = bandwidth;
  return found;
}

// countOffsets(batch, renamed | undefined, byBits, threads), of src/entries/spread.ts
Napi::Value countOffsets(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  const Numbering numbering(info[1]);
  const auto byBits = spanOf<double>(info[2]);
  require(byBits.size == 32, "a profile has 32 counters");
  const Slices slices(batch.count, integerOf(info[3]));
  std::vector<Tally> tallies(slices.count);
  slices.run([&](int slice, size_t start, size_t stop) {
    const auto given = [=](size_t k) { return batch.cols[k] - batch.rows[k]; };
    const auto renamed = [=](size_t k) { return numbering.col(batch.cols[k]) - numbering.row(batch.rows[k]); };
    tallies[slice] = numbering.rows.size > 0 ? tally(start, stop, renamed) : tally(start, stop, given);
  });
  uint32_t bandwidth = 0;
  for (const Tally& found : tallies) {
    bandwidth = std::max(bandwidth, found.bandwidth);
    for (const auto& counts : found.byBits) {
      for (size_t bits = 0; bits < counts.size(); bits++) byBits[bits] += counts[bits];
    }
  }
  return numberOf(info, bandwidth);
}

// rename(batch, renamed, threads), of src/matrix/permute.ts
Napi::Value rename(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  const Numbering numbering(info[1]);
  Slices(batch.count, info[2].IsNumber() ? integerOf(info[2]) : 1).run([=](int, size_t start, size_t stop) {
    for (size_t k = start; k < stop; k++) {
      batch.rows[k] = numbering.row(batch.rows[k]);
      batch.cols[k] = numbering.col(batch.cols[k]);
    }
  });
  return {};
}

// foldPositions(batch), of src/matrix/triangles.ts
Napi::Value foldPositions(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  for (size_t k = 0; k < batch.count; k++) {
    const int32_t row = batch.rows[k], col = batch.cols[k];
    batch.rows[k] = std::max(row, col);
    batch.cols[k] = std::min(row, col);
  }
  return {};
}

// nextRepeat(batch, from), of src/matrix/assemble.ts
Napi::Value nextRepeat(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  size_t k = std::max<int64_t>(integerOf(info[1]), 1);
  while (k < batch.count && (batch.cols[k] != batch.cols[k - 1] || batch.rows[k] != batch.rows[k - 1])) k++;
  return numberOf(info, k);
}

template <size_t words>
void pick(Span<const uint32_t> source, Span<const uint32_t> picks, uint32_t* target) {
  for (size_t to = 0; to < picks.size; to++) {
    require(picks[to] < source.size / words, "a pick is out of range");
    std::memcpy(target + to * words, source.data + picks[to] * words, 4 * words);
  }
}

// pickWords(source, words, picks, target), of src/entries/batch.ts
Napi::Value pickWords(const Napi::CallbackInfo& info) {
  const auto source = spanOf<const uint32_t>(info[0]), picks = spanOf<const uint32_t>(info[2]);
  const auto target = spanOf<uint32_t>(info[3]);
  const size_t words = integerOf(info[1]);
  require(words <= 4 && words != 3 && target.size >= picks.size * words, "too little room for the picks");
  if (words > 0) (words == 1 ? pick<1> : words == 2 ? pick<2> : pick<4>)(source, picks, target.data);
  return {};
}

template <class Offset>
void subtract(const Batch batch, Span<Offset> offsets) {
  require(offsets.size >= batch.count, "too little room for the offsets");
  for (size_t k = 0; k < batch.count; k++) offsets[k] = batch.cols[k] - batch.rows[k];
}

// writeOffsets(batch, offsets), of src/write/mapped/encode.ts
Napi::Value writeOffsets(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  const size_t bytes = info[1].As<Napi::TypedArray>().ElementSize();
  if (bytes == 1) subtract(batch, spanOf<int8_t>(info[1]));
  if (bytes == 2) subtract(batch, spanOf<int16_t>(info[1]));
  if (bytes == 4) subtract(batch, spanOf<int32_t>(info[1]));
  return {};
}

// countBelow(rows, from, first, before, pointers), of src/entries/batch.ts
Napi::Value countBelow(const Napi::CallbackInfo& info) {
  const auto rows = spanOf<const int32_t>(info[0]);
  const auto pointers = spanOf<double>(info[4]);
  const int64_t first = integerOf(info[2]), before = integerOf(info[3]);
  size_t k = integerOf(info[1]);
  for (size_t i = 0; i < pointers.size; i++) {
    while (k < rows.size && rows[k] < first + static_cast<int64_t>(i)) k++;
    pointers[i] = before + k;
  }
  return numberOf(info, k);
}

Export exports[] = {{"countOffsets", countOffsets}, {"rename", rename},       {"foldPositions", foldPositions},
                    {"nextRepeat", nextRepeat},     {"pickWords", pickWords}, {"writeOffsets", writeOffsets},
                    {"countBelow", countBelow}};

}  // namespace
}  // namespace damn
