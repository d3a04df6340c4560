import type { HeaderDraft, ImageBuilder } from "./container/image.js";
import type { EncodeOptions } from "./encode-options.js";
import { layOut } from "./layout/lay-out.js";
import type { ScalarType } from "./matrix/kinds.js";
import type { Matrix } from "./matrix/matrix.js";
import type { Profile } from "./matrix/profile.js";
import { chooseOrder } from "./order/choose.js";
import { orderIndices, permute } from "./order/permute.js";
import { sequenceOf } from "./support/bytes.js";
import type { Workspace } from "./work/workspace.js";

/** How the entries went into a file, in either profile. */
export interface EncodedEntries extends Pick<HeaderDraft, "permutation" | "compression" | "parts"> {
  given: Profile;
  stored: Profile;
  /** Why the order was or was not changed. */
  reason: string;
}

export async function encodeMapped(
  matrix: Matrix,
  { reorder, layout, scalarType }: Required<EncodeOptions> & { scalarType: ScalarType },
  image: ImageBuilder,
  workspace: Workspace,
): Promise<EncodedEntries> {
  const { given, chosen, reason } = await chooseOrder(matrix, { reorder, layout, scalarType }, workspace);
  const profile = chosen?.profile ?? given;
  const entries = chosen ? await permute(matrix.entries, matrix.symmetry, chosen.renamed, workspace) : matrix.entries;
  const ordered = { ...matrix, entries, dense: matrix.dense && chosen === undefined };
  const parts = await layOut(ordered, { layout, scalarType, profile }, image, workspace);
  const permutation = chosen
    ? { method: "rcm", section: image.add("order", sequenceOf(orderIndices(chosen.order))) }
    : null;
  return { permutation, compression: null, parts, given, stored: profile, reason };
}
