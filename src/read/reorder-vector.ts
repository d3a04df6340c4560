import { DamnError } from "../core/errors.js";
import { SCALAR_TYPES } from "../core/kinds.js";
import type { StoredMatrix } from "./stored-matrix.js";

export type Vector = Float64Array | Float32Array;

/** A copy of a vector in the other order. A rectangular matrix has two orders, and the length picks one. */
export function reorderVector<V extends Vector>(stored: StoredMatrix, vector: V, to: "stored" | "original"): V {
  const { shape, scalarType } = stored.header;
  const numbersEach = SCALAR_TYPES[scalarType].field === "complex" ? 2 : 1;
  const lengths = [...new Set(shape)].map((size) => size * numbersEach);
  if (!/^Float(32|64)Array$/.test(vector?.[Symbol.toStringTag]) || !lengths.includes(vector.length)) {
    const problem = `the vector must be a Float64Array or Float32Array of length ${lengths.join(" or ")}.`;
    throw new DamnError("INVALID_ARGUMENT", problem, { file: stored.container.name });
  }
  const result = vector.slice() as V;
  const indices = stored.order()?.[vector.length === lengths[0] ? "rows" : "cols"] ?? [];
  for (let part = 0; part < numbersEach; part++) {
    for (let k = 0; k < indices.length; k++) {
      if (to === "stored") result[k * numbersEach + part] = vector[indices[k] * numbersEach + part];
      else result[indices[k] * numbersEach + part] = vector[k * numbersEach + part];
    }
  }
  return result;
}
