// Prints numbers exactly as JavaScript does. Every function returns the end of its text, and may write up to
// kOverrun bytes past that.
#pragma once

#include <cstdint>
#include <cstring>

#include "convert/text-powers.h"

namespace damn {

constexpr size_t kOverrun = 32;
constexpr uint64_t kEightZeros = 0x3030303030303030;

// The eight digits of a number below 10^8, a byte each and the first in the lowest: split into fours, pairs and ones.
inline uint64_t digitLanes(uint64_t number) {
  const uint64_t fours = number / 10000 | (number % 10000) << 32;
  const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
  const uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
  const uint64_t tens = (pairs * 103 >> 10) & 0x000f000f000f000f;
  return tens | (pairs - 10 * tens) << 8;
}

inline void putLanes(char* at, uint64_t lanes) {
  lanes |= kEightZeros;
  std::memcpy(at, &lanes, 8);
}

// For a number below 10^8.
inline char* printShort(char* at, uint64_t number) {
  const uint64_t lanes = digitLanes(number);
  const int zeros = __builtin_ctzll(lanes | uint64_t{1} << 56) / 8;
  putLanes(at, lanes >> 8 * zeros);
  return at + 8 - zeros;
}

inline char* printWhole(char* at, uint64_t number) {
  if (number < kWholePowers[8]) return printShort(at, number);
  at = printWhole(at, number / kWholePowers[8]);
  putLanes(at, digitLanes(number % kWholePowers[8]));
  return at + 8;
}

inline char* printSign(char* at, uint64_t bits) {
  *at = '-';
  return at + (bits >> 63);
}

inline char* printInteger(char* at, uint64_t bits) {
  return printWhole(printSign(at, bits), bits >> 63 ? -bits : bits);
}

class RealPrinter {
 public:
  char* print(char* at, uint64_t bits) const {
    at = printSign(at, bits);
    const uint64_t fraction = bits & (kLeadingBit - 1);
    const int biased = bits >> 52 & 0x7ff;
    if (biased == 0x7ff) {
      std::memcpy(at, fraction == 0 ? "inf" : "nan", 4);
      return at + 3;
    }
    if (bits << 1 == 0) return printShort(at, 0);
    return layOut(at, shortestDecimal(fraction, biased));
  }

 private:
  static constexpr uint64_t kLeadingBit = uint64_t{1} << 52;
  static constexpr int kMostDigits = 17;
  const WidePowers& powers = WidePowers::get();

  // digits × 10^exponent
  struct Decimal {
    uint64_t digits;
    int exponent;
  };

  // Giulietti's Schubfach: scale the interval of numbers that round to this float64 so that it holds at least one
  // integer and at most one multiple of ten. The multiple wins, and else the integer nearest to the float64.
  Decimal shortestDecimal(uint64_t fraction, int biased) const {
    const uint64_t significand = biased == 0 ? fraction : fraction | kLeadingBit;
    const int binary = (biased == 0 ? 1 : biased) - 1075;
    // Below a power of two, the neighbour is half as far away.
    const bool lopsided = fraction == 0 && biased > 1;
    // floor(log10(the width of the interval))
    const int exponent = (binary * 1262611 - (lopsided ? 524031 : 0)) >> 22;
    const Uint128 scale = powers[-exponent] + (exponent > 0 || -exponent > WidePowers::kMostExact);
    const int shift = binary + binaryExponentOfPower(-exponent) + 1;
    // In quarters. The lowest bit is set if the result is inexact, which keeps comparisons with even numbers right.
    const auto scaled = [&](uint64_t quarters) -> uint64_t {
      const Uint128 product = upperProduct(scale, quarters << shift);
      return static_cast<uint64_t>(product >> 64) | (static_cast<uint64_t>(product) > 1);
    };
    // Ties round to even, so the ends of the interval belong to an even significand only.
    const uint64_t lowest = scaled(4 * significand - 2 + lopsided) + significand % 2;
    const uint64_t highest = scaled(4 * significand + 2) - significand % 2;
    const uint64_t value = scaled(4 * significand);

    const uint64_t below = value / 4;
    const bool nearerAbove = value + below % 2 > 4 * below + 2;
    const bool takeAbove = (4 * below < lowest) | (nearerAbove & (4 * below + 4 <= highest));
    const uint64_t multiple = highest / 40 * 10;
    return {4 * multiple >= lowest ? multiple : below + takeAbove, exponent};
  }

  static char* layOut(char* at, Decimal number) {
    // Only a subnormal number can have fewer than 16 digits here.
    while (number.digits < kWholePowers[kMostDigits - 2]) number = {10 * number.digits, number.exponent - 1};
    const bool isShort = number.digits < kWholePowers[kMostDigits - 1];
    const uint64_t digits = number.digits * (isShort ? 10 : 1);
    // How many digits stand before the decimal point.
    const int point = kMostDigits + number.exponent - isShort;

    const char first = '0' + digits / kWholePowers[16];
    const uint64_t middle = digitLanes(digits / kWholePowers[8] % kWholePowers[8]);
    const uint64_t last = digitLanes(digits % kWholePowers[8]);
    const int count = last != 0 ? 17 - __builtin_clzll(last) / 8 : middle != 0 ? 9 - __builtin_clzll(middle) / 8 : 1;
    const auto putDigits = [&](char* firstAt, char* restAt) {
      *firstAt = first;
      putLanes(restAt, middle);
      putLanes(restAt + 8, last);
    };

    if (point > 21 || point < -5) {
      putDigits(at, at + 2);
      at[1] = '.';
      at += count + (count > 1);
      std::memcpy(at, point > 0 ? "e+" : "e-", 2);
      return printShort(at + 2, point > 0 ? point - 1 : 1 - point);
    }
    if (point <= 0) {
      std::memcpy(at, "0.000000", 8);
      at += 2 - point;
      putDigits(at, at + 1);
      return at + count;
    }
    putDigits(at, at + 1);
    if (point >= count) {
      putLanes(at + kMostDigits, 0);
      return at + point;
    }
    const Uint128 decimals = (Uint128{last} << 64 | middle) >> 8 * (point - 1);
    at[point] = '.';
    putLanes(at + point + 1, decimals);
    putLanes(at + point + 9, decimals >> 64);
    return at + count + 1;
  }
};

}  // namespace damn
