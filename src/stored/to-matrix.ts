import { EntryList } from "../matrix/entry-list.js";
import { SCALAR_TYPES } from "../matrix/kinds.js";
import type { Attachment, Matrix } from "../matrix/matrix.js";
import { addToProfile, emptyProfile } from "../matrix/profile.js";
import { wholeStrips } from "../matrix/strips.js";
import { permute } from "../order/permute.js";
import { Spool } from "../work/spool.js";
import type { Workspace } from "../work/workspace.js";
import type { StoredMatrix } from "./stored-matrix.js";

/** Reads and checks every stored entry, and appends them to `list`. */
export async function readEveryEntry(stored: StoredMatrix, workspace: Workspace, list?: EntryList): Promise<void> {
  const { shape, scalarType, originalBandwidth } = stored.header;
  const order = stored.order() ?? undefined;
  const original = emptyProfile();
  for (const batch of wholeStrips(stored.batches(), SCALAR_TYPES[scalarType].field, 1)) {
    if (batch.rows.length === 0) continue;
    addToProfile(original, batch, order, workspace.threads);
    list?.append(batch);
    await workspace.step("reading", batch.rows[batch.rows.length - 1], shape[0]);
  }
  if (original.bandwidth !== originalBandwidth) {
    const problem = `it gives an original bandwidth of ${originalBandwidth}, and the entries have ${original.bandwidth}`;
    throw stored.container.invalid("header", problem);
  }
}

async function readAttachments(stored: StoredMatrix, workspace: Workspace): Promise<Attachment[]> {
  const attachments: Attachment[] = [];
  for (const { name, kind } of stored.header.attachments ?? []) {
    if (kind === "matrix") {
      attachments.push({ name, kind, matrix: await toMatrix(await stored.attachmentMatrix(name), workspace) });
      continue;
    }
    const bytes = new Spool(workspace);
    for (const chunk of stored.attachmentBytes(name).chunks()) {
      bytes.append(chunk);
      await workspace.step("reading", bytes.byteLength);
    }
    attachments.push({ name, kind, bytes });
  }
  return attachments;
}

/** All that a file holds, in its original numbering. It outlives the container. */
export async function toMatrix(stored: StoredMatrix, workspace: Workspace): Promise<Matrix> {
  const { shape, symmetry, scalarType, dense, rounded, metadata, fileName } = stored.header;
  stored.container.checkPadding();
  const list = new EntryList(SCALAR_TYPES[scalarType].field, workspace);
  await readEveryEntry(stored, workspace, list);
  const order = stored.order();
  const entries = order ? await permute(list, symmetry, order, workspace) : list;
  const attachments = await readAttachments(stored, workspace);
  return {
    shape,
    symmetry,
    entries,
    dense,
    scalarType,
    rounded,
    comments: stored.comments(),
    metadata,
    fileName,
    attachments,
  };
}
