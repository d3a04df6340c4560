import { DamnError } from "../core/errors.js";
import { SCALAR_TYPES } from "../core/kinds.js";
import { checkOptionNames, oneOf } from "../core/options.js";
import { resolveThreads } from "../core/work-options.js";
import type { Header } from "../format/header.js";
import type { Complex, Product, Vector } from "./engine.js";

/** The options of y ← αAx + βy. */
export interface SpmvOptions<V extends Vector = Vector> {
  /** Takes the result, and has the type of x. Default: a new vector. */
  y?: V;
  /** A number or, for a complex matrix, [re, im]. Default: 1. */
  alpha?: number | readonly [re: number, im: number];
  /** Like `alpha`. Default: 0, with which y is not read. */
  beta?: number | readonly [re: number, im: number];
  /** `true` multiplies by the transpose, and "conjugate" by the conjugate transpose. */
  transpose?: boolean | "conjugate";
  /** The most threads to use; a small matrix takes fewer. Default: all cores. */
  threads?: number;
  /** The numbering of x and y. Default: "original". */
  order?: "original" | "stored";
}

const OPTION_NAMES = ["y", "alpha", "beta", "transpose", "threads", "order"];
const TRANSPOSES = [false, true, "conjugate"] as const;
const ORDERS = ["original", "stored"] as const;

/** With less work than this, counted in entries, a thread costs more than it saves. */
const WORK_PER_THREAD = 20_000;

export function threadsFor(entries: number, rowCount: number, threads: number | undefined): number {
  const useful = Math.max(1, Math.floor((entries + 2 * rowCount) / WORK_PER_THREAD));
  return Math.min(useful, resolveThreads(threads));
}

export function isComplex(header: Header): boolean {
  return SCALAR_TYPES[header.scalarType].field === "complex";
}

function factorOf(name: string, value: unknown, header: Header): Complex {
  if (typeof value === "number") return [value, 0];
  const isPair = Array.isArray(value) && value.length === 2 && value.every((part) => typeof part === "number");
  if (isPair && isComplex(header)) return [value[0], value[1]];
  const allowed = isComplex(header) ? "a number or [re, im]" : "a number, since the matrix is not complex";
  throw new DamnError("INVALID_ARGUMENT", `${name} must be ${allowed}.`);
}

/** Checks the options, all but the vector y. The product has no order yet. */
export function productOf(header: Header, options: SpmvOptions): Product {
  checkOptionNames("spmv", options, OPTION_NAMES);
  const { symmetry, entries, shape } = header;
  const transpose = oneOf("transpose", options.transpose ?? false, TRANSPOSES);
  const alpha = factorOf("alpha", options.alpha ?? 1, header);
  const beta = factorOf("beta", options.beta ?? 0, header);
  oneOf("order", options.order ?? "original", ORDERS);
  if (options.y === undefined && (beta[0] !== 0 || beta[1] !== 0)) {
    throw new DamnError("INVALID_ARGUMENT", "beta multiplies y, but no y was given. Pass y, or leave beta out.");
  }
  return {
    alpha: transpose && symmetry === "skew-symmetric" ? [-alpha[0], -alpha[1]] : alpha,
    beta,
    transposed: transpose !== false && symmetry === "general",
    conjugate: transpose === (symmetry === "hermitian" ? true : "conjugate"),
    order: null,
    threads: threadsFor(entries, shape[0], options.threads),
  };
}
