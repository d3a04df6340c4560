// Two passes over the source. In the first, each thread counts what its share adds to each row, which tells every
// thread where its entries go in the second. Entries arrive in stored order, so only a permutation leaves rows
// unsorted.
#include "convert/read/csr.h"

#include <numeric>
#include <utility>

#include "convert/huge-pages.h"
#include "convert/read/mirror.h"
#include "convert/sort-row.h"

namespace damn {
namespace {

// The stored rows that become the requested ones.
Range storedRowsOf(const CsrRequest& request) {
  const auto [order, length] = request.rowOrder;
  if (length == 0) return request.rows;
  const auto isWanted = [&](int32_t row) { return row >= request.rows.start && row < request.rows.stop; };
  Range rows{std::find_if(order, order + length, isWanted) - order, static_cast<int64_t>(length)};
  while (!rows.empty() && !isWanted(order[rows.stop - 1])) rows.stop--;
  return rows;
}

// Those, and the rows below them that hold their mirror images.
Range rowsToRead(const EntryRules& rules, const CsrRequest& request) {
  const MatrixKind& matrix = rules.matrix;
  const auto& [start, stop] = request.rows;
  checkArgument(start >= 0 && start <= stop && stop <= matrix.rowCount, "the rows are not within the matrix");
  checkArgument(request.rowOrder.size + request.columnOrder.size == 0 ||
                    (int64_t(request.rowOrder.size) == matrix.rowCount &&
                     int64_t(request.columnOrder.size) == matrix.columnCount),
                "the order does not suit the shape");
  const Range rows = storedRowsOf(request);
  return {rows.start, std::min(matrix.rowCount, rows.stop + (rules.isTriangle() ? rules.bandwidth : 0))};
}

// A number for each stored row that a share adds to: first how many entries it adds, and then where the next one goes.
struct Window {
  // The place of a row that was not requested. It stays negative however often it advances.
  static constexpr int64_t kNowhere = INT64_MIN;

  Range rows;
  Buffer<int64_t> buffer;
  int64_t* numbers = nullptr;

  // All rows outside the window have one number in common.
  int64_t& operator[](int64_t row) { return numbers[std::min<uint64_t>(row - rows.start, rows.size())]; }
};

class CsrBuilder {
 public:
  CsrBuilder(const RowSource& source, const EntryRules& rules, const CsrRequest& request)
      : source_(source),
        rules_(rules),
        request_(request),
        isPermuted_(request.rowOrder.size > 0),
        valueType_(csrValueType(rules.matrix.scalar, request.widestValues)),
        valueBytes_(rules.matrix.valueBytes == 0 ? 0 : bytesOf(valueType_)),
        windows_(source.shares().size()) {}

  void build() {
    const Range wanted = storedRowsOf(request_);
    source_.forEachShare([&](int share) { count(share, wanted); });
    findPointers();
    allocate();
    const Tally total = source_.sumOverShares(
        [&](int share) { return withValueSize(valueBytes_, [&](auto type) { return fill<decltype(type)>(share); }); });
    if (rowsToRead(rules_, request_).size() == rules_.matrix.rowCount) rules_.checkTotals(total);
    source_.forEachShare([&](int share) { finish(request_.rows.piece(share, windows_.size())); });
  }

 private:
  // Where a stored row is among the requested ones. It is past them if it was not requested.
  uint64_t targetOf(int64_t row) const { return (isPermuted_ ? request_.rowOrder[row] : row) - request_.rows.start; }

  void count(int share, Range wanted) {
    const bool isTriangle = rules_.isTriangle();
    const Range own = source_.shares()[share];
    Window& window = windows_[share];
    window.rows = Range{own.start - (isTriangle ? rules_.bandwidth : 0), own.stop}.within(wanted);
    if (window.rows.empty()) window.rows = {};
    window.numbers = window.buffer.take(window.rows.size() + 1);
    std::fill_n(window.numbers, window.rows.size() + 1, 0);
    source_.read(share, isTriangle ? Want::columns : Want::lengths, [&](const Rows& rows) {
      for (const Row row : rows.list) {
        window[row.index] += row.size();
        if (!isTriangle) continue;
        for (size_t k = row.start; k < row.stop; k++) window[rows.columns[k]] += rows.columns[k] != row.index;
      }
    });
  }

