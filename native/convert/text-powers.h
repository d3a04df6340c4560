// Powers of ten for converting between decimal and binary. The addon has its own conversions because not every C++17
// library has std::from_chars and std::to_chars for floating point.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace damn {

using Uint128 = unsigned __int128;

inline constexpr std::array<uint64_t, 20> kWholePowers = [] {
  std::array<uint64_t, 20> powers{1};
  for (size_t exponent = 1; exponent < powers.size(); exponent++) powers[exponent] = 10 * powers[exponent - 1];
  return powers;
}();

// floor(log2(10^exponent)), for exponents in the range of WidePowers.
inline int binaryExponentOfPower(int exponent) { return (exponent * 1741647) >> 19; }

// The upper 128 bits of a product of 192.
inline Uint128 upperProduct(Uint128 wide, uint64_t narrow) {
  return (wide >> 64) * narrow + ((Uint128{static_cast<uint64_t>(wide)} * narrow) >> 64);
}

// The leading 128 bits of each power of ten that a float64 can need, rounded down.
class WidePowers {
 public:
  static constexpr int kLeast = -326;
  static constexpr int kMost = 324;
  // From 10^0 up to this power, no bit is lost.
  static constexpr int kMostExact = 55;

  static const WidePowers& get() {
    static const WidePowers powers;
    return powers;
  }

  Uint128 operator[](int exponent) const { return table[exponent - kLeast]; }

 private:
  // A long number, least significant word first.
  using Words = std::vector<uint64_t>;
  std::array<Uint128, kMost - kLeast + 1> table;

  WidePowers() {
    // Both runs start from 2^1344, so that even after the last division over 128 bits are left.
    Words rising(22);
    rising.back() = 1;
    Words falling = rising;
    for (int exponent = 0; exponent <= kMost; exponent++, multiplyByTen(rising)) {
      table[exponent - kLeast] = leadingBits(rising);
    }
    for (int exponent = 0; exponent >= kLeast; exponent--, divideByTen(falling)) {
      table[exponent - kLeast] = leadingBits(falling);
    }
  }

  static void multiplyByTen(Words& number) {
    Uint128 carry = 0;
    for (uint64_t& word : number) {
      carry += Uint128{word} * 10;
      word = static_cast<uint64_t>(carry);
      carry >>= 64;
    }
    if (carry != 0) number.push_back(static_cast<uint64_t>(carry));
  }

  static void divideByTen(Words& number) {
    Uint128 rest = 0;
    for (auto word = number.rbegin(); word != number.rend(); ++word) {
      rest = rest << 64 | *word;
      *word = static_cast<uint64_t>(rest / 10);
      rest %= 10;
    }
    if (number.back() == 0) number.pop_back();
  }

  static Uint128 leadingBits(const Words& number) {
    const auto top = number.rbegin();
    const int zeros = __builtin_clzll(top[0]);
    return (Uint128{top[0]} << 64 | top[1]) << zeros | Uint128{top[2]} >> (64 - zeros);
  }
};

}  // namespace damn
