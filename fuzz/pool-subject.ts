// A process in which several threads of JavaScript use the pool at once: for conversions, and for products.
import assert from "node:assert";
import { once } from "node:events";
import { join } from "node:path";
import { Readable } from "node:stream";
import { isMainThread, threadId, Worker } from "node:worker_threads";
import { mesh } from "../bench/workloads/mesh.js";
import { printPattern, shortValues } from "../bench/workloads/print.js";
import { Random } from "../bench/workloads/random.js";
import { stencil } from "../bench/workloads/stencil.js";
import { backend } from "../src/host/node/addon.js";
import { convert, open } from "../src/index.js";
import { pick } from "./mutate.js";

const [seed, folder] = process.argv.slice(2);
const PRODUCTS = 40;

async function exercise(random: Random): Promise<void> {
  const threads = (): number => 2 + random.below(6);
  const entries = pick(random, [1e5, 2e5, 7e5]);
  const pattern = pick(random, [() => stencil(entries), () => mesh(entries, 1 + random.below(3), random.below(99))])();
  const [file, text] = ["damn", "mtx"].map((type) => join(folder, `pool-${threadId}.${type}`));
  const chunks = Array.from(printPattern(pattern, random.below(2) === 0, shortValues), (chunk) => Buffer.from(chunk));
  await convert(Readable.from(chunks), file, { threads: threads() });
  await convert(file, text, { threads: threads() });
  const matrix = await open(file);
  const x = new Float64Array(pattern.size).map(() => random.below(9));
  for (let round = 0; round < PRODUCTS; round++) {
    const options = { transpose: random.below(2) === 0, order: pick(random, ["stored", "original"] as const) };
    const [shared, alone] = [threads(), 1].map((count) => matrix.spmv(x, { ...options, threads: count }));
    assert(shared.every((value, row) => Math.abs(value - alone[row]) < 1e-9));
  }
  matrix.close();
}

assert.equal(backend.name, "native", backend.reason);
const worker = isMainThread
  ? new Worker(new URL(import.meta.url), { argv: [Number(seed) + 2 ** 20, folder] })
  : undefined;
await Promise.all([worker && once(worker, "exit"), exercise(new Random(Number(seed)))]);