  // Leaves in each window how many entries the shares before it add to the row.
  void findPointers() {
    const size_t length = request_.rows.size();
    pointers_ = pointerBuffer_.take(length + 1);
    std::fill_n(pointers_, length + 1, 0);
    for (Window& window : windows_) {
      for (int64_t row = window.rows.start; row < window.rows.stop; row++) {
        const uint64_t target = targetOf(row);
        if (target < length) pointers_[target + 1] += std::exchange(window[row], pointers_[target + 1]);
      }
    }
    std::partial_sum(pointers_, pointers_ + length + 1, pointers_);
    entries_ = pointers_[length];
  }

  void allocate() {
    arrays_ = request_.allocate(entries_);
    checkArgument(arrays_.pointers64 != nullptr || entries_ <= INT32_MAX,
                  "there are too many entries for 32-bit pointers");
    const size_t length = request_.rows.size() + 1;
    if (arrays_.pointers64 != nullptr) std::copy_n(pointers_, length, arrays_.pointers64);
    if (arrays_.pointers32 != nullptr) std::copy_n(pointers_, length, arrays_.pointers32);
    adviseHugePages(arrays_.columns, entries_ * sizeof *arrays_.columns);
    if (arrays_.values != nullptr) adviseHugePages(arrays_.values, entries_ * bytesOf(valueType_));
  }

  template <class Value>
  Tally fill(int share) {
    Window& window = windows_[share];
    for (int64_t row = window.rows.start; row < window.rows.stop; row++) {
      const uint64_t target = targetOf(row);
      window[row] = target < uint64_t(request_.rows.size()) ? window[row] + pointers_[target] : Window::kNowhere;
    }
    window[window.rows.stop] = Window::kNowhere;

    Tally tally;
    ValueConverter converter(source_.valueType(), valueType_);
    source_.read(share, Want::values, [&](const Rows& rows) {
      tally.add(rules_.check(rows, source_.valueType()));
      const Value* const values = static_cast<const Value*>(converter.convert(rows.values, rows.entries()));
      if (rules_.isTriangle()) return placeTriangle(rows, values, window);
      placeRows(rows, values, window);
    });
    return tally;
  }

  // Takes the places for `count` entries of a row. The bound also holds if the bytes changed between the passes.
  bool claim(int64_t& next, size_t count, int64_t& first) const {
    first = next;
    next += count;
    return first >= 0 && next <= entries_;
  }

  template <class Value>
  void copyEntries(const Rows& rows, const Value* values, size_t start, size_t stop, int64_t to) const {
    int32_t* const columns = arrays_.columns + to;
    if (!isPermuted_) std::copy(rows.columns + start, rows.columns + stop, columns);
    for (size_t k = start; isPermuted_ && k < stop; k++) columns[k - start] = request_.columnOrder[rows.columns[k]];
    if constexpr (!std::is_empty_v<Value>)
      std::copy(values + start, values + stop, static_cast<Value*>(arrays_.values) + to);
  }

  // A permuted row goes to a place that is not in the cache.
  template <class Value>
  void prefetch(const Rows& rows, size_t index, Window& window) const {
    constexpr size_t kRowsAhead = 8, kLine = 64, kMostEntries = 64;
    if (!isPermuted_ || index + kRowsAhead >= rows.list.size()) return;
    const Row row = rows.list[index + kRowsAhead];
    const int64_t start = window[row.index];
    if (start < 0) return;
    const int64_t stop =
        std::min<int64_t>(entries_, start + std::min(kMostEntries, row.size() * (1 + rules_.isTriangle())));
    for (int64_t k = start; k < stop; k += kLine / sizeof(int32_t)) __builtin_prefetch(arrays_.columns + k, 1);
    if constexpr (!std::is_empty_v<Value>) {
      for (int64_t k = start; k < stop; k += kLine / sizeof(Value))
        __builtin_prefetch(static_cast<Value*>(arrays_.values) + k, 1);
    }
  }

  // Rows that adjoin in the piece and in the result are copied at once.
  template <class Value>
  void placeRows(const Rows& rows, const Value* values, Window& window) const {
    size_t start = 0, stop = 0;
    int64_t to = 0;
    for (size_t index = 0; index < rows.list.size(); index++) {
      const Row row = rows.list[index];
      prefetch<Value>(rows, index, window);
      int64_t first;
      if (!claim(window[row.index], row.size(), first)) continue;
      if (row.start != stop || first != to + int64_t(stop - start)) {
        copyEntries(rows, values, start, stop, to);
        start = row.start, to = first;
      }
      stop = row.stop;
    }
    copyEntries(rows, values, start, stop, to);
  }

