import { encode } from "fast-png";
import type { Workspace } from "../host/node/workspace.js";
import type { StoredMatrix } from "../read/stored-matrix.js";
import { fillGrids } from "./fill.js";
import { DensityGrid, proportions } from "./grid.js";
import { Shades } from "./shades.js";

const SIDE = 64;
// One blue at three strengths on a clear ground suits light and dark pages. More shades could take over 2 kB.
const PALETTE = [0, 130, 195, 255].map((opacity) => [47, 124, 224, opacity]);

/** The pattern in its given order, as a PNG in base64: at most 64 pixels a side and 2 kB. */
export async function thumbnailOf(stored: StoredMatrix, workspace: Workspace): Promise<string> {
  const { header } = stored;
  const grid = new DensityGrid(header, SIDE, stored.order());
  await fillGrids([grid], stored.batches(), header.shape[0], workspace);
  const cells = new Shades([grid], PALETTE.length - 1).of(grid);
  const [height, width] = proportions(header.shape, SIDE);
  const data = Uint8Array.from({ length: height * width }, (_, pixel) => {
    const row = Math.floor((Math.floor(pixel / width) * grid.height) / height);
    return cells[row * grid.width + Math.floor(((pixel % width) * grid.width) / width)];
  });
  const png = encode({ width, height, data, channels: 1, palette: PALETTE }, { zlib: { level: 9 } });
  return Buffer.from(png).toString("base64");
}
