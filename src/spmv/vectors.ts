// The checks of x and y.
import { isFloat32Array, isFloat64Array, isSharedArrayBuffer } from "node:util/types";
import { uninitialised, viewAs } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import { formatBytes, formatShape } from "../core/text.js";
import type { Header } from "../format/header.js";
import type { Vector } from "./engine.js";
import { isComplex } from "./options.js";
import { vectorBytes } from "./traffic.js";

const invalid = (problem: string): DamnError => new DamnError("INVALID_ARGUMENT", problem);

function lengthOf(name: "x" | "y", header: Header, transposed: boolean): number {
  return header.shape[(name === "x") === transposed ? 0 : 1] * (isComplex(header) ? 2 : 1);
}

function checkLength(name: "x" | "y", vector: Vector, header: Header, transposed: boolean): void {
  const length = lengthOf(name, header, transposed);
  if (vector.length === length) return;
  const matrix = `${transposed ? "the transpose of " : ""}a ${header.shape.join(" × ")} matrix`;
  const hint = isComplex(header) ? " A complex vector holds re and im in turn." : "";
  throw invalid(`${name} has ${vector.length} numbers, but ${matrix} needs ${length}.${hint}`);
}

/** Two SharedArrayBuffer objects may stand for one memory, and only a write shows it. */
function shareByte(x: Vector, y: Vector, byteOffset: number): boolean {
  if (x.buffer === y.buffer) return true;
  if (!isSharedArrayBuffer(x.buffer) || !isSharedArrayBuffer(y.buffer)) return false;
  const [inX, inY] = [x, y].map(({ buffer }) => new Uint8Array(buffer, byteOffset, 1));
  const before = Atomics.load(inX, 0);
  Atomics.xor(inY, 0, 1);
  const changed = Atomics.load(inX, 0) !== before;
  Atomics.xor(inY, 0, 1);
  return changed;
}

function overlap(x: Vector, y: Vector): boolean {
  const start = Math.max(x.byteOffset, y.byteOffset);
  return start < Math.min(x.byteOffset + x.byteLength, y.byteOffset + y.byteLength) && shareByte(x, y, start);
}

function allocateLike(x: Vector, length: number): Vector {
  try {
    const Type = x.BYTES_PER_ELEMENT === 8 ? Float64Array : Float32Array;
    // A product sets every element. Zeroing costs time, but for a short vector less than the way round it.
    const isWorthIt = length > 1 << 10 && length < 1 << 28;
    return isWorthIt ? viewAs<Vector>(Type, uninitialised(length * x.BYTES_PER_ELEMENT)) : new Type(length);
  } catch (cause) {
    throw new DamnError("LIMIT_EXCEEDED", `There is no memory for a result of ${length} numbers.`, { cause });
  }
}

/** Checks both vectors. Returns y, or a new vector in its place. */
export function resultVector<V extends Vector>(x: V, y: V | undefined, header: Header, transposed: boolean): V {
  const isDouble = isFloat64Array(x);
  if (!isDouble && !isFloat32Array(x)) throw invalid("x must be a Float64Array or a Float32Array.");
  checkLength("x", x, header, transposed);
  if (y === undefined) return allocateLike(x, lengthOf("y", header, transposed)) as V;
  if (!(isDouble ? isFloat64Array(y) : isFloat32Array(y))) {
    throw invalid(`y must be a ${isDouble ? "Float64Array" : "Float32Array"}, as x is.`);
  }
  checkLength("y", y, header, transposed);
  if (overlap(x, y)) throw invalid("x and y overlap in memory. Pass a copy of x.");
  return y;
}

/** For a command that makes x and y itself. A file of a few hundred bytes may have billions of rows. */
export function checkRoomForVectors(header: Header, file: string, maxMemory: number): void {
  const bytes = vectorBytes(header);
  if (bytes <= maxMemory) return;
  const problem = `x and y of this ${formatShape(header.shape)} matrix take ${formatBytes(bytes)}, over the memory budget of ${formatBytes(maxMemory)}. Use a larger machine.`;
  throw new DamnError("LIMIT_EXCEEDED", problem, { file });
}
