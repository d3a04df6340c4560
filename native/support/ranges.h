// A loop shared among threads, each of which takes one range of it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support/pool.h"

namespace damn {

struct Ranges {
  // A shorter range would take less time than waking a thread.
  static constexpr size_t kShortest = 1 << 12;

  size_t length;
  int count;

  Ranges(size_t length, int64_t threads)
      : length(length), count(std::clamp<int64_t>(length / kShortest, 1, std::max<int64_t>(threads, 1))) {}

  // Calls work(index, start, stop) for each range.
  template <class Work>
  void run(Work work) const {
    runParallel(count, [&](int index) { work(index, length * index / count, length * (index + 1) / count); });
  }
};

}  // namespace damn
