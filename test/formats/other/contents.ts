import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { concatenate } from "../../../src/core/bytes.js";
import { floatsOf, integersOf } from "../../../src/entries/batch.js";
import { packagePath } from "../../../src/host/node/package.js";
import type { Workspace } from "../../../src/host/node/workspace.js";
import type { Matrix } from "../../../src/matrix/matrix.js";
import { bothTriangles } from "../../../src/matrix/triangles.js";
import { type Content, type Options, readingWith, readMatrix } from "../../helpers/reading.js";

/** Both triangles, each entry as "row column value…" with indices from 0. */
async function entriesOf(matrix: Matrix, workspace: Workspace): Promise<string[]> {
  const all = await bothTriangles(matrix, workspace);
  return Array.from(all.batches(), (batch) => {
    const values = all.field === "integer" ? integersOf(batch) : floatsOf(batch);
    const parts = values.length / batch.rows.length;
    return Array.from(batch.rows, (row, k) => {
      const value = [...values.subarray(k * parts, (k + 1) * parts)];
      return [row, batch.cols[k], ...value.map((part) => (Object.is(part, -0) ? "-0" : part))].join(" ");
    });
  }).flat();
}

/** A matrix as plain data. An attachment is its text, or its entries. */
export async function contentsOf(matrix: Matrix, workspace: Workspace) {
  const { shape, symmetry, scalarType, comments, metadata, fileName } = matrix;
  const attachments: Record<string, string | string[]> = {};
  for (const attachment of matrix.attachments) {
    attachments[attachment.name] =
      attachment.kind === "bytes"
        ? Buffer.from(concatenate(attachment.bytes)).toString()
        : await entriesOf(attachment.matrix, workspace);
  }
  return {
    ...{ shape, symmetry, scalarType, comments, metadata, fileName, attachments },
    field: matrix.entries.field,
    entries: await entriesOf(matrix, workspace),
    warnings: workspace.warnings.map(({ code }) => code),
    warningText: workspace.warnings.map(({ message }) => message).join("\n"),
  };
}

/** Reads content of any format as from a pipe. */
export function readContents(content: Content, options: Options = {}) {
  return readingWith(readMatrix, "input").withMatrix(content, options, contentsOf);
}

/** A file of fixtures/formats, without its wrapper. */
export function sample(name: string): Buffer {
  return gunzipSync(readFileSync(packagePath("fixtures/formats", `${name}.gz`)));
}
