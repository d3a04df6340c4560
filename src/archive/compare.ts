import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { findDifference } from "../matrix/compare.js";
import type { Attachment, Matrix } from "../matrix/matrix.js";
import type { ByteSequence } from "../support/bytes.js";
import { quote } from "../support/text.js";
import type { Workspace } from "../support/workspace.js";

/** The first difference in anything that `damn extract` restores. */
export async function findProblemDifference(a: Matrix, b: Matrix, workspace: Workspace): Promise<string | undefined> {
  if (a.symmetry !== b.symmetry) return `the first is ${a.symmetry} and the second ${b.symmetry}`;
  if (Boolean(a.dense) !== Boolean(b.dense)) return "only one is a dense array";
  if (a.comments !== b.comments) return "the comments differ";
  if (!isDeepStrictEqual(namesOf(a), namesOf(b))) return "the names of the files differ";
  for (const [index, attachment] of a.attachments.entries()) {
    const difference = await compareAttachments(attachment, b.attachments[index], workspace);
    if (difference !== undefined) return `in ${quote(attachment.name)}, ${difference}`;
  }
  return findDifference(a, b, workspace);
}

function namesOf({ fileName, attachments }: Matrix): (string | undefined)[] {
  return [fileName, ...attachments.map(({ name }) => name)];
}

async function compareAttachments(a: Attachment, b: Attachment, workspace: Workspace): Promise<string | undefined> {
  if (a.kind === "matrix" && b.kind === "matrix") return findProblemDifference(a.matrix, b.matrix, workspace);
  if (a.kind === "matrix" || b.kind === "matrix") return "only one is a matrix";
  return (await digest(a.bytes, workspace)) === (await digest(b.bytes, workspace)) ? undefined : "the bytes differ";
}

async function digest(bytes: ByteSequence, workspace: Workspace): Promise<string> {
  const hash = createHash("sha256");
  let done = 0;
  for (const chunk of bytes.chunks()) {
    hash.update(chunk);
    done += chunk.length;
    await workspace.step("comparing", done, bytes.byteLength);
  }
  return hash.digest("hex");
}
