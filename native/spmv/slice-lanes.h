// Four offsets, addresses or numbers: one for each row of a slice. Only slice-kernels.h includes this file.

// Four doubles in scalar registers, with the operations of `Four`.
struct FourScalars {
  double lanes[kSliceRows];

  static FourScalars of(double a, double b, double c, double d) { return {{a, b, c, d}}; }
  static FourScalars load(const double* values) { return of(values[0], values[1], values[2], values[3]); }

  FourScalars operator+(const FourScalars& other) const {
    return of(lanes[0] + other[0], lanes[1] + other[1], lanes[2] + other[2], lanes[3] + other[3]);
  }
  FourScalars operator*(const FourScalars& other) const {
    return of(lanes[0] * other[0], lanes[1] * other[1], lanes[2] * other[2], lanes[3] * other[3]);
  }
  double operator[](int lane) const { return lanes[lane]; }
};

// Loads are what limits the kernels, so four offsets are loaded together and shifted apart.
template <class Offset>
class FourOffsets {
 public:
  explicit FourOffsets(const Offset* offsets) { std::memcpy(words_, offsets, sizeof words_); }

  int64_t operator[](int lane) const {
    return static_cast<Offset>(words_[lane / kPerWord] >> (lane % kPerWord * kBits));
  }
  bool allZero() const { return (words_[0] | words_[kWords - 1]) == 0; }

 private:
  static constexpr int kBits = 8 * sizeof(Offset);
  static constexpr int kWords = kBits == 32 ? 2 : 1;
  static constexpr int kPerWord = kSliceRows / kWords;
  std::conditional_t<kBits == 8, int32_t, int64_t> words_[kWords];
};

constexpr int kZeroOffsets[kSliceRows] = {};

// The elements of x or y from which four offsets count.
template <class Number>
class FourOrigins {
 public:
  FourOrigins(Number* vector, const uint8_t* rows)
      : a_(vector + rows[0]), b_(vector + rows[1]), c_(vector + rows[2]), d_(vector + rows[3]) {
    // This hides the sums from the compiler, which would otherwise add the row to every offset.
    asm("" : "+r"(a_), "+r"(b_), "+r"(c_), "+r"(d_));
  }
  explicit FourOrigins(Number* origin) : a_(origin), b_(origin), c_(origin), d_(origin) {}

  template <class Numbers, class Offsets>
  Numbers read(const Offsets& at) const {
    return Numbers::of(a_[at[0]], b_[at[1]], c_[at[2]], d_[at[3]]);
  }

  // One lane after another, since two may have the same column.
  template <class Numbers, class Offsets>
  void add(const Offsets& at, const Numbers& terms) const {
    a_[at[0]] += terms[0];
    b_[at[1]] += terms[1];
    c_[at[2]] += terms[2];
    d_[at[3]] += terms[3];
  }

 private:
  Number *a_, *b_, *c_, *d_;
};

// The term if the offset is negative, and else 0. A branch would often be mispredicted, and a factor 0 would keep NaN.
inline double ifBelowDiagonal(int64_t offset, double term) {
  int64_t bits;
  std::memcpy(&bits, &term, sizeof bits);
  bits &= offset >> 63;
  std::memcpy(&term, &bits, sizeof bits);
  return term;
}
