// From the arrays of a MAT-file to a matrix.
import { bytesOf, viewAs } from "../../core/bytes.js";
import type { Shape } from "../../core/kinds.js";
import { formatCount } from "../../core/text.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { fieldOf, invalidArray, type NumberArray, readValues, readWholes } from "../arrays/number-array.js";
import { compressedPositions, listEntries, matrixOfEntries } from "../arrays/sparse.js";
import { dtypeOf } from "../arrays/stored-array.js";
import { batchSizes } from "../positions.js";

/** Each call opens the array at its start. */
export type OpenArray = () => NumberArray;

export interface SparseArrays {
  shape: Shape;
  isLogical: boolean;
  /** MATLAB's jc, ir, pr and pi. The last three may have room for more entries than there are. */
  pointers: OpenArray;
  indices: OpenArray;
  real: OpenArray;
  imaginary?: OpenArray;
}

/** A logical matrix is a pattern, unless it stores a false. Any other has floating-point values. */
export async function readSparse(arrays: SparseArrays, workspace: Workspace): Promise<Matrix> {
  const { shape, isLogical, pointers } = arrays;
  const count = await lastOf(pointers());
  const used =
    (open: OpenArray): OpenArray =>
    () =>
      firstOf(open(), count);
  const [real, imaginary] = [used(arrays.real), arrays.imaginary && used(arrays.imaginary)];
  const indices = used(arrays.indices)();
  const isPattern = isLogical && (await holdsOnly(real(), (whole) => whole !== 0));
  const values = isPattern ? undefined : isLogical ? real() : await floatValues(real, imaginary);
  const positions = compressedPositions({ shape, byColumn: true, pointers: pointers(), indices }, workspace);
  const entries = await listEntries(positions, values, workspace);
  return matrixOfEntries({ shape, symmetry: "general", entries, dtype: values?.dtype }, indices.name, workspace);
}

/**
 * The values of a floating-point array, which MATLAB stores as narrow integers where they fit. SciPy stores int64
 * matrices in the same way, and those stay integers if a float64 would round them.
 */
export async function floatValues(real: OpenArray, imaginary?: OpenArray): Promise<NumberArray> {
  if (imaginary !== undefined) return joinParts(real(), imaginary());
  const stored = real();
  if (fieldOf(stored) !== "integer") return stored;
  if (stored.dtype.bytes === 8 && !(await holdsOnly(real(), Number.isSafeInteger))) return stored;
  return { ...stored, dtype: dtypeOf("f8"), read: async (count) => bytesOf(await readWholes(stored, count)) };
}

function joinParts(real: NumberArray, imaginary: NumberArray): NumberArray {
  if (imaginary.length !== real.length) throw invalidArray(real, "the real and imaginary parts differ in length.");
  const isSingle = real.dtype.code === "f4" && imaginary.dtype.code === "f4";
  const words = isSingle ? 1 : 2;
  const readPart = async (part: NumberArray, count: number): Promise<Uint32Array> => {
    if (isSingle) return viewAs(Uint32Array, await part.read(count));
    if (fieldOf(part) === "real") return readValues(part, count);
    const wholes = await readWholes(part, count);
    if (!wholes.every(Number.isSafeInteger)) throw invalidArray(part, "a complex integer does not fit float64.");
    return viewAs(Uint32Array, wholes);
  };
  return {
    ...real,
    dtype: isSingle ? { ...dtypeOf("c8"), bigEndian: real.dtype.bigEndian } : dtypeOf("c16"),
    async read(count) {
      const joined = new Uint32Array(2 * words * count);
      for (const [side, array] of [real, imaginary].entries()) {
        const part = await readPart(array, count);
        for (let k = 0; k < count; k++) {
          for (let word = 0; word < words; word++) joined[(2 * k + side) * words + word] = part[k * words + word];
        }
      }
      return bytesOf(joined);
    },
  };
}

async function lastOf(pointers: NumberArray): Promise<number> {
  if (pointers.length === 0) return 0;
  for (const size of batchSizes(pointers.length - 1)) await pointers.read(size);
  return Math.max(0, (await readWholes(pointers, 1))[0]);
}

function firstOf(array: NumberArray, length: number): NumberArray {
  if (array.length >= length) return { ...array, length };
  const problem = `the pointers span ${formatCount(length)} entries, but there are only ${formatCount(array.length)}.`;
  throw invalidArray(array, problem);
}

async function holdsOnly(array: NumberArray, accepts: (whole: number) => boolean): Promise<boolean> {
  for (const size of batchSizes(array.length)) {
    for (const whole of await readWholes(array, size)) if (!accepts(whole)) return false;
  }
  return true;
}
