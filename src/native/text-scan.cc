// The twin of src/interchange/matrix-market/scan.ts, which states the contract.
#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>

#include "binding.h"
#include "pool.h"
#include "text-batch.h"
#include "text-words.h"

namespace damn {
namespace {

// Small enough to stay in the cache between being counted and being scanned.
constexpr size_t kPieceBytes = 1 << 16;
constexpr ptrdiff_t kLongestPlainLine = 1024;

struct LineFormat : LineShape {
  uint64_t base, rows, cols;
  // As the bits of a float64, which order magnitudes as the numbers do.
  uint64_t magnitudeLimit;

  explicit LineFormat(Napi::Object format)
      : LineShape(format),
        base(integerOf(format.Get("base"))),
        rows(integerOf(format.Get("rows"))),
        cols(integerOf(format.Get("cols"))) {
    const double limit = format.Get("magnitudeLimit").As<Napi::Number>();
    std::memcpy(&magnitudeLimit, &limit, sizeof limit);
  }
};

// Whole lines, and the slot of the first.
struct Piece {
  const uint8_t *start, *stop;
  size_t slot;
};

const uint8_t* afterLine(const uint8_t* at, const uint8_t* end) {
  while (!isLineEnd(*at)) at++;
  return at + (at[0] == '\r' && at + 1 < end && at[1] == '\n' ? 2 : 1);
}

size_t countLines(const uint8_t* at, const uint8_t* stop) {
  using Bytes = int8_t __attribute__((vector_size(16)));
  constexpr ptrdiff_t kRounds = 127;
  size_t count = 0;
  while (stop - at > 16) {
    Bytes counts = {};
    for (ptrdiff_t round = std::min(kRounds, (stop - at - 1) / 16); round > 0; round--, at += 16) {
      Bytes here, next;
      std::memcpy(&here, at, 16);
      std::memcpy(&next, at + 1, 16);
      counts -= (here == '\n') | ((here == '\r') & (next != '\n'));
    }
    for (int lane = 0; lane < 16; lane++) count += counts[lane];
  }
  for (; at < stop; at = afterLine(at, stop)) count++;
  return count;
}

// Deals the text out to threads in order. Each counts the lines of its piece as it takes it, which tells the next
// where its slots begin.
class Dealer {
 public:
  const uint8_t* next;
  size_t lines = 0;

  Dealer(const uint8_t* start, const uint8_t* end, size_t slots) : next(start), end(end), slots(slots) {}

  bool deal(Piece& piece) {
    const std::lock_guard<std::mutex> lock(mutex);
    if (next == end) return false;
    const uint8_t* stop = afterLine(next + std::min<size_t>(kPieceBytes, end - next) - 1, end);
    const size_t count = countLines(next, stop);
    if (lines + count > slots) {
      end = next;
      return false;
    }
    piece = {next, stop, lines};
    next = stop;
    lines += count;
    return true;
  }

 private:
  const uint8_t* end;
  size_t slots;
  std::mutex mutex;
};

[[gnu::always_inline]] inline bool scanEntry(WordReader& reader, const LineFormat& format, const TextBatch& batch,
                                             size_t slot) {
  uint64_t row = format.base, col = format.base;
  if ((format.indices > 0 && !reader.readIndex(row)) || (format.indices > 1 && !reader.readIndex(col))) return false;
  if (row - format.base >= format.rows || col - format.base >= format.cols) return false;
  batch.rows[slot] = row - format.base;
  batch.cols[slot] = col - format.base;
  if (format.integer) return reader.readInteger(batch.values[slot]);
  for (size_t part = 0; part < format.values; part++) {
    uint64_t bits;
    if (!reader.readReal(bits) || (bits << 1 >> 1) >= format.magnitudeLimit) return false;
    batch.values[slot * format.values + part] = bits;
  }
  return true;
}

// Returns the number of lines that were not plain. The arguments are copies, so that no store can alias them.
size_t scanPiece(const uint8_t* text, Piece piece, LineFormat format, TextBatch batch) {
  WordReader reader(piece.start, piece.stop);
  size_t unusual = 0;
  for (size_t slot = piece.slot; reader.at < piece.stop; slot++) {
    const uint8_t* line = reader.at;
    const bool hasEntry = scanEntry(reader, format, batch, slot);
    reader.skipBlanks();
    if (!hasEntry || !isLineEnd(*reader.at) || reader.at - line > kLongestPlainLine) {
      batch.rows[slot] = ~static_cast<int32_t>(line - text);
      unusual++;
    }
    reader.at = afterLine(reader.at, piece.stop);
  }
  return unusual;
}

Napi::Value scanLines(const Napi::CallbackInfo& info) {
  const auto text = spanOf<const uint8_t>(info[0]);
  const LineFormat format(info[1].As<Napi::Object>());
  const TextBatch batch(info[2].As<Napi::Object>(), format);
  require(text.size > 0 && text.size <= INT32_MAX && isLineEnd(text[text.size - 1]), "expected whole lines");
  require(batch.count >= kPieceBytes, "too little room for a piece");

  Dealer dealer(text.data, text.data + text.size, batch.count);
  std::atomic<size_t> unusual = 0;
  runParallel(std::clamp<int64_t>(integerOf(info[3]), 1, 1 + text.size / (2 * kPieceBytes)), [&](int) {
    for (Piece piece; dealer.deal(piece);) unusual += scanPiece(text.data, piece, format, batch);
  });

  Napi::Object scan = Napi::Object::New(info.Env());
  scan.Set("bytes", static_cast<double>(dealer.next - text.data));
  scan.Set("lines", static_cast<double>(dealer.lines));
  scan.Set("unusual", static_cast<double>(unusual));
  return scan;
}

Export scanLinesExport("scanLines", scanLines);

}  // namespace
}  // namespace damn
