// Solves Ax = b by conjugate gradients, for a real, symmetric, positive definite A and bᵢ = sin i.
//
//   node examples/conjugate-gradients.js scrambled-mesh.damn
import { open } from "damn-matrix";

const TOLERANCE = 1e-10;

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
  for (let squared = dot(b, b); squared > goal && steps < 10 * b.length; steps++) {
    A.spmv(direction, { y: product, order: "stored" });
    const length = squared / dot(direction, product);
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

const A = await open(process.argv[2] ?? "scrambled-mesh.damn");
const b = Float64Array.from({ length: A.header.shape[0] }, (_, i) => Math.sin(i + 1));
const { x, steps } = solve(A, b);
const residual = A.spmv(x, { y: b.slice(), alpha: -1, beta: 1 });
console.log(`${steps} steps, |b - Ax| / |b| = ${Math.sqrt(dot(residual, residual) / dot(b, b)).toExponential(1)}`);
A.close();
