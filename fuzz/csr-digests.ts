// What the readers of entries make of a .damn file, in a form that must be the same on both back ends.
import assert from "node:assert";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { bytesOf } from "../src/core/bytes.js";
import { openContainer } from "../src/host/node/open-file.js";
import { type CsrOptions, DamnError, type DamnMatrix, open } from "../src/index.js";
import { nativeReader } from "../src/read/native-reader.js";
import { openStored } from "../src/read/stored-matrix.js";
import { buildCsrNatively } from "../src/read/to-csr.js";

const MOST_ROWS = 2 ** 20;

function digestOf(matrix: DamnMatrix, options: CsrOptions): string {
  try {
    const { rowptr, colids, values } = matrix.toCSR(options);
    return [rowptr, colids, values]
      .reduce((hash, array) => hash.update(bytesOf(array)), createHash("sha1"))
      .digest("hex");
  } catch (error) {
    if (error instanceof DamnError) return error.message;
    throw error;
  }
}

/** The twin stands in for native code that refuses, so a needless refusal would not show in the digests. */
async function checkNotRefused(path: string): Promise<void> {
  const container = openContainer(path);
  try {
    const stored = await openStored(container);
    assert(buildCsrNatively(stored, 0, stored.header.shape[0], stored.order()), "native code refuses a valid file");
  } finally {
    container.close();
  }
}

/** `toCSR` of all rows and of some, in both orders, from the file and from its bytes. */
export async function csrDigests(path: string): Promise<string> {
  const [file, bytes] = [await open(path), await open(readFileSync(path))];
  try {
    const rows = Math.min(file.header.shape[0], MOST_ROWS);
    const whole = digestOf(file, { rows: [0, rows] });
    if (nativeReader && rows > 0 && rows < MOST_ROWS && /^\w+$/.test(whole)) await checkNotRefused(path);
    const some = [Math.floor(rows / 3), Math.ceil(rows * 0.7)] as const;
    return [whole, digestOf(file, { rows: some, order: "stored" }), digestOf(bytes, { rows: some })].join(" ");
  } finally {
    for (const matrix of [file, bytes]) matrix.close();
  }
}
