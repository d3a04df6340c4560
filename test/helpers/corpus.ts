import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { floatsOf, integersOf } from "../../src/entries/batch.js";
import type { Workspace } from "../../src/host/node/workspace.js";
import type { Matrix } from "../../src/matrix/matrix.js";
import { bothTriangles } from "../../src/matrix/triangles.js";

/** The folder of public test data. Tests that need it are skipped without it. */
export const CORPUS = process.env.DAMN_CORPUS || undefined;

/** The rows of the corpus's expected.tsv by column name, with `file` as the full path. Empty without the corpus. */
export function corpusRows(): Record<string, string>[] {
  if (CORPUS === undefined) return [];
  const lines = readFileSync(join(CORPUS, "expected.tsv"), "utf8").trimEnd().split("\n");
  const [names, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((row) => ({
    ...Object.fromEntries(names.map((name, column) => [name, row[column]])),
    file: join(CORPUS, row[0]),
  }));
}

/** The columns of expected.tsv that describe a matrix. The corpus's README defines them. */
export async function describeAsCorpus(matrix: Matrix, workspace: Workspace): Promise<Record<string, string>> {
  const all = await bothTriangles(matrix, workspace);
  const { field, count } = all;
  const hash = createHash("sha256");
  for (const batch of all.drain()) {
    const parts = batch.values.length / batch.rows.length / 2;
    const records = new DataView(new ArrayBuffer(8 * (2 + parts) * batch.rows.length));
    const [floats, integers] = [floatsOf(batch), integersOf(batch)];
    for (let entry = 0, at = 0; entry < batch.rows.length; entry++) {
      records.setInt32(at, batch.rows[entry], true);
      records.setInt32(at + 8, batch.cols[entry], true);
      at += 16;
      for (let value = entry * parts; value < (entry + 1) * parts; value++, at += 8) {
        if (field === "integer") records.setBigInt64(at, integers[value], true);
        else if (Number.isNaN(floats[value])) records.setUint32(at + 4, 0x7ff80000, true);
        else if (floats[value] !== 0) records.setFloat64(at, floats[value], true);
      }
    }
    hash.update(records);
  }
  const [rows, cols] = matrix.shape.map(String);
  return { rows, cols, field, entries: String(count), digest: hash.digest("hex").slice(0, 16) };
}
