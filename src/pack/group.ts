// One row group as byte planes.
import { allocateBatch, type Batch } from "../matrix/batch.js";
import { SCALAR_TYPES, type ScalarType } from "../matrix/kinds.js";
import { bytesOf } from "../support/bytes.js";
import type { Zstd } from "./codec.js";
import { readFrames, type Source } from "./frames.js";
import type { Extent } from "./group-index.js";

/** Varints, and the content of frames that are still to be compressed. */
export type Draft = (number | Uint8Array)[];

export function draftGroup(_zstd: Zstd, { rows, cols, values }: Batch): Draft {
  const steps = (indices: Int32Array) => indices.map((index, at) => index - (indices[at - 1] ?? 0));
  return [steps(rows), steps(cols), values].flatMap((array) => {
    const bytes = bytesOf(array);
    const width = bytes.length / rows.length;
    return Array.from({ length: width }, (_, plane) =>
      new Uint8Array(rows.length).map((_, at) => bytes[at * width + plane]),
    );
  });
}

export function readGroup(source: Source, { count }: Extent, scalarType: ScalarType): Batch {
  const batch = allocateBatch(count, SCALAR_TYPES[scalarType].field);
  for (const bytes of [batch.rows, batch.cols, batch.values].map(bytesOf)) {
    const width = bytes.length / count;
    for (let plane = 0; plane < width; plane++) {
      const content = readFrames(source, count);
      for (let at = 0; at < count; at++) bytes[at * width + plane] = content[at];
    }
  }
  for (const indices of [batch.rows, batch.cols]) for (let at = 1; at < count; at++) indices[at] += indices[at - 1];
  return batch;
}
