// Four indices in a vector register.
#pragma once

#include <cstdint>
#include <cstring>

namespace damn {

using FourInts = int32_t __attribute__((vector_size(16)));

inline FourInts fourAt(const int32_t* source) {
  FourInts four;
  std::memcpy(&four, source, sizeof four);
  return four;
}

inline void storeFour(FourInts four, int32_t* target) { std::memcpy(target, &four, sizeof four); }

inline bool isAnySet(FourInts four) { return (four[0] | four[1] | four[2] | four[3]) != 0; }

}  // namespace damn
