#include "spmv/product.h"

#include "support/pool.h"

namespace damn::spmv {
namespace {

Mode modeOf(Symmetry symmetry, bool transposed) {
  if (symmetry != Symmetry::general) return Mode::both;
  return transposed ? Mode::scatter : Mode::gather;
}

Operands operandsOf(Symmetry symmetry, const Request& request) {
  const Factor direct{request.alpha, request.conjugate ? -1.0 : 1.0};
  const Factor mirrored{symmetry == Symmetry::skew ? -direct.scale : direct.scale,
                        symmetry == Symmetry::hermitian ? -direct.imaginarySign : direct.imaginarySign};
  return {request.x, request.y, direct, mirrored, request.vectors};
}

// With β = 0, y is not read: it may hold NaN.
void scale(double* first, double* last, double beta) {
  if (beta == 0) return std::fill(first, last, 0.0);
  if (beta != 1) std::for_each(first, last, [beta](double& value) { value *= beta; });
}

}  // namespace

Product::Product(const Matrix& matrix, bool transposed)
    : matrix_(matrix),
      mode_(modeOf(matrix.symmetry, transposed)),
      length_(transposed ? matrix.columnCount : matrix.rowCount),
      workBefore_(matrix.tileCount() + 1) {
  for (int64_t tile = 0; tile < matrix.tileCount(); tile++) {
    int64_t work = 2 * matrix.rowsOf(tile).size();
    for (const auto& part : matrix.parts) work += part->tiles[tile].items.size() * part->valuesPerItem;
    workBefore_[tile + 1] = workBefore_[tile] + work;
  }
}

Product::Window* Product::Share::windowFor(Range written) {
  if (written.start < owned.start) return &windows[0];
  return written.stop > owned.stop ? &windows[1] : nullptr;
}

Range Product::writtenBy(const Part& part, int64_t tile) const {
  if (mode_ == Mode::gather) return matrix_.rowsOf(tile);
  return mode_ == Mode::scatter ? part.tiles[tile].columns : part.tiles[tile].columns.joined(matrix_.rowsOf(tile));
}

// Shares of equal work, whose windows have a range but no memory yet.
std::vector<Product::Share> Product::divide(int threads) const {
  std::vector<Share> shares(threads);
  int64_t tile = 0, element = 0;
  for (int index = 0; index < threads; index++) {
    Share& share = shares[index];
    const int64_t work = workBefore_.back() * (index + 1) / threads;
    share.tiles = {tile, std::lower_bound(workBefore_.begin(), workBefore_.end(), work) - workBefore_.begin()};
    const bool isLast = share.tiles.stop == matrix_.tileCount();
    share.owned = {element, isLast ? length_ : share.tiles.stop * kTileRows * length_ / matrix_.rowCount};
    element = share.owned.stop;
    for (; tile < share.tiles.stop; tile++) {
      for (const auto& part : matrix_.parts) {
        if (part->tiles[tile].items.empty()) continue;
        const Range written = writtenBy(*part, tile);
        if (Window* window = share.windowFor(written)) window->range = window->range.joined(written);
      }
    }
  }
  return shares;
}

// Without a band, every window is as long as y. Then threads are dropped until the windows cost less than the product.
void Product::plan(int threads, int64_t vectors) {
  plannedThreads_ = 0;
  lanes_ = vectors * matrix_.numbersPerElement();
  kernels_.clear();
  for (const auto& part : matrix_.parts) {
    kernels_.push_back(vectors == 1 ? part->kernel(matrix_, mode_) : segmentKernel(matrix_, mode_));
  }
  const auto windowElements = [](const std::vector<Share>& shares) {
    int64_t elements = 0;
    for (const Share& share : shares) elements += share.windows[0].range.size() + share.windows[1].range.size();
    return elements;
  };
  std::vector<Share> shares = divide(std::clamp<int64_t>(matrix_.tileCount(), 1, threads));
  while (windowElements(shares) > workBefore_.back() / 2) shares = divide(shares.size() * 3 / 4);
  Range spilled;
  for (Share& share : shares) {
    for (Window& window : share.windows) {
      window.values.resize(window.range.size() * lanes_);
      spilled = spilled.joined(window.range);
    }
  }
  shares_ = std::move(shares);
  spilled_ = spilled;
  plannedThreads_ = threads;
}

void Product::multiplyShare(Share& share, const Request& request) const {
  Operands operands = operandsOf(matrix_.symmetry, request);
  for (Window& window : share.windows) std::fill(window.values.begin(), window.values.end(), 0.0);
  // y is scaled just ahead of the kernels, so that it passes through the cache once.
  int64_t scaled = share.owned.start;
  const auto scaleUpTo = [&](int64_t stop) {
    if (stop > scaled) scale(request.y + scaled * lanes_, request.y + stop * lanes_, request.beta);
    scaled = std::max(scaled, stop);
  };
  for (int64_t tile = share.tiles.start; tile < share.tiles.stop; tile++) {
    for (size_t index = 0; index < kernels_.size(); index++) {
      const Part& part = *matrix_.parts[index];
      if (part.tiles[tile].items.empty()) continue;
      const Range written = writtenBy(part, tile);
      Window* window = share.windowFor(written);
      if (!window) scaleUpTo(written.stop);
      operands.y = window ? window->values.data() - window->range.start * lanes_ : request.y;
      kernels_[index](matrix_, part, tile, operands);
    }
  }
  scaleUpTo(share.owned.stop);
}

void Product::addWindows(Range range, double* y) const {
  for (const Share& share : shares_) {
    for (const Window& window : share.windows) {
      const auto [start, stop] = window.range.within(range);
      const int64_t origin = window.range.start * lanes_;
      for (int64_t index = start * lanes_; index < stop * lanes_; index++) y[index] += window.values[index - origin];
    }
  }
}

void Product::run(const Request& request) {
  if (request.threads != plannedThreads_ || request.vectors * matrix_.numbersPerElement() != lanes_)
    plan(request.threads, request.vectors);
  const int threads = shares_.size();
  runParallel(threads, [&](int index) { multiplyShare(shares_[index], request); });
  if (!spilled_.empty())
    runParallel(threads, [&](int index) { addWindows(spilled_.piece(index, threads), request.y); });
}

}  // namespace damn::spmv
