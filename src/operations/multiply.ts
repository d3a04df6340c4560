// One product, from a vector in a file to a vector in a file.
import { statSync } from "node:fs";
import { readBytes } from "../core/bytes.js";
import { DamnError, withFile } from "../core/errors.js";
import type { Shape } from "../core/kinds.js";
import { formatCount, formatShape, plural } from "../core/text.js";
import type { Warning, WorkOptions } from "../core/work-options.js";
import { formatByName } from "../formats/problem/names.js";
import { nameOf, type SourceLike } from "../formats/source.js";
import { printVector, readVector, type Vector } from "../formats/vectors.js";
import { OpenFile } from "../host/node/open-file.js";
import { type Target, writeOutput } from "../host/node/output.js";
import { type Workspace, withWorkspace } from "../host/node/workspace.js";
import { isComplex } from "../spmv/options.js";
import { checkRoomForVectors } from "../spmv/vectors.js";
import { type DamnMatrix, open } from "./open.js";

export interface MultiplyOptions extends WorkOptions {
  /** Default: ones. */
  x?: SourceLike;
}

export interface MultiplyReport {
  input: string;
  /** The path, or "stream". */
  output: string;
  /** Of the matrix. */
  shape: Shape;
  /** Whether y is. */
  complex: boolean;
  warnings: Warning[];
}

/** A product is written as an array. A wrapped file, or one of another format, is judged by its name alone. */
function holdsSparseMatrix(path: string): boolean {
  if (!/\.mtx$/i.test(path)) return formatByName(path) !== undefined;
  const file = new OpenFile(path);
  try {
    const head = Buffer.from(readBytes(file, 0, Math.min(128, file.byteLength)));
    return /MatrixMarket\s+matrix\s+coordinate/i.test(head.toString("latin1"));
  } finally {
    file.close();
  }
}

/** Any other name gets a number a line, which must not take the place of a matrix. */
function checkOutputName(output: string, file: string): void {
  const [target, matrix] = [output, file].map((path) =>
    withFile(path, () => statSync(path, { throwIfNoEntry: false })),
  );
  const isTheMatrix = target && matrix && target.dev === matrix.dev && target.ino === matrix.ino;
  if (!isTheMatrix && !/\.(damn|npz)$/i.test(output) && !(target?.isFile() && holdsSparseMatrix(output))) return;
  const problem = "this name is a matrix's. Write the product to a new .mtx, .npy or .txt file.";
  throw new DamnError("INVALID_ARGUMENT", problem, { file: output });
}

async function readX(source: SourceLike, shape: Shape, workspace: Workspace): Promise<Vector> {
  const x = await readVector(source, workspace);
  const length = x.values.length / (x.complex ? 2 : 1);
  if (length === shape[1]) return x;
  const problem = `x has ${plural(length, "element")}, but a ${formatShape(shape)} matrix needs ${formatCount(shape[1])}.`;
  throw new DamnError("INVALID_INPUT", problem, { file: nameOf(source) });
}

function interleave(real: Float64Array, imaginary?: Float64Array): Float64Array {
  const values = new Float64Array(2 * real.length);
  for (let k = 0; k < real.length; k++) {
    values[2 * k] = real[k];
    values[2 * k + 1] = imaginary?.[k] ?? 0;
  }
  return values;
}

/** y is complex if the matrix or x is. */
function product(matrix: DamnMatrix, { values, complex }: Vector, { threads }: Workspace): Vector {
  const times = (x: Float64Array): Float64Array => matrix.spmv(x, { threads });
  if (isComplex(matrix.header)) return { values: times(complex ? values : interleave(values)), complex: true };
  if (!complex) return { values: times(values), complex };
  const [real, imaginary] = [0, 1].map((part) => times(values.filter((_, at) => at % 2 === part)));
  return { values: interleave(real, imaginary), complex };
}

/** Writes y = Ax in the format that the name of `output` tells. It checks all of the file first. */
export function multiply(file: string, output: Target, options: MultiplyOptions = {}): Promise<MultiplyReport> {
  return withWorkspace(options, async (workspace) => {
    if (typeof output === "string") checkOutputName(output, file);
    const matrix = await open(file, { verify: true });
    try {
      const { shape } = matrix.header;
      checkRoomForVectors(matrix.header, file, workspace.maxMemory);
      const x =
        options.x === undefined
          ? { values: new Float64Array(shape[1]).fill(1), complex: false }
          : await readX(options.x, shape, workspace);
      const y = product(matrix, x, workspace);
      const name = typeof output === "string" ? output : "stream";
      await writeOutput(output, printVector(y, name, workspace), workspace);
      return { input: file, output: name, shape, complex: y.complex, warnings: workspace.warnings };
    } finally {
      matrix.close();
    }
  });
}
