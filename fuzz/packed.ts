import { fork } from "node:child_process";
import { once } from "node:events";
import { packagePath } from "../src/host/node/package.js";
import { sanitizedEnvironment } from "./sanitizers.js";

const SEEDS_AT_ONCE = 200;
const HANG_MS = 300_000;

/** Gives groups of the packed profile, whole and damaged, to the sanitized addon and to its twins. */
export async function fuzzPacked(seeds: Iterable<number>): Promise<string> {
  const subject = fork(packagePath("dist/fuzz/packed-subject.js"), { env: await sanitizedEnvironment("address") });
  const ended = once(subject, "exit").then(([status, signal]) => `it failed, crashed or hung (${signal ?? status})`);
  const waiting: number[] = [];
  let summary = "nothing ran";
  const runWaiting = async (): Promise<void> => {
    const timer = setTimeout(() => subject.kill("SIGKILL"), HANG_MS);
    subject.send(waiting);
    const answer = await Promise.race([once(subject, "message"), ended]).finally(() => clearTimeout(timer));
    if (typeof answer === "string") throw new Error(`a seed from ${waiting[0]} to ${waiting.at(-1)}: ${answer}`);
    [summary] = answer;
    waiting.length = 0;
  };
  try {
    for (const seed of seeds) if (waiting.push(seed) === SEEDS_AT_ONCE) await runWaiting();
    await runWaiting();
  } finally {
    subject.kill();
  }
  return summary;
}
