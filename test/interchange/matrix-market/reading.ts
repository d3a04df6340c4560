import { openInput } from "../../../src/interchange/input.js";
import { printMatrixMarket } from "../../../src/interchange/matrix-market/print.js";
import { readMatrixMarket } from "../../../src/interchange/matrix-market/read.js";
import type { ReadOptions } from "../../../src/interchange/read-options.js";
import { floatsOf, integersOf } from "../../../src/matrix/batch.js";
import type { Matrix } from "../../../src/matrix/matrix.js";
import { DamnError } from "../../../src/support/errors.js";
import type { WorkOptions } from "../../../src/support/work-options.js";
import { type Workspace, withWorkspace } from "../../../src/support/workspace.js";

export type Text = string | Uint8Array | AsyncIterable<Uint8Array>;
export type Options = ReadOptions & WorkOptions & { chunkBytes?: number };
/** Row and column from 1, then the value. */
export type Entry = [number, number, ...(number | bigint)[]];

/** `lines` below the banner `%%MatrixMarket matrix KIND`. */
export function mtx(kind: string, ...lines: string[]): string {
  return [`%%MatrixMarket matrix ${kind}`, ...lines, ""].join("\n");
}

/** Overwrites one buffer again and again, as a file's reader does. */
async function* inChunks(bytes: Uint8Array, chunkBytes = bytes.length): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(chunkBytes);
  for (let done = 0; done < bytes.length; done += chunkBytes) {
    const piece = bytes.subarray(done, done + chunkBytes);
    buffer.set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

export function withMatrix<T>(
  text: Text,
  options: Options,
  use: (matrix: Matrix, workspace: Workspace) => Promise<T>,
): Promise<T> {
  return withWorkspace(options, async (workspace) => {
    const bytes = typeof text === "string" ? Buffer.from(text) : text;
    const chunks = bytes instanceof Uint8Array ? inChunks(bytes, options.chunkBytes) : bytes;
    const input = await openInput(chunks, workspace, "a.mtx");
    return use(await readMatrixMarket(input, options, workspace).finally(() => input.close()), workspace);
  });
}

function listEntries({ entries }: Matrix): Entry[] {
  const list: Entry[] = [];
  for (const batch of entries.batches()) {
    const values = entries.field === "integer" ? integersOf(batch) : floatsOf(batch);
    const parts = values.length / batch.rows.length;
    for (const [at, row] of batch.rows.entries()) {
      list.push([row + 1, batch.cols[at] + 1, ...values.subarray(at * parts, (at + 1) * parts)]);
    }
  }
  return list;
}

/** What was read, as plain data. `entries` are those of the stored triangle, and `warnings` are codes. */
export function read(text: Text, options: Options = {}) {
  return withMatrix(text, options, async (matrix, { warnings }) => ({
    shape: matrix.shape,
    field: matrix.entries.field,
    symmetry: matrix.symmetry,
    dense: matrix.dense === true,
    comments: matrix.comments,
    entries: listEntries(matrix),
    warnings: warnings.map(({ code }) => code),
  }));
}

export async function refusal(text: Text, options: Options = {}): Promise<DamnError> {
  const outcome = await read(text, options).catch((error: unknown) => error);
  if (outcome instanceof DamnError) return outcome;
  throw new Error("expected a DamnError", { cause: outcome });
}

/** Reads and prints. `changes` are made to the matrix in between. */
export function reprint(text: Text, options: Options = {}, changes: Partial<Matrix> = {}): Promise<string> {
  return withMatrix(text, options, async (matrix, workspace) => {
    const chunks: Buffer[] = [];
    for await (const chunk of printMatrixMarket({ ...matrix, ...changes }, workspace)) chunks.push(Buffer.from(chunk));
    return Buffer.concat(chunks).toString();
  });
}
