// Memory on huge pages, for src/host/node/memory.ts.
#include <sys/mman.h>

#include <cstdint>
#include <memory>
#include <new>

#include "convert/huge-pages.h"
#include "node/binding.h"

namespace damn {
namespace {

class Pages {
 public:
  explicit Pages(size_t length) : length_(length) {
    void* const base = mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (base == MAP_FAILED) throw std::bad_alloc();
    // The higher of two aligned starts, which adjoins the mapping before, so that the kernel can merge them.
    const size_t trail = reinterpret_cast<uintptr_t>(base) % kHugePage, lead = kHugePage - trail;
    start_ = static_cast<uint8_t*>(base) + lead;
    munmap(base, lead);
    if (trail > 0) munmap(start_ + length, trail);
    adviseHugePages(start_, length);
  }
  ~Pages() { unmap(); }
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;

  uint8_t* data() const { return start_; }

  void unmap() {
    if (start_ != nullptr) munmap(start_, length_);
    start_ = nullptr;
  }

 private:
  uint8_t* start_;
  size_t length_;
};

// allocateHugePages(byteLength), for a multiple of 2 MiB, returns {buffer, release(buffer)}.
Napi::Value allocateHugePages(const Napi::CallbackInfo& info) {
  const size_t length = integerOf(info[0]);
  require(length > 0 && length % kHugePage == 0, "expected whole pages");
  const auto pages = std::make_shared<Pages>(length);
  const auto release = [pages](const Napi::CallbackInfo& info) {
    auto buffer = info[0].As<Napi::ArrayBuffer>();
    if (buffer.Data() != pages->data()) return;
    buffer.Detach();
    pages->unmap();
  };
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("buffer", Napi::ArrayBuffer::New(info.Env(), pages->data(), length, [pages](Napi::Env, void*) {}));
  result.Set("release", Napi::Function::New(info.Env(), release));
  return result;
}

Napi::Value advise(Arguments info) {
  const auto bytes = spanOf<uint8_t>(info[0]);
  adviseHugePages(bytes.data, bytes.size);
  return {};
}

const Export exports[] = {{"allocateHugePages", allocateHugePages}, {"adviseHugePages", advise}};

}  // namespace
}  // namespace damn
