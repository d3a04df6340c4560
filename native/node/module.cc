#include "node/binding.h"

static Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  for (const damn::Export* entry : damn::Export::all()) {
    exports.Set(entry->name, Napi::Function::New(env, entry->function, entry->name));
  }
  return exports;
}

NODE_API_MODULE(damn, initialise)
