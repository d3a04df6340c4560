// Decimals as the float64 nearest to them. The twin is src/read/packed/decimal.ts.
#pragma once

#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "convert/text-decimal.h"
#include "pack/format.h"

namespace damn::pack {

// Up to here, powers of ten are exact.
constexpr int kExactPowers = 22;
inline constexpr double kPowersOfTen[kExactPowers + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

[[gnu::noinline]] inline double fromFarDecimal(int64_t digits, int exponent) {
  if (digits == 0) return 0;
  if (const uint64_t bits = nearestFloat(digits, exponent, WidePowers::get())) return bitCast<double>(bits);
  // The text has no decimal point, so the locale does not matter.
  char text[40];
  std::snprintf(text, sizeof text, "%" PRId64 "e%d", digits, exponent);
  return std::strtod(text, nullptr);
}

// The float64 nearest to digits × 10^exponent, for digits below 2^53.
inline double fromDecimal(int64_t digits, int exponent) {
  if (std::abs(exponent) > kExactPowers) return fromFarDecimal(digits, exponent);
  // One operation on two exact numbers rounds correctly.
  return exponent < 0 ? digits / kPowersOfTen[-exponent] : digits * kPowersOfTen[exponent];
}

}  // namespace damn::pack
