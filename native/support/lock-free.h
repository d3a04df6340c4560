// State that threads share without a mutex, which a fork could leave locked for good.
#pragma once

#include <array>
#include <atomic>
#include <memory>

namespace damn {

// A value that is made on first use. If threads race, each makes one, and all use the first that is ready.
template <class T>
class Lazy {
 public:
  ~Lazy() { delete value_.load(); }

  template <class... Arguments>
  const T& get(const Arguments&... arguments) {
    T* existing = value_;
    if (existing) return *existing;
    auto made = std::make_unique<T>(arguments...);
    return value_.compare_exchange_strong(existing, made.get()) ? *made.release() : *existing;
  }

 private:
  std::atomic<T*> value_{nullptr};
};

// Keeps objects that are costly to make between their uses.
template <class T>
class FreeList {
 public:
  ~FreeList() {
    for (auto& slot : slots_) delete slot.load();
  }

  // Null if none is free.
  std::unique_ptr<T> take() {
    for (auto& slot : slots_) {
      if (T* object = slot.exchange(nullptr)) return std::unique_ptr<T>(object);
    }
    return nullptr;
  }

  void giveBack(std::unique_ptr<T> object) {
    for (auto& slot : slots_) {
      object.reset(slot.exchange(object.release()));
      if (!object) return;
    }
  }

 private:
  std::array<std::atomic<T*>, 16> slots_{};
};

}  // namespace damn
