// What the functions for Python share. Python calls them through ctypes, which releases the GIL and needs no headers.
// python/src/damn_matrix/_native.py repeats these structures and the signatures.
#pragma once

#include <cstdint>
#include <cstdio>
#include <new>

#include "support/error.h"

#define DAMN_PYTHON_EXPORT extern "C" __attribute__((visibility("default")))

namespace damn::python {

struct Buffer {
  void* data;
  int64_t size;  // In bytes.
};

// A key of a part in the header: an array if `isArray`, else a number.
struct PartKey {
  const char* name;
  int64_t isArray;
  int64_t number;
  Buffer array;
};

struct Part {
  const char* layout;
  const PartKey* keys;
  int64_t keyCount;
};

struct Matrix {
  int64_t rows, columns, entries;
  const char* symmetry;
  const char* scalarType;
  const Part* parts;
  int64_t partCount;
  Buffer permutation;
};

// Runs `work`. Returns null, or "CODE message" for what it threw; that text lasts until the thread's next failure.
template <class Work>
const char* reportingFailure(Work work) {
  static thread_local char text[512];
  try {
    work();
    return nullptr;
  } catch (const Error& error) {
    std::snprintf(text, sizeof text, "%s %s", error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return "OUT_OF_MEMORY the native code ran out of memory";
  } catch (const std::exception& error) {
    std::snprintf(text, sizeof text, "INTERNAL %s", error.what());
  }
  return text;
}

}  // namespace damn::python
