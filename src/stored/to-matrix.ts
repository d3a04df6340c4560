import { BATCH_ENTRIES, sliceBatch } from "../matrix/batch.js";
import { EntryList } from "../matrix/entry-list.js";
import { SCALAR_TYPES } from "../matrix/kinds.js";
import type { Attachment, Matrix } from "../matrix/matrix.js";
import { addToProfile, emptyProfile } from "../matrix/profile.js";
import { sortEntries } from "../matrix/sort.js";
import { permute } from "../order/permute.js";
import { Spool } from "../support/spool.js";
import type { Workspace } from "../support/workspace.js";
import type { StoredMatrix } from "./stored-matrix.js";

/** Reads and checks every stored entry, and appends them to `list`. */
export async function readEveryEntry(stored: StoredMatrix, workspace: Workspace, list?: EntryList): Promise<void> {
  const { shape, originalBandwidth } = stored.header;
  const order = stored.order() ?? undefined;
  const original = emptyProfile();
  for (const batch of stored.batches()) {
    addToProfile(original, batch, order);
    for (let start = 0; list !== undefined && start < batch.rows.length; start += BATCH_ENTRIES) {
      list.append(sliceBatch(batch, start, start + BATCH_ENTRIES));
    }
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
  // Sorting also joins the rows that the file's batches split.
  const entries = await (order ? permute(list, symmetry, order, workspace) : sortEntries(list, shape[0], workspace));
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
