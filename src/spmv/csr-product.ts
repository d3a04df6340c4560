import { DamnError } from "../core/errors.js";
import type { Csr, Engine, Product } from "./engine.js";
import { NativeEngine, native } from "./native-engine.js";
import { threadsFor } from "./options.js";
import { PortableEngine } from "./portable-engine.js";

type CsrArrays = Pick<Csr, "shape" | "rowptr" | "colids" | "values">;

function engineOf(csr: Csr): Engine {
  if (native === undefined) return new PortableEngine(csr);
  const engine = new NativeEngine(native);
  if (engine.loadCsr(csr, "csr")) return engine;
  throw new DamnError("INVALID_ARGUMENT", "The columns of each row must rise, and lie inside the matrix.");
}

/**
 * y ← Ax by the kernel of da-csr on plain 32-bit CSR, to measure what the format adds to the tuning.
 * The arrays hold both triangles, with sorted columns, and two values an entry if they are complex. They must not change.
 */
export function csrProduct(arrays: CsrArrays): (x: Float64Array, y: Float64Array, threads?: number) => void {
  const { shape, rowptr, colids, values } = arrays;
  const field = values.length > colids.length ? "complex" : "real";
  const engine = engineOf({ shape, symmetry: "general", field, rowptr, colids, values });
  const plain: Product = { alpha: [1, 0], beta: [0, 0], transposed: false, conjugate: false, order: null, threads: 1 };
  return (x, y, threads) => engine.multiply(x, y, { ...plain, threads: threadsFor(colids.length, shape[0], threads) });
}
