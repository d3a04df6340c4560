// Parallel tasks that may throw.
#pragma once

#include <exception>
#include <vector>

#include "support/pool.h"

namespace damn {

// Like `runParallel`. When all tasks have ended, it throws what the first of them threw.
template <class Task>
void runAndRethrow(int count, Task task) {
  std::vector<std::exception_ptr> failures(count);
  runParallel(count, [&](int index) {
    try {
      task(index);
    } catch (...) {
      failures[index] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace damn
