// A range of a file in memory, for as long as the object lives.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <system_error>

namespace damn {

class Mapping {
 public:
  enum class Access { read, write };

  Mapping(int fd, uint64_t offset, uint64_t length, Access access)
      : lead_(offset % sysconf(_SC_PAGESIZE)), length_(length) {
    const int protection = access == Access::write ? PROT_READ | PROT_WRITE : PROT_READ;
    base_ = mmap(nullptr, mappedLength(), protection, MAP_SHARED, fd, offset - lead_);
    // FUSE with direct I/O refuses shared mappings. For reading, a private one does as well.
    if (base_ == MAP_FAILED && errno == ENODEV && access == Access::read) {
      base_ = mmap(nullptr, mappedLength(), protection, MAP_PRIVATE, fd, offset - lead_);
    }
    if (base_ == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "mmap");
#ifdef MADV_HUGEPAGE
    // A product reads all of it, and with huge pages waits less for the translation of addresses.
    if (access == Access::read) madvise(base_, mappedLength(), MADV_HUGEPAGE);
#endif
  }
  ~Mapping() { munmap(base_, mappedLength()); }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  uint8_t* data() const { return static_cast<uint8_t*>(base_) + lead_; }
  uint64_t size() const { return length_; }

 private:
  // mmap starts on a page and refuses an empty range.
  uint64_t mappedLength() const { return lead_ + length_ > 0 ? lead_ + length_ : 1; }

  uint64_t lead_;
  uint64_t length_;
  void* base_;
};

}  // namespace damn
