import { spawnSync } from "node:child_process";
import { packagePath } from "../src/host/node/package.js";
import { sanitizedEnvironment } from "./sanitizers.js";

const HANG_MS = 300_000;

/** Runs the thread pool under ThreadSanitizer, in a new process for each seed. */
export async function fuzzPool(seeds: Iterable<number>, folder: string): Promise<string> {
  const env = await sanitizedEnvironment("thread");
  let count = 0;
  for (const seed of seeds) {
    const args = [packagePath("dist/fuzz/pool-subject.js"), `${seed}`, folder];
    const { status, signal } = spawnSync(process.execPath, args, { env, stdio: "inherit", timeout: HANG_MS });
    if (status !== 0) throw new Error(`seed ${seed}: it raced, crashed or hung (${signal ?? status})`);
    count++;
  }
  return `${count} ok`;
}
