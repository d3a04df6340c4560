// npm run fuzz
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import yargs from "yargs";
import { READERS } from "./mutants.js";
import { fuzzPacked } from "./packed.js";
import { fuzzPool } from "./pool.js";
import { fuzzReader } from "./readers.js";

const TARGETS = [...READERS, "packed", "pool"] as const;

const { target, seconds, rounds, seed } = yargs(process.argv.slice(2))
  .scriptName("npm run fuzz --")
  .options({
    target: { choices: TARGETS, array: true, default: [...TARGETS], describe: "What to fuzz" },
    seconds: { type: "number", default: 600, describe: "The most time for each target" },
    rounds: { type: "number", default: Infinity, describe: "The most inputs for each target" },
    seed: { type: "number", default: Date.now() % 1e9, describe: "That of the first input" },
  })
  .version(false)
  .strict()
  .parseSync();

/** The clock starts with the first seed, after the addon is built. */
function* seeds(): Generator<number> {
  const deadline = performance.now() + 1000 * seconds;
  for (let round = 0; round < rounds && performance.now() < deadline; round++) yield seed + round;
}

function fuzz(name: (typeof TARGETS)[number], folder: string): Promise<string> {
  if (name === "packed") return fuzzPacked(seeds());
  return name === "pool" ? fuzzPool(seeds(), folder) : fuzzReader(name, seeds(), folder);
}

const folder = mkdtempSync(join(tmpdir(), "damn-fuzz-"));
for (const name of target) {
  try {
    console.log(`${name}: ${await fuzz(name, folder)}`);
  } catch (error) {
    console.error(`${name} failed at ${(error as Error).message}`);
    console.error(`Repeat it by: npm run fuzz -- --target ${name} --rounds 1 --seed SEED`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) rmSync(folder, { recursive: true });
