import type { ScalarType } from "../../core/kinds.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { orderIndices, permute } from "../../matrix/permute.js";
import { spreadOf } from "../../matrix/spread-of.js";
import type { EncodeOptions } from "../encode-options.js";
import type { ImageBuilder } from "../image.js";
import type { EncodedEntries } from "../mapped/encode-mapped.js";
import { rcmCandidate } from "../order/choose.js";
import { choosePackedOrder, type PackedOrder, RCM_OPTIONS } from "./choose-order.js";
import { packEntries, packIndices } from "./pack.js";

export async function encodePacked(
  matrix: Matrix,
  { reorder, level, scalarType }: Required<EncodeOptions> & { scalarType: ScalarType },
  image: ImageBuilder,
  workspace: Workspace,
): Promise<EncodedEntries> {
  const given = await spreadOf(matrix.entries, workspace);
  const { chosen, filters }: PackedOrder =
    reorder === "auto"
      ? await choosePackedOrder(matrix, { scalarType, level }, given, workspace)
      : { chosen: reorder === "rcm" ? await rcmCandidate(matrix, RCM_OPTIONS, workspace) : undefined };
  if (chosen) matrix.entries = await permute(matrix.entries, matrix.symmetry, chosen.renamed, workspace);
  const order = chosen && (await packIndices(orderIndices(chosen.order), level, workspace));
  chosen?.release();
  const { index, groups } = await packEntries(matrix, scalarType, level, workspace, { filters });
  matrix.entries.release();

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
    stored: chosen?.spread ?? given,
    reason: reasons[reorder],
  };
}
