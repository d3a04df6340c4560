// Gives the same mutants to the sanitized addon and to the portable back end.
import assert from "node:assert";
import { type ChildProcess, fork } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../bench/workloads/random.js";
import { packagePath } from "../src/host/node/package.js";
import { mutatorFor, type Reader } from "./mutants.js";
import { pick } from "./mutate.js";
import { sanitizedEnvironment } from "./sanitizers.js";
import type { Order, Outcome } from "./subject.js";

const HANG_MS = 60_000;
const OPTIONS: Order["options"][] = [{}, {}, { reorder: "rcm" }, { scalar: "smallest" }, { compress: true, level: 1 }];

function ask(subject: ChildProcess, order: Order): Promise<Outcome> {
  const timer = setTimeout(() => subject.kill("SIGKILL"), HANG_MS);
  return new Promise<Outcome>((resolve, reject) => {
    subject.once("message", resolve);
    subject.once("exit", (status, signal) => reject(new Error(`it crashed or hung (${signal ?? status})`)));
    subject.send(order);
  }).finally(() => {
    clearTimeout(timer);
    subject.removeAllListeners("exit");
  });
}

/** Runs a mutant for each of the seeds, and says how they fared. One that fails stays in `folder`. */
export async function fuzzReader(reader: Reader, seeds: Iterable<number>, folder: string): Promise<string> {
  const environments = [await sanitizedEnvironment("address"), { ...process.env, DAMN_BACKEND: "portable" }];
  // Releases of zstd differ in their frames, so both get the same one.
  const subjects = environments.map((env, index) =>
    fork(packagePath("dist/fuzz/subject.js"), [join(folder, `${index}.damn`)], { env: { ...env, DAMN_ZSTD: "wasm" } }),
  );
  const mutate = mutatorFor(reader);
  const path = join(folder, `mutant-${reader}`);
  const counts = new Map<string, number>();
  try {
    for (const seed of seeds) {
      const random = new Random(seed);
      const { bytes, options: reading } = await mutate(random);
      writeFileSync(path, bytes);
      const order = { path, isDamn: reader === "damn", reading, options: pick(random, OPTIONS) };
      try {
        const [native, portable] = await Promise.all(subjects.map((subject) => ask(subject, order)));
        assert.deepEqual(native, portable);
        const [code] = native.check.split(" ");
        counts.set(code, (counts.get(code) ?? 0) + 1);
      } catch (cause) {
        throw new Error(
          `seed ${seed}, ${path} with ${JSON.stringify({ ...reading, ...order.options })}: ${(cause as Error).message}`,
        );
      }
    }
  } finally {
    for (const subject of subjects) subject.kill();
  }
  return [...counts].map(([code, count]) => `${count} ${code}`).join(", ");
}
