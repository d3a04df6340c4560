// A loop over the entries of a batch, shared among threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support/pool.h"

namespace damn {

struct Slices {
  // A shorter slice would take less time than waking a thread.
  static constexpr size_t kShortest = 1 << 14;

  size_t length;
  int count;

  Slices(size_t length, int64_t threads)
      : length(length), count(std::clamp<int64_t>(length / kShortest, 1, std::max<int64_t>(threads, 1))) {}

  // Calls work(slice, start, stop) for each slice.
  template <class Work>
  void run(Work work) const {
    runParallel(count, [&](int slice) { work(slice, length * slice / count, length * (slice + 1) / count); });
  }
};

}  // namespace damn
