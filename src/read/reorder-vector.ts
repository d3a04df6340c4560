import { DamnError } from "../core/errors.js";
import { SCALAR_TYPES } from "../core/kinds.js";
import type { StoredMatrix } from "./stored-matrix.js";

export type Vector = Float64Array | Float32Array;

/** A copy of a vector in the other order. A rectangular matrix has two orders, and the length picks one. */
export function reorderVector<V extends Vector>(stored: StoredMatrix, vector: V, to: "stored" | "original"): V {
  const { shape, scalarType } = stored.header;
  const lanes = SCALAR_TYPES[scalarType].field === "complex" ? 2 : 1;
  const lengths = [...new Set(shape)].map((size) => size * lanes);
  if (!/^Float(32|64)Array$/.test(vector?.[Symbol.toStringTag]) || !lengths.includes(vector.length)) {
    const problem = `the vector must be a Float64Array or Float32Array of length ${lengths.join(" or ")}.`;
    throw new DamnError("INVALID_ARGUMENT", problem, { file: stored.container.name });
  }
  const result = vector.slice() as V;
  const indices = stored.order()?.[vector.length === lengths[0] ? "rows" : "cols"] ?? [];
  for (let lane = 0; lane < lanes; lane++) {
    for (let k = 0; k < indices.length; k++) {
      if (to === "stored") result[k * lanes + lane] = vector[indices[k] * lanes + lane];
      else result[indices[k] * lanes + lane] = vector[k * lanes + lane];
    }
  }
  return result;
}
