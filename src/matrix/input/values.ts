// The caller's values as the words of a batch.
import { bytesOf, viewAs } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import { formatCount, plural } from "../../core/text.js";
import { decodeValues } from "../../entries/scalars.js";
import { invalid, shown } from "./refusal.js";
import type { Numbers } from "./types.js";

// Unsigned types go to the next signed one.
const TYPE_OF_ARRAY: Record<string, ScalarType> = {
  Int8Array: "int8",
  Uint8Array: "int16",
  Int16Array: "int16",
  Uint16Array: "int32",
  Int32Array: "int32",
  Uint32Array: "int64",
  BigInt64Array: "int64",
  BigUint64Array: "int64",
  Float32Array: "float32",
};

/** The type of `values` for `count` entries. Where `complex` is undefined, their number decides. */
export function scalarTypeOf(
  values: Numbers | null | undefined,
  count: number,
  complex: boolean | undefined,
  name: string,
): ScalarType {
  if (values === undefined || values === null) {
    if (complex) throw invalid(name, "a complex matrix needs values.");
    return "pattern";
  }
  const plain = typeof values[0] === "bigint" ? "int64" : "float64";
  const type = TYPE_OF_ARRAY[(values as Int8Array)[Symbol.toStringTag]] ?? plain;
  if (!complex && values.length === count) return type;
  const isFloat = type === "float32" || type === "float64";
  if (complex !== false && isFloat && values.length === 2 * count) return `complex[${type}]`;
  if (typeof values.length !== "number") throw invalid(name, "values must be an array or a typed array.");
  if (complex && !isFloat) throw invalid(name, `complex values must be floats, and these are ${type}.`);
  const remedy = complex
    ? "Give a real and an imaginary part for each."
    : complex === false
      ? "Give one an entry."
      : "Give one an entry, or two floats if complex.";
  throw invalid(
    name,
    `values has ${formatCount(values.length)} elements for ${plural(count, "entry", "entries")}. ${remedy}`,
  );
}

/** The words of elements `start` to `stop` − 1. They may be a view of `values`. */
export function wordsOf(values: Numbers, start: number, stop: number, isInteger: boolean, name: string): Uint32Array {
  if (values instanceof Float64Array || values instanceof BigInt64Array)
    return viewAs(Uint32Array, values.subarray(start, stop));
  if (values instanceof Float32Array) return decodeValues(bytesOf(values.subarray(start, stop)), "float32");
  const words = new Uint32Array(2 * (stop - start));
  const [floats, integers] = [viewAs(Float64Array, words), viewAs(BigInt64Array, words)];
  for (let k = 0; k < stop - start; k++) {
    const value = values[start + k];
    if (typeof value === "number" && !isInteger) {
      floats[k] = value;
    } else if (Number.isSafeInteger(value)) {
      words[2 * k] = value as number;
      words[2 * k + 1] = Math.floor((value as number) / 2 ** 32);
    } else if (isInteger && fitsInt64(value)) {
      integers[k] = BigInt(value);
    } else {
      throw invalid(
        name,
        `values[${start + k}] is ${shown(value)}, which is not ${isInteger ? "an int64" : "a number"}.`,
      );
    }
  }
  return words;
}

function fitsInt64(value: number | bigint): boolean {
  return (typeof value === "bigint" || Number.isInteger(value)) && BigInt(value) === BigInt.asIntN(64, BigInt(value));
}
