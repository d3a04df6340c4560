import type { Workspace } from "../work/workspace.js";
import type { StoredMatrix } from "./stored-matrix.js";
import { readEveryEntry } from "./to-matrix.js";

/** Checks every byte of a file and of its attachments against every rule of the format. */
export async function checkAll(stored: StoredMatrix, workspace: Workspace): Promise<void> {
  await stored.container.checkBytes(workspace);
  await readEveryEntry(stored, workspace);
  stored.comments();
  for (const { name, kind } of stored.header.attachments ?? []) {
    if (kind === "matrix") await checkAll(await stored.attachmentMatrix(name), workspace);
    else for (const _ of stored.attachmentBytes(name).chunks()) await workspace.step("checking", 0);
  }
}
