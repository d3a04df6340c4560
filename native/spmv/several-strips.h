// da-bsr and da-run with several vectors. Only several-kernels.h includes this file.

// One panel of one strip. `x` and `y` point to the panel in the strip's first row.
template <Mode mode, int size, int lanes>
[[gnu::always_inline]] inline void multiplyBlockStrip(const StripPart& part, Range items, const double* values,
                                                      const double* x, double* y, const Operands& operands) {
  using Panel = Simd<lanes>;
  const int64_t width = operands.width;
  Panel sums[size], mirrored[size];
#pragma GCC unroll 6
  for (int row = 0; row < size; row++) {
    sums[row] = mirrored[row] = Panel::broadcast(0);
    if (mode != Mode::gather) mirrored[row] = Panel::load(x + row * width) * Panel::broadcast(operands.scatter.scale);
  }
  for (int64_t item = items.start; item < items.stop; item++) {
    const double* block = values + (item - items.start) * size * size;
    const int64_t shift = part.offset(item) * size * width;
    // A block on the diagonal is stored whole, so it has no mirror image.
    const bool scatters = mode == Mode::scatter || (mode == Mode::both && shift != 0);
    for (size_t line = 0; line < sizeof(double) * size * size; line += 64)
      prefetch<Cache::outer>(block, kValueBytesAhead + line);
    for (int column = 0; column < size; column++) {
      const int64_t at = shift + column * width;
      Panel source = Panel::broadcast(0), target = Panel::broadcast(0);
      if (mode != Mode::scatter) source = Panel::load(x + at);
      if (mode != Mode::gather) target = Panel::load(y + at);
#pragma GCC unroll 6
      for (int row = 0; row < size; row++) {
        const Panel value = Panel::broadcast(block[row * size + column]);
        if (mode != Mode::scatter) sums[row].addProduct(value, source);
        if (mode != Mode::gather) target.addProduct(value, mirrored[row]);
      }
      if (scatters) target.store(y + at);
    }
  }
  if (mode == Mode::scatter) return;
#pragma GCC unroll 6
  for (int row = 0; row < size; row++)
    addProductTo(y + row * width, sums[row], Panel::broadcast(operands.gather.scale));
}

// The same for runs, of which it takes `kRows` rows at a time.
template <Mode mode, int lanes>
[[gnu::always_inline]] inline void multiplyRunStrip(const StripPart& part, Range items, const double* values,
                                                    const double* x, double* y, const Operands& operands) {
  using Panel = Simd<lanes>;
  constexpr int kRows = 4;
  const int64_t width = operands.width;
  for (int first = 0; first < kRunLength; first += kRows, x += kRows * width, y += kRows * width) {
    Panel sums[kRows], mirrored[kRows];
#pragma GCC unroll 4
    for (int row = 0; row < kRows; row++) {
      sums[row] = mirrored[row] = Panel::broadcast(0);
      if (mode != Mode::gather) mirrored[row] = Panel::load(x + row * width) * Panel::broadcast(operands.scatter.scale);
    }
    for (int64_t item = items.start; item < items.stop; item++) {
      const double* run = values + (item - items.start) * kRunLength + first;
      const int64_t shift = part.offset(item) * width;
      const bool scatters = mode == Mode::scatter || (mode == Mode::both && shift != 0);
      prefetch<Cache::outer>(run, kValueBytesAhead);
#pragma GCC unroll 4
      for (int row = 0; row < kRows; row++) {
        const Panel value = Panel::broadcast(run[row]);
        if (mode != Mode::scatter) sums[row].addProduct(value, Panel::load(x + shift + row * width));
        if (scatters) addProductTo(y + shift + row * width, value, mirrored[row]);
      }
    }
    if (mode == Mode::scatter) continue;
#pragma GCC unroll 4
    for (int row = 0; row < kRows; row++)
      addProductTo(y + row * width, sums[row], Panel::broadcast(operands.gather.scale));
  }
}

// The height tells runs from blocks.
template <Mode mode, int height>
void multiplyStrips(const Matrix& matrix, const Part& base, int64_t tile, const Operands& operands) {
  const auto& part = static_cast<const StripPart&>(base);
  Lookahead lookahead(matrix, part, tile, mode, operands);
  Float64Values allValues(matrix, part.values, part.tiles[tile].items.stop * part.valuesPerItem, operands);
  const Range strips = part.stripsOf(matrix, tile);
  for (int64_t strip = strips.start; strip < strips.stop; strip++) {
    const Range items{part.pointer(strip), part.pointer(strip + 1)};
    lookahead.passRows(height);
    if (items.empty()) continue;
    const double* values = allValues.of({items.start * part.valuesPerItem, items.stop * part.valuesPerItem});
    const auto multiplyPanels = [&](auto lanes, Range numbers) __attribute__((always_inline)) {
      for (int64_t first = numbers.start; first < numbers.stop; first += lanes) {
        const int64_t at = strip * height * operands.width + first;
        if constexpr (height == kRunLength) {
          multiplyRunStrip<mode, lanes>(part, items, values, operands.x + at, operands.y + at, operands);
        } else {
          multiplyBlockStrip<mode, height, lanes>(part, items, values, operands.x + at, operands.y + at, operands);
        }
      }
    };
    // Wider panels would not leave the sums in registers.
    if constexpr (height == kRunLength || height <= 3) {
      forEachPanelSize<8, 4, 2, 1>({0, operands.width}, multiplyPanels);
    } else {
      forEachPanelSize<4, 1>({0, operands.width}, multiplyPanels);
    }
  }
}

template <Mode mode>
Kernel kernelOfHeight(int height) {
  if (height == kRunLength) return multiplyStrips<mode, kRunLength>;
  const Kernel bySize[] = {multiplyStrips<mode, 2>, multiplyStrips<mode, 3>, multiplyStrips<mode, 4>,
                           multiplyStrips<mode, 5>, multiplyStrips<mode, 6>};
  return bySize[height - 2];
}

inline Kernel blocksOrRunsKernel(const StripPart& part, Mode mode) {
  return withMode(mode, [&](auto constant) { return kernelOfHeight<decltype(constant)::value>(part.height); });
}
