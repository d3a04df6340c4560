import type { Complex, Csr, Engine, Product, Vector } from "./engine.js";
import { gatherReal, multiplyComplex, scatterReal, triangleReal } from "./portable-kernels.js";

/** Stored element i is the caller's element `originalOf[i]`. */
function copyIn(x: Vector, originalOf: Int32Array, lanes: number, target: Float64Array): void {
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < originalOf.length; i++) target[i * lanes + lane] = x[originalOf[i] * lanes + lane];
  }
}

function copyOutReal(result: Float64Array, originalOf: Int32Array | undefined, product: Product, y: Vector): void {
  const alpha = product.alpha[0];
  const beta = product.beta[0];
  for (let i = 0; i < result.length; i++) {
    const at = originalOf === undefined ? i : originalOf[i];
    y[at] = beta === 0 ? alpha * result[i] : alpha * result[i] + beta * y[at];
  }
}

// A real factor leaves the parts apart, so that an infinite one does not make the other NaN.
const reOf = (factor: Complex, re: number, im: number): number =>
  factor[0] * re - (factor[1] === 0 ? 0 : factor[1] * im);
const imOf = (factor: Complex, re: number, im: number): number =>
  factor[0] * im + (factor[1] === 0 ? 0 : factor[1] * re);

function copyOutComplex(result: Float64Array, originalOf: Int32Array | undefined, product: Product, y: Vector): void {
  const { alpha, beta } = product;
  const readsY = beta[0] !== 0 || beta[1] !== 0;
  for (let i = 0; 2 * i < result.length; i++) {
    const at = 2 * (originalOf === undefined ? i : originalOf[i]);
    const keptRe = readsY ? reOf(beta, y[at], y[at + 1]) : 0;
    const keptIm = readsY ? imOf(beta, y[at], y[at + 1]) : 0;
    y[at] = reOf(alpha, result[2 * i], result[2 * i + 1]) + keptRe;
    y[at + 1] = imOf(alpha, result[2 * i], result[2 * i + 1]) + keptIm;
  }
}

function isPlain({ alpha, beta, order }: Product): boolean {
  return order === null && alpha[0] === 1 && alpha[1] === 0 && beta[0] === 0 && beta[1] === 0;
}

/** The twin of the addon, on one thread. */
export class PortableEngine implements Engine {
  readonly #csr: Csr;
  #storedX = new Float64Array(0);
  #storedY = new Float64Array(0);

  constructor(csr: Csr) {
    this.#csr = csr.field === "pattern" ? { ...csr, values: new Float64Array(csr.colids.length).fill(1) } : csr;
  }

  multiply(x: Vector, y: Vector, product: Product): void {
    if (x instanceof Float64Array && y instanceof Float64Array && isPlain(product)) this.#runKernel(x, y, product);
    else this.#multiplyByCopies(x, y, product);
  }

  #multiplyByCopies(x: Vector, y: Vector, product: Product): void {
    const { order, transposed } = product;
    const isComplex = this.#csr.field === "complex";
    if (this.#storedX.length !== x.length) [this.#storedX, this.#storedY] = [this.#storedY, this.#storedX];
    if (this.#storedX.length !== x.length) this.#storedX = new Float64Array(x.length);
    if (this.#storedY.length !== y.length) this.#storedY = new Float64Array(y.length);
    if (order === null) this.#storedX.set(x);
    else copyIn(x, transposed ? order.rows : order.cols, isComplex ? 2 : 1, this.#storedX);
    this.#runKernel(this.#storedX, this.#storedY, product);
    (isComplex ? copyOutComplex : copyOutReal)(this.#storedY, transposed ? order?.cols : order?.rows, product, y);
  }

  #runKernel(x: Float64Array, y: Float64Array, { transposed, conjugate }: Product): void {
    const csr = this.#csr;
    if (csr.field === "complex") multiplyComplex(csr, x, y, transposed, conjugate);
    else if (csr.symmetry !== "general") triangleReal(csr, x, y);
    else if (transposed) scatterReal(csr, x, y);
    else gatherReal(csr, x, y);
  }
}