  template <class Value>
  void placeTriangle(const Rows& rows, const Value* values, Window& window) const {
    const Mirror<Value> mirror(rules_.matrix.symmetry, valueType_);
    int32_t* const toColumns = arrays_.columns;
    Value* const toValues = static_cast<Value*>(arrays_.values);
    const uint64_t entries = entries_;
    for (size_t index = 0; index < rows.list.size(); index++) {
      const Row row = rows.list[index];
      prefetch<Value>(rows, index, window);
      int64_t first;
      if (claim(window[row.index], row.size(), first)) copyEntries(rows, values, row.start, row.stop, first);
      const int32_t column = isPermuted_ ? request_.columnOrder[row.index] : row.index;
      const size_t stop = row.stop - (rows.columns[row.stop - 1] == row.index);
      for (size_t k = row.start; k < stop; k++) {
        const uint64_t to = window[rows.columns[k]]++;
        if (to >= entries) continue;
        toColumns[to] = column;
        if constexpr (!std::is_empty_v<Value>) toValues[to] = mirror(values[k]);
      }
    }
  }

  void finish(Range rows) const {
    const int64_t* const pointers = pointers_ + (rows.start - request_.rows.start);
    if (valueBytes_ == 0 && arrays_.values != nullptr) {
      std::fill_n(static_cast<double*>(arrays_.values) + pointers[0], pointers[rows.size()] - pointers[0], 1.0);
    }
    if (!isPermuted_) return;
    withValueSize(valueBytes_, [&](auto type) {
      using Value = decltype(type);
      RowSorter<Value> sorter;
      Buffer<int32_t> columnBuffer;
      Buffer<Value> valueBuffer;
      Value* const toValues = static_cast<Value*>(arrays_.values);
      // The sorter needs a copy, and one of a few rows stays in the first-level cache.
      for (int64_t first = 0, stop = 0; first < rows.size(); first = stop) {
        while (stop < rows.size() && pointers[stop] - pointers[first] < 1024) stop++;
        const size_t base = pointers[first], count = pointers[stop] - base;
        int32_t* const columns = columnBuffer.take(count + sorter.kOverrun);
        Value* const values = valueBuffer.take(count);
        std::fill_n(std::copy_n(arrays_.columns + base, count, columns), sorter.kOverrun, 0);
        if constexpr (!std::is_empty_v<Value>) std::copy_n(toValues + base, count, values);
        for (int64_t row = first; row < stop; row++) {
          const size_t start = pointers[row];
          sorter.sort(columns + (start - base), values + (start - base), pointers[row + 1] - start,
                      arrays_.columns + start, std::is_empty_v<Value> ? nullptr : toValues + start);
        }
      }
    });
  }

  const RowSource& source_;
  const EntryRules& rules_;
  const CsrRequest& request_;
  const bool isPermuted_;
  const Scalar valueType_;
  const size_t valueBytes_;  // Of the values that are moved, so 0 for a pattern.
  std::vector<Window> windows_;
  Buffer<int64_t> pointerBuffer_;
  int64_t* pointers_ = nullptr;
  int64_t entries_ = 0;
  CsrArrays arrays_;
};

// The windows of a triangle overlap by the bandwidth. With too many, they would take more memory than the result.
int threadsFor(const EntryRules& rules, const CsrRequest& request) {
  if (!rules.isTriangle()) return request.threads;
  return std::min<int64_t>(request.threads, 2 + rules.entries / 2 / (rules.bandwidth + 1));
}

}  // namespace

Scalar csrValueType(Scalar stored, bool widestValues) {
  if (stored == Scalar::pattern) return Scalar::float64;
  if (widestValues) return widestOf(stored);
  return stored == Scalar::float8 || stored == Scalar::float16 ? Scalar::float32 : stored;
}

void mappedToCsr(const StoredMatrix& stored, const CsrRequest& request) {
  const EntryRules rules(stored);
  MappedRows source(rules.matrix, stored);
  source.select(rowsToRead(rules, request), threadsFor(rules, request));
  CsrBuilder(source, rules, request).build();
}

void batchesToCsr(const StoredMatrix& stored, const std::vector<Batch>& batches, const CsrRequest& request) {
  const EntryRules rules(stored);
  rowsToRead(rules, request);
  CsrBuilder(BatchRows(rules.matrix, batches, threadsFor(rules, request)), rules, request).build();
}

}  // namespace damn
