#include <algorithm>
#include <cstring>
#include <vector>

#include "convert/text-digits.h"
#include "convert/text.h"
#include "support/pool.h"

namespace damn {
namespace {

// Two indices of 10 digits and two values like -0.0000012345678901234567, each with its separator.
constexpr size_t kLongestLine = 2 * 11 + 2 * 26;
constexpr size_t kLineRoom = kLongestLine + kOverrun;
constexpr size_t kLeastLinesPerThread = 2048;

// The arguments are copies, so that no store can alias them.
char* printRange(char* at, Batch batch, LineShape shape, size_t start, size_t stop) {
  const RealPrinter reals;
  for (size_t entry = start; entry < stop; entry++) {
    if (shape.indices > 0) {
      at = printWhole(at, static_cast<uint32_t>(batch.rows[entry]) + 1);
      *at++ = ' ';
      at = printWhole(at, static_cast<uint32_t>(batch.cols[entry]) + 1);
      *at++ = ' ';
    }
    for (size_t part = 0; part < shape.values; part++) {
      const uint64_t bits = batch.values[entry * shape.values + part];
      at = shape.integer ? printInteger(at, bits) : reals.print(at, bits);
      *at++ = ' ';
    }
    at[-1] = '\n';
  }
  return at;
}

}  // namespace

size_t printLines(Batch batch, LineShape shape, Span<char> target, int mostThreads) {
  shape.requireFits(batch);
  require(shape.indices + shape.values > 0, "a line needs a number");
  require(target.size >= batch.count * kLineRoom, "too little room for the lines");

  // Each thread prints into the room of its own entries, and the gaps are closed afterwards.
  const int threads = std::clamp<int64_t>(mostThreads, 1, 1 + batch.count / kLeastLinesPerThread);
  const auto firstEntry = [&](int thread) { return batch.count * thread / threads; };
  const auto room = [&](int thread) { return target.data + firstEntry(thread) * kLineRoom; };
  std::vector<size_t> lengths(threads);
  runParallel(threads, [&](int thread) {
    lengths[thread] = printRange(room(thread), batch, shape, firstEntry(thread), firstEntry(thread + 1)) - room(thread);
  });
  size_t length = lengths[0];
  for (int thread = 1; thread < threads; thread++) {
    std::memmove(target.data + length, room(thread), lengths[thread]);
    length += lengths[thread];
  }
  return length;
}

}  // namespace damn
