// The twin of `searchPatches` in src/write/mapped/patches.ts.
#pragma once

#include "convert/batch.h"
#include "support/span.h"

namespace damn {

struct PatchRoom {
  Span<int32_t> strips, places, picks, rest;
};

// The numbers of patches and of other entries.
struct PatchCounts {
  size_t patches, left;
};

PatchCounts searchPatches(Batch batch, int64_t height, int64_t width, bool symmetric, int64_t reach, PatchRoom room,
                          int threads);

}  // namespace damn
