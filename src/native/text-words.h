// Reads the numbers of a plain line. Whatever is not plain, or too close to call, is declined and never guessed.
#pragma once

#include <cstdint>
#include <cstring>

#include "text-powers.h"

namespace damn {

inline bool isLineEnd(uint8_t byte) { return byte == '\n' || byte == '\r'; }

// The text must end in a line end, which stops every loop here.
class WordReader {
 public:
  const uint8_t* at;

  WordReader(const uint8_t* start, const uint8_t* end) : at(start), end(end) {}

  [[gnu::always_inline]] bool readIndex(uint64_t& index) {
    skipBlanks();
    const uint8_t* start = at;
    Decimal number;
    appendDigits(number);
    index = number.digits;
    return at != start && number.exponent == 0 && endWord();
  }

  // Also in forms such as 3.000e+00, which MATLAB and NumPy print.
  [[gnu::always_inline]] bool readInteger(uint64_t& bits) {
    Decimal number;
    if (!readDecimal(number) || number.truncated || number.exponent > 0 || number.exponent < -19) return false;
    uint64_t magnitude = number.digits;
    if (number.exponent < 0) {
      if (magnitude % kWholePowers[-number.exponent] != 0) return false;
      magnitude /= kWholePowers[-number.exponent];
    }
    bits = number.negative ? -magnitude : magnitude;
    // This declines −0 too.
    return (bits >> 63) == number.negative;
  }

  [[gnu::always_inline]] bool readReal(uint64_t& bits) {
    Decimal number;
    if (!readDecimal(number)) return false;
    bits = 0;
    if (number.digits != 0) {
      bits = nearestFloat(number.digits, number.exponent);
      if (bits == 0 || (number.truncated && bits != nearestFloat(number.digits + 1, number.exponent))) return false;
    }
    bits |= uint64_t{number.negative} << 63;
    return true;
  }

  void skipBlanks() {
    while (isBlank(*at)) at++;
  }

 private:
  // digits × 10^exponent, with at most 19 digits.
  struct Decimal {
    uint64_t digits = 0;
    int64_t exponent = 0;
    bool negative = false;
    // Digits other than 0 were cut off.
    bool truncated = false;
  };

  const uint8_t* end;
  const WidePowers& powers = WidePowers::get();

  static bool isBlank(uint8_t byte) { return byte == ' ' || byte == '\t'; }
  static bool isDigit(uint8_t byte) { return static_cast<uint8_t>(byte - '0') <= 9; }

  bool endWord() {
    if (*at != ' ') return isLineEnd(*at) || isBlank(*at);
    at++;
    return true;
  }

  // Without a branch, since signs come at random.
  bool readSign() {
    const bool negative = *at == '-';
    at += negative | (*at == '+');
    return negative;
  }

  [[gnu::always_inline]] bool readDecimal(Decimal& number) {
    skipBlanks();
    number.negative = readSign();
    const uint8_t* start = at;
    if (isDigit(at[0]) && at[1] == '.') {
      number.digits = *at++ - '0';
    } else {
      appendDigits(number);
    }
    if (*at == '.') {
      const uint8_t* fraction = ++at;
      appendDigits(number);
      number.exponent -= at - fraction;
      start++;
    }
    if (at == start) return false;
    const uint8_t letter = *at | 0x20;
    return ((letter != 'e' && letter != 'd') || readExponent(number)) && endWord();
  }

  [[gnu::always_inline]] bool readExponent(Decimal& number) {
    at++;
    const bool negative = readSign();
    const uint8_t* start = at;
    int exponent = 0;
    while (isDigit(*at) && at - start < 4) exponent = 10 * exponent + (*at++ - '0');
    number.exponent += negative ? -exponent : exponent;
    return at != start;
  }

  // Eight bytes at a time, as the lanes of one word, while the text and the 19 digits have room for them.
  [[gnu::always_inline]] void appendDigits(Decimal& number) {
    constexpr uint64_t kLanes = 0x0101010101010101;
    while (end - at >= 8) {
      uint64_t word;
      std::memcpy(&word, at, 8);
      word ^= '0' * kLanes;
      const uint64_t others = (word | (word + (0x80 - 10) * kLanes)) & (0x80 * kLanes);
      if (others == 0) {
        if (number.digits >= kWholePowers[19 - 8]) break;
        number.digits = number.digits * kWholePowers[8] + valueOfLanes(word);
        at += 8;
        continue;
      }
      const int count = __builtin_ctzll(others) / 8;
      if (number.digits >= kWholePowers[19 - count]) break;
      // In two shifts, because one by all 64 bits is undefined.
      number.digits = number.digits * kWholePowers[count] + valueOfLanes(word << 8 << (56 - 8 * count));
      at += count;
      return;
    }
    for (; isDigit(*at); at++) {
      if (number.digits < kWholePowers[18]) {
        number.digits = 10 * number.digits + (*at - '0');
      } else {
        number.exponent++;
        number.truncated |= *at != '0';
      }
    }
  }

  // Joins eight digits into pairs, then fours, then one number.
  static uint64_t valueOfLanes(uint64_t digits) {
    const uint64_t pairs = (digits * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ff;
    const uint64_t fours = (pairs * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffff;
    return fours * (1 + (uint64_t{10000} << 32)) >> 32;
  }

  // The bits of the float64 nearest to digits × 10^exponent, by the method of Eisel and Lemire.
  // 0 if that is not a normal number, or if the number may lie halfway between two.
  [[gnu::always_inline]] uint64_t nearestFloat(uint64_t digits, int64_t exponent) const {
    if (exponent < WidePowers::kLeast || exponent > WidePowers::kMost) return 0;
    const int zeros = __builtin_clzll(digits);
    // Less than 2 below the true product.
    const Uint128 product = upperProduct(powers[exponent], digits << zeros);
    const uint64_t upper = product >> 64;
    const int spare = 10 + (upper >> 63);
    const uint64_t halves = upper >> (spare - 1);
    const Uint128 raised = product + 1;
    const uint64_t rest = static_cast<uint64_t>(raised >> 64) << (64 - spare);
    if (static_cast<uint64_t>(raised) <= 1 && rest == uint64_t{1} << 63) return 0;
    const int64_t biased = binaryExponentOfPower(exponent) + 1 - zeros + spare + 52 + 1023;
    if (biased < 1 || biased > 2046) return 0;
    // The leading bit of the significand, and a carry from rounding it, add to the exponent.
    return ((biased - 1) << 52) + (halves + 1) / 2;
  }
};

}  // namespace damn
