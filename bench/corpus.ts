import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { PYTHON, peerSource } from "./peers/peers.js";
import { run } from "./process.js";
import { literal } from "./report/markdown.js";

const EXTENSION = /\.mtx(\.gz)?$/;

export function listCorpus(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => EXTENSION.test(name));
  if (names.length === 0) throw new Error(`${folder} holds no .mtx or .mtx.gz file.`);
  return names.sort().map((name) => join(folder, name));
}

/** The name of a matrix, for a table. */
export function matrixName(path: string): string {
  return literal(basename(path).replace(EXTENSION, ""));
}

export function matrixText(path: string): Buffer {
  return path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

/** One of the facts of scipy_facts.py, for each file. */
export async function scipyFacts(fact: string, paths: string[]): Promise<number[]> {
  const { stdout } = await run([PYTHON, peerSource("scipy_facts.py"), fact, ...paths]);
  return JSON.parse(stdout) as number[];
}
