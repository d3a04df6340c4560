// Contestants (see bench/contestant.ts) that need a Node process of their own. Run as: javascript.js ANSWER TASK PATH...
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { type ArrayType, viewAs } from "../../src/core/bytes.js";
import { open } from "../../src/index.js";
import { timeEpoch } from "../../src/operations/timing.js";

type Product = () => Float64Array;

function readArray<T>(Type: ArrayType<T>, folder: string, name: string): T {
  return viewAs(Type, new Uint8Array(readFileSync(join(folder, name))));
}

function csrLoop(rowptr: Int32Array, colids: Int32Array, values: Float64Array, x: Float64Array, y: Float64Array) {
  for (let row = 0; row < y.length; row++) {
    let sum = 0;
    for (let at = rowptr[row], end = rowptr[row + 1]; at < end; at++) sum += values[at] * x[colids[at]];
    y[row] = sum;
  }
  return y;
}

function plainLoop(folder: string): Product {
  const [rowptr, colids] = ["rowptr", "colids"].map((name) => readArray(Int32Array, folder, name));
  const [values, x] = ["values", "x"].map((name) => readArray(Float64Array, folder, name));
  const y = new Float64Array(rowptr.length - 1);
  return () => csrLoop(rowptr, colids, values, x, y);
}

async function library(folder: string, file: string): Promise<Product> {
  const matrix = await open(file);
  const x = readArray(Float64Array, folder, "x");
  const options = { y: new Float64Array(matrix.header.shape[0]), order: "stored", threads: 1 } as const;
  return () => matrix.spmv(x, options);
}

async function timeUnpacking(file: string): Promise<number> {
  const start = performance.now();
  const matrix = await open(file);
  matrix.toCSR();
  matrix.close();
  return (performance.now() - start) / 1000;
}

async function epochOf([answer, task, ...paths]: string[]): Promise<(seconds: number) => number | Promise<number>> {
  if (task === "unpack") return () => timeUnpacking(paths[0]);
  const multiply = task === "plain" ? plainLoop(paths[0]) : await library(paths[0], paths[1]);
  writeFileSync(answer, multiply());
  return (seconds) => timeEpoch(multiply, seconds);
}

const epoch = await epochOf(process.argv.slice(2));
console.log(process.argv[3]);
for await (const seconds of createInterface(process.stdin)) console.log(await epoch(Number(seconds)));
