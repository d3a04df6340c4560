// Working memory that the caller lends. Reusing it from group to group spares the page faults of fresh memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, length) ((void)(start), (void)(length))
#define ASAN_UNPOISON_MEMORY_REGION(start, length) ((void)(start), (void)(length))
#endif

namespace damn::pack {

// Hands out arrays from the front of its memory. The address sanitizer sees each as an allocation of its own.
class Arena {
 public:
  Arena(uint8_t* memory, size_t size) : memory_(memory), size_(size) { rewind(0); }
  ~Arena() { ASAN_UNPOISON_MEMORY_REGION(memory_, size_); }
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  // An array that is not initialised.
  template <class T>
  T* take(size_t count) {
    const size_t start = used_ + kAlignment + (-reinterpret_cast<uintptr_t>(memory_ + used_) % kAlignment);
    if (start > size_ || count > (size_ - start) / sizeof(T))
      throw std::length_error("the scratch memory is too small");
    used_ = start + count * sizeof(T);
    ASAN_UNPOISON_MEMORY_REGION(memory_ + start, count * sizeof(T));
    return reinterpret_cast<T*>(memory_ + start);
  }

  template <class T>
  T* filled(size_t count, T value) {
    T* const array = take<T>(count);
    std::fill_n(array, count, value);
    return array;
  }

  // At its end, gives back the arrays that were taken during its life.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), used_(arena.used_) {}
    ~Scope() { arena_.rewind(used_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Arena& arena_;
    const size_t used_;
  };

 private:
  static constexpr size_t kAlignment = 64;

  void rewind(size_t used) {
    used_ = used;
    ASAN_POISON_MEMORY_REGION(memory_ + used, size_ - used);
  }

  uint8_t* const memory_;
  const size_t size_;
  size_t used_;
};

}  // namespace damn::pack
