// The twin of `searchTiles` in src/write/mapped/tiles.ts.
#pragma once

#include "convert/batch.h"
#include "support/span.h"

namespace damn {

struct TileRoom {
  Span<int32_t> strips, places, picks, rest;
};

// The numbers of tiles and of other entries.
struct TileCounts {
  size_t tiles, left;
};

TileCounts searchTiles(Batch batch, int64_t height, int64_t width, bool symmetric, int64_t reach, TileRoom room);

}  // namespace damn
