// Finds the sources of values. The twin, src/write/packed/filters/match.ts, explains the search.
#include <cstdlib>

#include "pack/filters.h"

namespace damn::pack {
namespace {

constexpr int kLive = 8;
constexpr int32_t kSlack = 6 * kBit;
constexpr int kPrefixBits[] = {8, 16, 26};
constexpr int32_t kNever = 1 << 24;

// Remembers where each hash was last seen.
class Recent {
 public:
  Recent(size_t count, Arena& arena)
      : shift_(std::max(14, __builtin_clz(count) - 1)),
        positions_(arena.filled<uint32_t>(size_t{1} << (32 - shift_), 0)) {}

  // How far back `code` was seen, or more than `at` if never.
  uint32_t visit(uint32_t code, uint32_t at) {
    uint32_t& position = positions_[code >> shift_];
    const uint32_t distance = at + 1 - position;
    position = at + 1;
    return distance;
  }

 private:
  const int shift_;
  uint32_t* const positions_;
};

uint32_t prefixCode(uint64_t key, int bits) {
  const uint64_t tail = key & kTailMask;
  const int dropped = std::max(0, bitsIn(tail) / kBit - bits);
  return hash(tail >> dropped, (key >> kTailBits) * 4096 + dropped * 64 + bits);
}

class Search {
 public:
  Search(const uint64_t* keys, const Costs& costs) : keys_(keys), costs_(costs) {
    for (int live = 0; live < kLive; live++) replace(live, live + 1, 0, 0);
  }

  int32_t costFrom(uint32_t at, uint32_t distance) const {
    if (distance > at) return kNever;
    const uint64_t key = keys_[at], source = keys_[at - distance];
    const int64_t difference =
        std::abs(static_cast<int64_t>(key & kTailMask) - static_cast<int64_t>(source & kTailMask));
    // Masks stand in for branches, which could not be predicted.
    const int32_t adjusted = costs_.adjust - costs_.copy + (costs_.adjustPerBit * bitsIn(difference) >> 8);
    return costs_.copy + (adjusted & -int32_t{difference != 0}) + (kNever & -int32_t{(key ^ source) > kTailMask});
  }

  void advance(uint32_t at, int32_t alone) {
    int32_t steps[kLive];
#pragma GCC unroll 8
    for (int live = 0; live < kLive; live++) steps[live] = std::min(alone, costFrom(at, distances_[live]));
    for (int live = 0; live < kLive; live++) {
      const int32_t total = totals_[live] - best_;
      starts_[live] = resumes_[live] < total ? at : starts_[live];
      totals_[live] = std::min(total, resumes_[live]) + steps[live];
    }
    findDearest();
  }

  void offer(uint32_t at, uint32_t distance, int32_t jump) {
    const int32_t total = jump + bitsIn(distance) + costFrom(at, distance);
    int32_t isLive = 0;
    for (int live = 0; live < kLive; live++) isLive |= distances_[live] == distance;
    if (isLive | (total >= dearestTotal_ + kSlack)) return;
    replace(dearest_, distance, total, at);
    findDearest();
  }

  void settle(uint32_t& distance, uint32_t& start) {
    int32_t least = INT32_MAX;
    for (int live = 0; live < kLive; live++) least = std::min(least, totals_[live] * kLive + live);
    const int cheapest = least & (kLive - 1);
    best_ = totals_[cheapest];
    distance = distances_[cheapest];
    start = starts_[cheapest];
  }

 private:
  void replace(int live, uint32_t distance, int32_t total, uint32_t at) {
    distances_[live] = distance;
    resumes_[live] = costs_.resume + costs_.resumePerBit * (31 - __builtin_clz(distance));
    totals_[live] = total;
    starts_[live] = at;
  }

  // Of several as dear, the first.
  void findDearest() {
    int32_t most = INT32_MIN;
    for (int live = 0; live < kLive; live++) most = std::max(most, totals_[live] * kLive + (kLive - 1 - live));
    dearest_ = ~most & (kLive - 1);
    dearestTotal_ = most >> 3;
  }

  const uint64_t* const keys_;
  const Costs costs_;
  uint32_t distances_[kLive], starts_[kLive];
  int32_t resumes_[kLive], totals_[kLive];
  int32_t best_ = 0, dearestTotal_ = 0;
  int dearest_ = 0;
};

}  // namespace

void findSources(const Values& values, const Costs& costs, uint32_t* distances, Arena& arena) {
  const Arena::Scope scope(arena);
  const auto [ids, keys, count, idCount, pairs] = values;
  struct Seen {
    uint32_t uses;
    // One more than where it was last seen.
    uint32_t after;
  };
  Seen* const seen = arena.filled(idCount, Seen{0, 0});
  for (size_t at = 0; at < count; at++) seen[ids[at]].uses++;
  Search search(keys, costs);
  Recent runs(count, arena), prefixes(count, arena);
  uint32_t* const starts = arena.take<uint32_t>(count);
  int32_t* const alone = arena.take<int32_t>(count);
  for (uint32_t at = 0; at < count; at++) {
    const auto [uses, after] = seen[ids[at]];
    seen[ids[at]].after = at + 1;
    alone[at] = after > 0 ? costs.recall + (costs.recallPerBit * bitsIn(static_cast<uint32_t>(count) / uses) >> 8)
                          : costs.literal + bitsIn(keys[at] & kTailMask);
    search.advance(at, alone[at]);
    if (after > 0) search.offer(at, at + 1 - after, costs.jump);
    if (at + 2 < count) search.offer(at, runs.visit(hash(hash(ids[at], ids[at + 1]), ids[at + 2]), at), costs.jump);
    for (const int bits : kPrefixBits) search.offer(at, prefixes.visit(prefixCode(keys[at], bits), at), costs.jump);
    if (at >= count - pairs) search.offer(at, pairs, -bitsIn(pairs));
    search.offer(at, 1, costs.jump);
    search.settle(distances[at], starts[at]);
  }
  for (size_t stop = count; stop > 0; stop = starts[stop - 1]) {
    std::fill(distances + starts[stop - 1], distances + stop, uint32_t{distances[stop - 1]});
  }
  for (size_t at = 0; at < count; at++)
    distances[at] = search.costFrom(at, distances[at]) < alone[at] ? distances[at] : 0;
}

}  // namespace damn::pack
