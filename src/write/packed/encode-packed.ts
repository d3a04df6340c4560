import type { ScalarType, Shape } from "../../core/kinds.js";
import type { Spread } from "../../entries/spread.js";
import type { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { orderIndices, permute } from "../../matrix/permute.js";
import { spreadOf } from "../../matrix/spread-of.js";
import type { EncodeOptions } from "../encode-options.js";
import type { ImageBuilder } from "../image.js";
import type { EncodedEntries } from "../mapped/encode-mapped.js";
import { rcmCandidate, reasonNotToTry } from "../order/choose.js";
import { packEntries, packIndices } from "./pack.js";

interface Packing {
  index: Spool;
  groups: Spool;
  order?: Spool;
  spread: Spread;
}

// What a permutation adds to the header and in padding.
const ORDER_OVERHEAD = 160;

function bytesIn({ index, groups, order }: Packing): number {
  return index.byteLength + groups.byteLength + (order ? order.byteLength + ORDER_OVERHEAD : 0);
}

/** Whether the shorter offsets could pay for a permutation. Packing in both orders takes twice the time. */
function mightPay([rows]: Shape, given: Spread, tried: Spread): boolean {
  const bitsIn = ({ byBits }: Spread): number => byBits.reduce((sum, count, bits) => sum + count * bits, 0);
  return bitsIn(given) - bitsIn(tried) > (rows * Math.log2(rows + 1)) / 2 + 8 * ORDER_OVERHEAD;
}

export async function encodePacked(
  matrix: Matrix,
  { reorder, level, scalarType }: Required<EncodeOptions> & { scalarType: ScalarType },
  image: ImageBuilder,
  workspace: Workspace,
): Promise<EncodedEntries> {
  const given = await spreadOf(matrix.entries, workspace);
  const packings: Packing[] = [];
  if (reorder !== "rcm") packings.push({ ...(await packEntries(matrix, scalarType, level, workspace)), spread: given });
  if (reorder === "rcm" || (reorder === "auto" && reasonNotToTry(matrix) === undefined)) {
    const { order, renamed, spread, release } = await rcmCandidate(
      matrix,
      { blockSize: 1, allowOutliers: false },
      workspace,
    );
    if (reorder === "rcm" || mightPay(matrix.shape, given, spread)) {
      matrix.entries = await permute(matrix.entries, matrix.symmetry, renamed, workspace);
      const packed = await packEntries(matrix, scalarType, level, workspace);
      packings.push({ ...packed, order: await packIndices(orderIndices(order), level, workspace), spread });
    }
    release();
  }
  matrix.entries.release();

  const [{ index, groups, order, spread }] = packings.sort((a, b) => bytesIn(a) - bytesIn(b));
  const reasons = {
    none: "reordering was turned off",
    rcm: "RCM was asked for",
    auto: order ? "it packs smaller" : "RCM would not pack smaller",
  };
  return {
    compression: { codec: "zstd", index: image.add("index", index), groups: image.add("groups", groups) },
    permutation: order ? { method: "rcm", section: image.add("order", order) } : null,
    parts: [],
    given,
    stored: spread,
    reason: reasons[reorder],
  };
}
