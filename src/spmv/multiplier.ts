import { DamnError } from "../core/errors.js";
import type { StoredMatrix } from "../read/stored-matrix.js";
import type { Engine, Order, Vector } from "./engine.js";
import { gatherCsr } from "./gather-csr.js";
import { NativeEngine, native } from "./native-engine.js";
import { productOf, type SpmvOptions } from "./options.js";
import { PortableEngine } from "./portable-engine.js";
import { resultVector } from "./vectors.js";

export type { SpmvOptions };

/** The instruction set of the kernels in use: "avx2", "plain" or "javascript". */
export function kernelName(): string {
  return native?.spmvKernelName() ?? "javascript";
}

function liesReadyInFile({ container, header }: StoredMatrix): boolean {
  return container.file !== undefined && header.compression === null && header.parts[0].layout !== "dense";
}

/** The addon only says that a rule is broken. The reader of entries can say which, and where. */
function explainRefusal(stored: StoredMatrix): never {
  for (const _ of stored.batches());
  const problem = "the file changed while it was being read. Open it again.";
  throw new DamnError("INVALID_DATA", problem, { file: stored.container.name });
}

/** Products with one stored matrix. Its entries are first touched, and checked, by the first product. */
export class Multiplier {
  readonly #stored: StoredMatrix;
  readonly #native: NativeEngine | undefined;
  #engine: Engine | undefined;
  #order: Order | null = null;

  constructor(stored: StoredMatrix) {
    this.#stored = stored;
    this.#native = native && new NativeEngine(native, liesReadyInFile(stored) ? stored.container : undefined);
  }

  multiply<V extends Vector>(x: V, options: SpmvOptions<V> = {}): V {
    const { header } = this.#stored;
    const product = productOf(header, options);
    const y = resultVector(x, options.y, header, product.transposed);
    if (options.order !== "stored" && header.permutation !== null) {
      this.#order ??= this.#stored.order();
      product.order = this.#order;
    }
    this.#engine ??= this.#load();
    this.#engine.multiply(x, y, product);
    return y;
  }

  close(): void {
    this.#native?.close();
    this.#engine = undefined;
    this.#order = null;
  }

  #load(): Engine {
    const stored = this.#stored;
    const engine = this.#native;
    if (engine === undefined) return new PortableEngine(gatherCsr(stored));
    const isValid = liesReadyInFile(stored)
      ? engine.loadParts(stored.container)
      : engine.loadCsr(gatherCsr(stored), "da-csr");
    return isValid ? engine : explainRefusal(stored);
  }
}
