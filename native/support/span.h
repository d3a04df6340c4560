// An array with its length, and the guard that the loops check lengths with.
#pragma once

#include <cstddef>
#include <stdexcept>

namespace damn {

template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;
  T& operator[](size_t index) const { return data[index]; }
};

// Guards against a mistake of the calling code. A fault in a user's input is reported by the caller instead.
inline void require(bool condition, const char* what) {
  if (!condition) throw std::invalid_argument(what);
}

}  // namespace damn
