#include "pool.h"

#include <thread>
#include <vector>

namespace damn {

void runParallel(int count, const std::function<void(int)>& task) {
  std::vector<std::thread> threads;
  for (int index = 1; index < count; index++) threads.emplace_back(task, index);
  if (count > 0) task(0);
  for (std::thread& thread : threads) thread.join();
}

}  // namespace damn
