// Solves Ax = b by conjugate gradients, for a real, symmetric, positive definite A and bᵢ = sin i.
//
//   node examples/conjugate-gradients.js scrambled-mesh.damn
import { open } from "damn-matrix";

const TOLERANCE = 1e-10;
const path = process.argv[2] ?? "scrambled-mesh.damn";

/** @param {string} problem @returns {never} */
function fail(problem) {
  console.error(`${path}: ${problem}`);
  process.exit(1);
}

/** @param {Float64Array} u @param {Float64Array} v */
function dot(u, v) {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/**
 * Only b and x are permuted. Every vector in the loop stays in stored order.
 * @param {import("damn-matrix").DamnMatrix} A @param {Float64Array} b
 */
function solve(A, b) {
  const residual = A.toStoredOrder(b);
  const direction = residual.slice();
  const x = new Float64Array(b.length);
  const product = new Float64Array(b.length);
  const goal = TOLERANCE ** 2 * dot(b, b);
  let steps = 0;
  for (let squared = dot(b, b); squared > goal; steps++) {
    if (steps === 10 * b.length) fail(`conjugate gradients did not converge in ${steps} steps.`);
    A.spmv(direction, { y: product, order: "stored" });
    const curvature = dot(direction, product);
    if (!(curvature > 0)) fail("the matrix is not positive definite, so conjugate gradients cannot converge.");
    const length = squared / curvature;
    for (let i = 0; i < x.length; i++) {
      x[i] += length * direction[i];
      residual[i] -= length * product[i];
    }
    const before = squared;
    squared = dot(residual, residual);
    for (let i = 0; i < x.length; i++) direction[i] = residual[i] + (squared / before) * direction[i];
  }
  return { x: A.toOriginalOrder(x), steps };
}

/**
 * A file may keep both triangles of a symmetric matrix, so its header cannot rule symmetry out. Two products can.
 * @param {import("damn-matrix").DamnMatrix} A @param {Float64Array} probe
 */
function isRealSymmetric(A, probe) {
  const { shape, scalarType } = A.header;
  if (shape[0] !== shape[1] || scalarType.startsWith("complex")) return false;
  const product = A.spmv(probe);
  const difference = A.spmv(probe, { y: product.slice(), beta: -1, transpose: true });
  return dot(difference, difference) <= TOLERANCE ** 2 * dot(product, product);
}

const A = await open(path).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
const b = Float64Array.from({ length: A.header.shape[0] }, (_, i) => Math.sin(i + 1));
if (!isRealSymmetric(A, b)) fail("the matrix is not real and symmetric, as conjugate gradients need it to be.");
const { x, steps } = solve(A, b);
const residual = A.spmv(x, { y: b.slice(), alpha: -1, beta: 1 });
const error = Math.sqrt(dot(residual, residual) / dot(b, b));
// Rounding can part the true residual from the one that the loop updates.
if (error > Math.sqrt(TOLERANCE))
  fail(`conjugate gradients did not converge: |b - Ax| / |b| = ${error.toExponential(1)}`);
console.log(`${steps} steps, |b - Ax| / |b| = ${error.toExponential(1)}`);
A.close();
