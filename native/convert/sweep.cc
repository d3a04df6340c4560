// The loop prefetches, since a scrambled graph misses the cache at every vertex.
#include "convert/sweep.h"

#include <algorithm>

namespace damn {
namespace {

struct Graph {
  const double* starts;
  const int32_t* neighbours;

  const int32_t* begin(int32_t vertex) const { return neighbours + static_cast<int64_t>(starts[vertex]); }
  const int32_t* end(int32_t vertex) const { return begin(vertex + 1); }
  double degree(int32_t vertex) const { return starts[vertex + 1] - starts[vertex]; }
};

// So many vertices are expanded before their new neighbours are sorted, which gives the degrees time to arrive.
constexpr int64_t kRound = 64;
constexpr int64_t kLookAhead = 8;

void advance(const Graph graph, int32_t* queue, uint8_t* seen, Sweep& sweep, double limit, double workLimit) {
  int64_t head = sweep.head, tail = sweep.tail;
  const auto goesOn = [&] { return sweep.bandwidth < limit && sweep.work < workLimit; };
  while (head < tail && goesOn()) {
    int64_t ends[kRound + 1] = {tail};
    int64_t expanded = 0;
    for (const int64_t sorted = tail; expanded < kRound && head < sorted && goesOn(); head++) {
      if (head == sweep.levelEnd) sweep.levels++, sweep.levelStart = head, sweep.levelEnd = tail;
      if (head + 2 * kLookAhead < sorted) __builtin_prefetch(graph.starts + queue[head + 2 * kLookAhead]);
      if (head + kLookAhead < sorted) {
        __builtin_prefetch(graph.begin(queue[head + kLookAhead]));
        __builtin_prefetch(graph.end(queue[head + kLookAhead]));
      }
      for (const int32_t *next = graph.begin(queue[head]), *end = graph.end(queue[head]); next < end; next++) {
        // Without a branch: a vertex that was seen is overwritten by the next.
        const int32_t vertex = queue[tail] = *next;
        const uint8_t byte = seen[vertex >> 3], bit = 1 << (vertex & 7);
        tail += (byte & bit) == 0;
        seen[vertex >> 3] = byte | bit;
      }
      if (tail > ends[expanded]) sweep.bandwidth = std::max<double>(sweep.bandwidth, tail - 1 - head);
      ends[++expanded] = tail;
      sweep.work += graph.degree(queue[head]) + 1;
    }
    for (int64_t k = ends[0]; k < tail; k++) __builtin_prefetch(graph.starts + queue[k]);
    for (int64_t group = 0; group < expanded; group++) {
      if (ends[group + 1] - ends[group] < 2) continue;
      std::sort(queue + ends[group], queue + ends[group + 1], [&](int32_t a, int32_t b) {
        return graph.degree(a) != graph.degree(b) ? graph.degree(a) < graph.degree(b) : a < b;
      });
    }
  }
  sweep.head = head, sweep.tail = tail;
}

}  // namespace

void advanceSweep(const SweepArrays& arrays, Sweep& sweep, double limit, double workLimit) {
  const auto& [starts, neighbours, queue, seen] = arrays;
  require(starts.size > 0 && starts.size - 1 <= 8 * seen.size && queue.size == starts.size &&
              starts[starts.size - 1] == neighbours.size,
          "the arrays of a sweep differ");
  advance({starts.data, neighbours.data}, queue.data, seen.data, sweep, limit, workLimit);
}

}  // namespace damn
