// The binding of convert/slices.h.
#include "convert/slices.h"

#include "node/binding.h"

namespace damn::bindings {
namespace {

Napi::Value interleave(Arguments info) {
  damn::interleave(spanOf<const int32_t>(info[0]), spanOf<const uint8_t>(info[1]), spanOf<uint8_t>(info[2]));
  return {};
}

const Export exported("interleave", interleave);

}  // namespace
}  // namespace damn::bindings
