// Reads BYTES of memory and does nothing else: the limit for any product beyond the cache. Run as PEER ANSWER BYTES.
#include <cstdint>

#include "peer.h"

int main(int, char **arguments) {
  // One core draws more from memory through several streams than through one.
  constexpr size_t STREAMS = 4;
  const std::vector<uint64_t> words(std::stoull(arguments[2]) / sizeof(uint64_t), 1);
  const size_t length = words.size() / STREAMS;
  serveEpochs("read", [&] {
    uint64_t sum = 0;
#pragma omp parallel for simd reduction(+ : sum)
    for (size_t at = 0; at < length; at++) {
      for (size_t stream = 0; stream < STREAMS; stream++) sum += words[stream * length + at];
    }
    if (sum != length * STREAMS) throw std::logic_error("not every word was read");
  });
}
