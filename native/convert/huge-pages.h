// Huge pages for memory that someone else allocated.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace damn {

constexpr size_t kHugePage = 1 << 21;

// Call this before fresh memory is filled. The faults of small pages would cost more than filling it.
inline void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] size_t length) {
#ifdef MADV_HUGEPAGE
  const size_t lead = -reinterpret_cast<uintptr_t>(data) % kHugePage;
  if (length < lead + kHugePage) return;
  madvise(static_cast<char*>(data) + lead, (length - lead) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace damn
