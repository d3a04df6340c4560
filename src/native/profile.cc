// The twin of `addToProfile` in src/matrix/profile.ts.
#include <array>
#include <cstdlib>
#include <vector>

#include "batch.h"
#include "slices.h"

namespace damn {
namespace {

struct Tally {
  // Neighbouring entries mostly have the same number of bits, and would wait for each other at one counter.
  static constexpr size_t kCounters = 4;
  std::array<uint32_t, 32> byBits[kCounters] = {};
  uint32_t bandwidth = 0;
};

template <class OffsetOf>
Tally tally(size_t start, size_t stop, OffsetOf offsetOf) {
  Tally found;
  uint32_t bandwidth = 0;
  for (size_t k = start; k < stop; k++) {
    const uint32_t distance = std::abs(offsetOf(k));
    found.byBits[k % Tally::kCounters][31 - __builtin_clz(2 * distance + 1)]++;
    bandwidth = std::max(bandwidth, distance);
  }
  found.bandwidth = bandwidth;
  return found;
}

// countOffsets(batch, renamed | undefined, byBits, threads) returns the bandwidth.
Napi::Value countOffsets(const Napi::CallbackInfo& info) {
  const Batch batch(info[0]);
  Span<const int32_t> newRows, newCols;
  if (info[1].IsObject()) {
    newRows = spanOf<const int32_t>(info[1].As<Napi::Object>().Get("rows"));
    newCols = spanOf<const int32_t>(info[1].As<Napi::Object>().Get("cols"));
  }
  const auto byBits = spanOf<double>(info[2]);
  require(byBits.size == 32, "a profile has 32 counters");
  const Slices slices(batch.count, integerOf(info[3]));
  std::vector<Tally> tallies(slices.count);
  slices.run([&](int slice, size_t start, size_t stop) {
    const auto given = [=](size_t k) { return batch.cols[k] - batch.rows[k]; };
    const auto renamed = [=](size_t k) {
      const uint32_t row = batch.rows[k], col = batch.cols[k];
      return row < newRows.size && col < newCols.size ? newCols[col] - newRows[row] : 0;
    };
    tallies[slice] = newRows.size > 0 ? tally(start, stop, renamed) : tally(start, stop, given);
  });
  uint32_t bandwidth = 0;
  for (const Tally& found : tallies) {
    bandwidth = std::max(bandwidth, found.bandwidth);
    for (const auto& counts : found.byBits) {
      for (size_t bits = 0; bits < counts.size(); bits++) byBits[bits] += counts[bits];
    }
  }
  return Napi::Number::New(info.Env(), bandwidth);
}

Export exportCountOffsets("countOffsets", countOffsets);

}  // namespace
}  // namespace damn
