// The failures that a caller of the native library can meet.
#pragma once

#include <stdexcept>
#include <string>

namespace damn {

class Error : public std::runtime_error {
 public:
  // `code` is a string literal that spec/FORMAT.md or src/core/errors.ts defines, such as "INVALID_DATA".
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}

  const char* code() const { return code_; }

 private:
  const char* code_;
};

inline void checkHeader(bool holds, const char* problem) {
  if (!holds) throw Error("INVALID_HEADER", problem);
}

inline void checkData(bool holds, const char* problem) {
  if (!holds) throw Error("INVALID_DATA", problem);
}

inline void checkArgument(bool holds, const char* problem) {
  if (!holds) throw Error("INVALID_ARGUMENT", problem);
}

}  // namespace damn
