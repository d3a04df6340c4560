// Reads BYTES of memory and does nothing else: the limit for any product beyond the cache. Run as PEER ANSWER BYTES.
#include <cstdint>

#include "peer.h"

int main(int, char **arguments) {
  typedef uint64_t Line __attribute__((vector_size(64), aligned(8)));
  constexpr size_t WORDS_A_LINE = 8, LINES_AHEAD = 128;
  const size_t count = std::stoull(arguments[2]) / sizeof(Line);
  const std::vector<uint64_t> words((count + LINES_AHEAD) * WORDS_A_LINE, 1);
  const Line *lines = reinterpret_cast<const Line *>(words.data());
  serveEpochs("read", [&] {
    uint64_t total = 0;
#pragma omp parallel reduction(+ : total)
    {
      Line sums = {};
#pragma omp for nowait
      for (size_t at = 0; at < count; at++) {
        __builtin_prefetch(lines + at + LINES_AHEAD, 0, 1);
        sums += lines[at];
      }
      for (size_t word = 0; word < WORDS_A_LINE; word++) total += sums[word];
    }
    if (total != count * WORDS_A_LINE) throw std::logic_error("not every word was read");
  });
}
