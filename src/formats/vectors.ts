import { constants } from "node:buffer";
import { sequenceOf, viewAs } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import type { Field } from "../core/kinds.js";
import { formatCount, formatShape, plural } from "../core/text.js";
import { BATCH_ENTRIES } from "../entries/batch.js";
import { Spool } from "../host/node/spool.js";
import type { Workspace } from "../host/node/workspace.js";
import type { Matrix } from "../matrix/matrix.js";
import { blamingWrappers, type Input, openInput } from "./input.js";
import { LINE_ROOM, printLines } from "./matrix-market/print-lines.js";
import { NpyArray, npyHeader } from "./npz/npy.js";
import { batchSizes } from "./positions.js";
import { readMatrix } from "./read-matrix.js";
import { headOf, recognise } from "./recognise.js";
import type { SourceLike } from "./source.js";
import { Lines } from "./text/lines.js";
import { parseReal } from "./text/numbers.js";
import { unwrap } from "./unwrap.js";
import { gzipChunks } from "./wrappers/gzip.js";

export interface Vector {
  /** Real and imaginary parts take turns if `complex`. */
  values: Float64Array;
  complex: boolean;
}

/** Reads, by content, a matrix of one column or row, a NumPy array, or text with a number a line (two if complex). */
export async function readVector(source: SourceLike, workspace: Workspace, name?: string): Promise<Vector> {
  const input = await unwrap(await openInput(source, workspace, name), workspace);
  try {
    const format = await recognise(input);
    if (format === "npy") return await blamingWrappers(input, () => readNpy(input, workspace));
    if (format === "mtx" && !/%\s*Matrix ?Market/i.test(await headOf(input))) {
      return await blamingWrappers(input, () => readLines(input, workspace));
    }
    return fromMatrix(await readMatrix(input, {}, workspace), input.name, workspace);
  } finally {
    await input.close();
  }
}

/** Prints by the extension of `fileName`: .mtx, .npy, or else a number a line; compressed if .gz follows. */
export async function* printVector(vector: Vector, fileName: string, workspace: Workspace): AsyncGenerator<Uint8Array> {
  const { values, complex } = vector;
  const length = complex ? values.length / 2 : values.length;
  if (/\.gz$/i.test(fileName)) {
    yield* gzipChunks(printVector(vector, fileName.slice(0, -".gz".length), workspace), workspace.threads);
  } else if (/\.npy$/i.test(fileName)) {
    yield npyHeader(complex ? "<c16" : "<f8", [length]);
    yield* sequenceOf(values).chunks();
  } else {
    const banner = `%%MatrixMarket matrix array ${complex ? "complex" : "real"} general`;
    if (/\.mtx$/i.test(fileName)) yield Buffer.from(`${banner}\n${length} 1\n`);
    yield* printNumbers(values, complex ? 2 : 1, workspace);
  }
}

async function* printNumbers(values: Float64Array, perLine: number, workspace: Workspace): AsyncGenerator<Uint8Array> {
  const format = { indices: 0, values: perLine, integer: false };
  const unused = new Int32Array(Math.min(values.length, BATCH_ENTRIES));
  const text = Buffer.allocUnsafeSlow(unused.length * LINE_ROOM);
  let done = 0;
  for (const count of batchSizes(values.length / perLine)) {
    const rows = unused.subarray(0, count);
    const words = viewAs(Uint32Array, values.subarray(done, done + count * perLine));
    yield text.subarray(0, printLines({ rows, cols: rows, values: words }, format, text, workspace.threads));
    done += count * perLine;
    await workspace.step("writing", done, values.length);
  }
}

function fromMatrix({ shape, entries }: Matrix, file: string, workspace: Workspace): Vector {
  if (!shape.includes(1)) throw notAVector(formatShape(shape), file);
  const lanes = entries.field === "complex" ? 2 : 1;
  const values = allocate(shape[0] * shape[1] * lanes, file, workspace);
  for (const batch of entries.drain()) {
    const floats = entries.field === "pattern" ? undefined : asFloats(batch.values, entries.field, file);
    for (let at = 0; at < batch.rows.length * lanes; at++) {
      const k = Math.floor(at / lanes);
      values[(batch.rows[k] + batch.cols[k]) * lanes + (at % lanes)] = floats?.[at] ?? 1;
    }
  }
  return { values, complex: lanes === 2 };
}

async function readNpy(input: Input, workspace: Workspace): Promise<Vector> {
  const array = await NpyArray.open(input);
  if (array.shape.filter((size) => size !== 1).length > 1) throw notAVector(array.shape.join(" × "), input.name);
  const spool = new Spool(workspace);
  for (const count of batchSizes(array.length))
    spool.append(asFloats(await array.values(count), array.field, input.name));
  await array.finish();
  return { values: gather(spool, input.name, workspace), complex: array.field === "complex" };
}

async function readLines(input: Input, workspace: Workspace): Promise<Vector> {
  const lines = new Lines(input, workspace);
  const spool = new Spool(workspace);
  let perLine: number | undefined;
  while (await lines.fill()) {
    const numbers: number[] = [];
    for (let count = 0; lines.inHand && count < BATCH_ENTRIES / 4; count++) {
      lines.advance();
      const words = lines
        .current()
        .replace(/[#%].*/s, "")
        .match(/\S+/g);
      if (words === null) continue;
      perLine ??= Math.min(words.length, 2);
      const place = { file: input.name, line: lines.number };
      for (const word of words) numbers.push(parseReal(word, place));
      if (words.length === perLine) continue;
      const problem = `the line has ${plural(words.length, "number")}. Give every line one, or two for a complex vector.`;
      throw lines.error("INVALID_INPUT", problem);
    }
    spool.append(Float64Array.from(numbers));
    await input.step();
  }
  return { values: gather(spool, input.name, workspace), complex: perLine === 2 };
}

function asFloats(values: Uint32Array, field: Field, file: string): Float64Array {
  if (field !== "integer") return viewAs(Float64Array, values);
  return Float64Array.from(viewAs(BigInt64Array, values), (integer) => {
    if (BigInt(Number(integer)) === integer) return Number(integer);
    throw new DamnError("INEXACT", `no float64 equals ${integer}. Save the vector as reals to round it.`, { file });
  });
}

function gather(spool: Spool, file: string, workspace: Workspace): Float64Array {
  const values = allocate(spool.byteLength / Float64Array.BYTES_PER_ELEMENT, file, workspace);
  spool.readInto(viewAs(Uint8Array, values), 0);
  spool.release();
  return values;
}

function allocate(length: number, file: string, { maxMemory }: Workspace): Float64Array {
  if (length * Float64Array.BYTES_PER_ELEMENT <= Math.min(maxMemory, constants.MAX_LENGTH))
    return new Float64Array(length);
  const problem = `a vector of ${formatCount(length)} numbers does not fit in memory. Check its declared size.`;
  throw new DamnError("LIMIT_EXCEEDED", problem, { file });
}

function notAVector(shape: string, file: string): DamnError {
  return new DamnError("INVALID_INPUT", `this is ${shape}, not a vector. Give one column or one row.`, { file });
}
