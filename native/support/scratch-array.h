// Doubles that are used again from call to call.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace damn {

// Aligned to a cache line. A large one lies on huge pages, so that scattered accesses wait less for their addresses.
class ScratchArray {
 public:
  // Makes room for `count` doubles. What the array held may be lost.
  double* reserve(size_t count) {
    count = std::max<size_t>(count, 1);
    if (count <= capacity_) return data();
    constexpr size_t kCacheLine = 64, kHugePage = 1 << 21;
    const size_t alignment = count * sizeof(double) >= kHugePage ? kHugePage : kCacheLine;
    const size_t bytes = (count * sizeof(double) + alignment - 1) / alignment * alignment;
    void* memory = nullptr;
    if (posix_memalign(&memory, alignment, bytes) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (alignment == kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    data_.reset(static_cast<double*>(memory));
    capacity_ = count;
    return data();
  }

  double* data() const { return data_.get(); }

 private:
  struct Free {
    void operator()(double* memory) const { std::free(memory); }
  };

  std::unique_ptr<double, Free> data_;
  size_t capacity_ = 0;
};

}  // namespace damn
