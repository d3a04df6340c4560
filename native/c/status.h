// Turns exceptions into the statuses and the message of damn.h.
#pragma once

#include <string>

namespace damn::c {

// Call this in a catch block. It sets the thread's last error, which starts with `subject`, and returns the status.
int reportException(const char* subject) noexcept;

template <class Work>
int guarded(const char* subject, Work work) noexcept {
  try {
    work();
    return 0;
  } catch (...) {
    return reportException(subject);
  }
}

}  // namespace damn::c
