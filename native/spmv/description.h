// What a binding tells the library about a matrix. The names are those of the header in spec/FORMAT.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace damn::spmv {

struct Bytes {
  const void* data = nullptr;
  size_t size = 0;
};

// A binding needs no knowledge of layouts. It passes each key of the header's part whose value is a whole number in
// `numbers`, and each whose value names a section in `arrays`. Keys that the layout does not use are ignored.
//
// Beside the layouts of the format there are two for CSR arrays in memory. Both take the numbers count, pointerWidth
// and indexWidth, and the arrays pointers, columns (rising within each row) and values:
//   "csr"        Any symmetry. The library derives the offsets of da-csr, and keeps only `values` in use.
//   "plain-csr"  General, with 32-bit columns that the kernels read as they are. Benchmarks compare with it.
struct PartDescription {
  std::string layout;
  std::map<std::string, int64_t> numbers;
  std::map<std::string, Bytes> arrays;
};

struct Description {
  int64_t rows = 0, columns = 0;
  int64_t entries = -1;  // Only guides the number of threads. If negative, it is estimated from the parts.
  std::string symmetry = "general";
  std::string scalarType = "float64";
  std::vector<PartDescription> parts;

  // The uint32 numbers of the permutation's section, or no bytes if the stored order is the original one.
  Bytes permutation;

  // Set this if someone could write to the arrays later. The library then checks and uses copies of the indices, so
  // that a change can give wrong numbers, but never an access out of bounds.
  bool copyIndices = false;
};

}  // namespace damn::spmv
