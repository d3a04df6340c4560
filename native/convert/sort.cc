#include "convert/sort.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "support/pool.h"

namespace damn {
namespace {

const SortJob& checked(const SortJob& job) {
  size_t count = 0;
  for (const Batch& piece : job.pieces) {
    require(piece.count == 0 || piece.lanes == job.target.lanes, "the batches differ");
    count += piece.count;
  }
  require(count == job.target.count, "the pieces do not fill the target");
  return job;
}

// Calls `action` with the number of lanes as a constant.
template <class Action>
void withLanes(size_t lanes, Action action) {
  if (lanes == 0) return action(std::integral_constant<size_t, 0>{});
  if (lanes == 1) return action(std::integral_constant<size_t, 1>{});
  action(std::integral_constant<size_t, 2>{});
}

// The counters of a longer digit would leave the first-level cache.
constexpr int kDigitBits = 13;

std::pair<int32_t, int32_t> extentOf(const int32_t* keys, size_t count) {
  using Four = int32_t __attribute__((vector_size(16)));
  Four lowest = Four{} + keys[0], highest = lowest;
  const auto include = [&](Four next) {
    lowest = next < lowest ? next : lowest;
    highest = next > highest ? next : highest;
  };
  size_t k = 0;
  for (; k + 4 <= count; k += 4) include(Four{keys[k], keys[k + 1], keys[k + 2], keys[k + 3]});
  for (; k < count; k++) include(Four{} + keys[k]);
  return {std::min({lowest[0], lowest[1], lowest[2], lowest[3]}),
          std::max({highest[0], highest[1], highest[2], highest[3]})};
}

// A stable radix sort that moves only the numbers of the entries.
class Order {
 public:
  explicit Order(size_t count) : count_(count), room_(new uint32_t[2 * count]), counters_(1 << kDigitBits) {}

  // Null while the entries are in their given order.
  const uint32_t* entries() const { return current_; }

  void sortBy(const int32_t* keys) {
    // Most files list their entries column by column.
    if (!current_ && std::is_sorted(keys, keys + count_)) return;
    const auto [lowest, highest] = extentOf(keys, count_);
    const int bits = 32 - __builtin_clz((static_cast<uint32_t>(highest) - lowest) | 1);
    const int passes = (bits + kDigitBits - 1) / kDigitBits, width = (bits + passes - 1) / passes;
    for (int shift = 0; shift < bits; shift += width) sortByDigit(keys, lowest, shift, (1u << width) - 1);
  }

 private:
  void sortByDigit(const int32_t* keys, uint32_t lowest, int shift, uint32_t mask) {
    const auto digitOf = [=](size_t entry) { return (keys[entry] - lowest) >> shift & mask; };
    const size_t count = count_;
    const uint32_t* const from = current_;
    uint32_t *const to = room_.get() + (from == room_.get() ? count : 0), *const next = counters_.data();
    std::fill_n(next, mask + 1, 0);
    for (size_t k = 0; k < count; k++) next[digitOf(k)]++;
    for (uint32_t digit = 0, total = 0; digit <= mask; digit++) total += std::exchange(next[digit], total);
    for (size_t k = 0; k < count; k++) {
      const uint32_t entry = from ? from[k] : k;
      to[next[digitOf(entry)]++] = entry;
    }
    current_ = to;
  }

  const size_t count_;
  std::unique_ptr<uint32_t[]> room_;
  std::vector<uint32_t> counters_;
  const uint32_t* current_ = nullptr;
};

// Holds all that it needs from the start, since a thread must not throw.
class Sorter {
 public:
  explicit Sorter(const SortJob& job) : job_(checked(job)), order_(count()), spare_(new uint64_t[count() * widest()]) {}

  void run() {
    const Batch& target = job_.target;
    if (count() == 0) return;
    join(&Batch::rows, 1, target.rows);
    join(&Batch::cols, 1, target.cols);
    order_.sortBy(target.cols);
    order_.sortBy(target.rows);
    if (!order_.entries()) return join(&Batch::values, target.lanes, target.values);
    // One array at a time, which keeps what is read at random in the cache.
    for (int32_t* indices : {target.rows, target.cols}) {
      std::memcpy(spare_.get(), indices, count() * sizeof *indices);
      pick<sizeof *indices>(indices);
    }
    if (target.lanes == 0) return;
    join(&Batch::values, target.lanes, spare_.get());
    target.lanes == 1 ? pick<8>(target.values) : pick<16>(target.values);
  }

 private:
  size_t count() const { return job_.target.count; }
  size_t widest() const { return std::max<size_t>(job_.target.lanes, 1); }

  template <class T>
  void join(T* Batch::*array, size_t lanes, T* whole) const {
    for (const Batch& piece : job_.pieces) whole = std::copy_n(piece.*array, piece.count * lanes, whole);
  }

  // From the spare room, in sorted order.
  template <size_t bytes>
  void pick(void* target) const {
    const auto* const source = reinterpret_cast<const char*>(spare_.get());
    const uint32_t* const entries = order_.entries();
    for (size_t k = 0, stop = count(); k < stop; k++) {
      std::memcpy(static_cast<char*>(target) + k * bytes, source + entries[k] * bytes, bytes);
    }
  }

  const SortJob& job_;
  Order order_;
  std::unique_ptr<uint64_t[]> spare_;
};

}  // namespace

void sortBatches(const std::vector<SortJob>& jobs) {
  std::vector<Sorter> sorters(jobs.begin(), jobs.end());
  runParallel(sorters.size(), [&](int index) { sorters[index].run(); });
}

void groupByBucket(const SortJob& job, Bins bins, Span<uint32_t> ends, int mostThreads) {
  checked(job);
  const uint32_t start = bins.start, shift = bins.shift;
  const auto bucketOfBin = bins.bucketOfBin;
  require(bucketOfBin.size > 0 && bucketOfBin[bucketOfBin.size - 1] < ends.size, "too few buckets");

  const size_t threads = std::clamp<int64_t>(job.pieces.size(), 1, mostThreads);
  std::vector<std::vector<uint32_t>> next(threads, std::vector<uint32_t>(ends.size));
  // Calls visit(piece, k, counter) for every entry, with the counter that its thread has for its bucket.
  const auto forEachEntry = [&](auto visit) {
    runParallel(threads, [&, visit, start, shift, bucketOfBin](int thread) {
      uint32_t* const counters = next[thread].data();
      for (size_t at = job.pieces.size() * thread / threads; at < job.pieces.size() * (thread + 1) / threads; at++) {
        const Batch piece = job.pieces[at];
        for (size_t k = 0; k < piece.count; k++) {
          const size_t bin = std::min<size_t>((piece.rows[k] - start) >> shift, bucketOfBin.size - 1);
          visit(piece, k, counters[bucketOfBin[bin]]);
        }
      }
    });
  };
  forEachEntry([](const Batch&, size_t, uint32_t& count) { count++; });
  for (uint32_t bucket = 0, total = 0; bucket < ends.size; ends[bucket++] = total) {
    for (auto& counters : next) total += std::exchange(counters[bucket], total);
  }
  withLanes(job.target.lanes, [&](auto lanes) {
    forEachEntry([target = job.target, lanes](const Batch& piece, size_t k, uint32_t& position) {
      const size_t to = position++;
      target.rows[to] = piece.rows[k];
      target.cols[to] = piece.cols[k];
      for (size_t lane = 0; lane != lanes; lane++) target.values[to * lanes + lane] = piece.values[k * lanes + lane];
    });
  });
}

}  // namespace damn
