import { DamnError } from "../core/errors.js";
import { nativeFunctions } from "../core/native.js";
import type { Container } from "../format/container.js";
import type { Header, Part, Section } from "../format/header.js";
import type { Csr, Engine, Order, Product, Vector } from "./engine.js";

type Handle = { readonly brand: unique symbol };

/** A part with its arrays in place of their names. The layout "csr" has columns as its offsets. */
interface PartArrays extends Partial<Record<(typeof ARRAY_KEYS)[number], Section | ArrayBufferView>> {
  layout: Part["layout"] | "csr";
  count: number;
  blockSize?: number;
  indexWidth?: number;
  pointerWidth?: number;
}

type Description = Pick<Header, "shape" | "symmetry" | "scalarType"> & { parts: PartArrays[] };

interface Functions {
  spmvOpen(file?: { fd: number; offset: number; length: number }): Handle;
  /** False if the parts break a rule of the format. */
  spmvLoad(handle: Handle, matrix: Description): boolean;
  spmvSetOrder(handle: Handle, rows: Int32Array, cols: Int32Array): void;
  spmvMultiply(
    handle: Handle,
    x: Vector,
    y: Vector,
    ...product: [
      ...alpha: [number, number],
      ...beta: [number, number],
      transposed: boolean,
      conjugate: boolean,
      permuted: boolean,
      threads: number,
    ]
  ): void;
  spmvClose(handle: Handle): void;
  spmvKernelName(): string;
}

const ARRAY_KEYS = ["pointers", "rows", "offsets", "values"] as const;
const SCALAR_TYPE_OF = { pattern: "pattern", real: "float64", complex: "complex[float64]" } as const;

export const native = nativeFunctions<Functions>(
  "spmvOpen",
  "spmvLoad",
  "spmvSetOrder",
  "spmvMultiply",
  "spmvClose",
  "spmvKernelName",
);

function arraysOf(part: Part, container: Container): PartArrays {
  const { pointers, rows, offsets, values, ...rest } = {
    pointers: undefined,
    rows: undefined,
    offsets: undefined,
    values: undefined,
    ...part,
  };
  const sectionOf = (name?: string): Section | undefined => (name === undefined ? undefined : container.section(name));
  return {
    ...rest,
    ...(part.layout === "da-coo" ? { rows: sectionOf(rows) } : { pointers: sectionOf(pointers) }),
    offsets: sectionOf(offsets),
    values: sectionOf(values),
  };
}

/** The offsets of da-csr, as narrow as they can be. */
function offsetsOf({ rowptr, colids }: Csr): Int8Array | Int16Array | Int32Array {
  const offsets = new Int32Array(colids.length);
  let bits = 0;
  for (let row = 0; row + 1 < rowptr.length; row++) {
    for (let k = rowptr[row]; k < rowptr[row + 1]; k++) {
      offsets[k] = colids[k] - row;
      bits |= Math.abs(offsets[k]);
    }
  }
  if (bits < 2 ** 7) return new Int8Array(offsets);
  return bits < 2 ** 15 ? new Int16Array(offsets) : offsets;
}

/** The kernels of the addon. The mapping lasts until `close`, or until the engine is collected. */
export class NativeEngine implements Engine {
  readonly #native: Functions;
  readonly #handle: Handle;
  #order: Order | null = null;

  /** Maps the container's file, if one is given, and reads none of it. */
  constructor(functions: Functions, container?: Container) {
    this.#native = functions;
    try {
      this.#handle = functions.spmvOpen(container?.file && { ...container.file, length: container.byteLength });
    } catch (cause) {
      const problem = `the file cannot be mapped (${(cause as Error).message}). Set DAMN_BACKEND=portable to read it instead.`;
      throw new DamnError("IO_ERROR", problem, { file: container?.name, cause });
    }
  }

  /** Returns false if the mapped parts break a rule of the format. */
  loadParts(container: Container): boolean {
    const { header } = container;
    const parts = header.parts.map((part) => arraysOf(part, container));
    return this.#native.spmvLoad(this.#handle, { ...header, parts });
  }

  /** Returns false if the indices are unsorted or out of range. The arrays must not change afterwards. */
  loadCsr(csr: Csr, layout: "da-csr" | "csr"): boolean {
    const { shape, symmetry, field, rowptr: pointers, values } = csr;
    const offsets = layout === "csr" ? csr.colids : offsetsOf(csr);
    const widths = { indexWidth: 8 * offsets.BYTES_PER_ELEMENT, pointerWidth: 32 };
    const part = { layout, count: offsets.length, ...widths, pointers, offsets, values };
    return this.#native.spmvLoad(this.#handle, { shape, symmetry, scalarType: SCALAR_TYPE_OF[field], parts: [part] });
  }

  multiply(x: Vector, y: Vector, { alpha, beta, transposed, conjugate, order, threads }: Product): void {
    if (order !== null && order !== this.#order) {
      this.#native.spmvSetOrder(this.#handle, order.rows, order.cols);
      this.#order = order;
    }
    const permuted = order !== null;
    this.#native.spmvMultiply(
      this.#handle,
      x,
      y,
      alpha[0],
      alpha[1],
      beta[0],
      beta[1],
      transposed,
      conjugate,
      permuted,
      threads,
    );
  }

  close(): void {
    this.#native.spmvClose(this.#handle);
  }
}
