// What the files that face JavaScript share.
#pragma once

#define NAPI_CPP_EXCEPTIONS
#define NODE_ADDON_API_CPP_EXCEPTIONS_ALL
// A worker that is being terminated cannot take an exception, and that must not end the process.
#define NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
#include <napi.h>

#include <cstddef>
#include <stdexcept>
#include <vector>

namespace damn {

template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;
  T& operator[](size_t index) const { return data[index]; }
};

// The memory of any typed array, as elements of T.
template <class T>
Span<T> spanOf(Napi::Value value) {
  void* data = nullptr;
  size_t length = 0;
  if (napi_get_typedarray_info(value.Env(), value, nullptr, &length, &data, nullptr, nullptr) != napi_ok) {
    throw std::invalid_argument("expected a typed array");
  }
  return {static_cast<T*>(data), length * value.As<Napi::TypedArray>().ElementSize() / sizeof(T)};
}

inline int64_t integerOf(Napi::Value value) { return value.As<Napi::Number>().Int64Value(); }

// Guards against a mistake in our own TypeScript. Faults in a user's input are reported there.
inline void require(bool condition, const char* what) {
  if (!condition) throw std::invalid_argument(what);
}

// `Export name("name", function);` at file scope adds a function to the addon.
struct Export {
  using Function = Napi::Value (*)(const Napi::CallbackInfo&);
  const char* name;
  Function function;

  Export(const char* name, Function function) : name(name), function(function) { all().push_back(this); }

  static std::vector<const Export*>& all() {
    static std::vector<const Export*> exports;
    return exports;
  }
};

}  // namespace damn
