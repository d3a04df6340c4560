import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { tarOf } from "./tar.js";

export type Tree = Record<string, string | Uint8Array>;

/** A folder with these files, which is removed after the test. */
export function folderWith(tree: Tree = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "damn-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(tree)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map(({ parentPath, name }) => relative(folder, join(parentPath, name))).sort();
}

export function damnFilesIn(folder: string): string[] {
  return filesIn(folder).filter((name) => name.endsWith(".damn"));
}

/** Every file as Latin-1 text, which keeps all bytes and shows well in a failed test. */
export function contentsOf(folder: string): Record<string, string> {
  return Object.fromEntries(filesIn(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}

/** Spelled as damn prints it. */
export function mtx(value = 1.5, comments = ""): string {
  return `%%MatrixMarket matrix coordinate real general\n${comments}2 3 2\n1 1 ${value}\n2 3 -4\n`;
}

export const DENSE = "%%MatrixMarket matrix array real general\n2 1\n0.25\n0\n";

/** The matrix of `mtx()`. */
export const RUTHERFORD_BOEING = [
  `${"A small test matrix".padEnd(72)}small`,
  "             3             1             1             1",
  "rua                        2             3             2             0",
  "(4I3)           (2I3)           (2E12.4)",
  "  1  2  2  3",
  "  1  2",
  "  1.5000E+00 -4.0000E+00",
  "",
].join("\n");

export function commentBlock(name: string, kind = "structural problem", notes = "Made up for a test."): string {
  const rule = `%${"-".repeat(79)}\n`;
  const fields = [`name: ${name}`, "[a cantilever]", "id: 42", "date: 2001", "author: A. Author", "ed: E. Ditor"];
  const lines = ["SuiteSparse Matrix Collection", ...fields, `kind: ${kind}`].map((line) => `% ${line}\n`);
  return `${rule}${lines.join("")}${rule}% notes:\n% ${notes}\n${rule}`;
}

/** The files of a problem in SuiteSparse's style. */
export function problemFiles(name: string, value = 1.5): Tree {
  return {
    [`${name}/${name}.mtx`]: mtx(value, commentBlock(`Group/${name}`)),
    [`${name}/${name}_b.mtx`]: DENSE,
    [`${name}/${name}_nodename.txt`]: Uint8Array.of(0xff, 0, 13, 10),
  };
}

export function download(tree: Tree): Buffer {
  return gzipSync(tarOf(Object.entries(tree)));
}

export function below(folder: string, tree: Tree): Tree {
  return Object.fromEntries(Object.entries(tree).map(([name, content]) => [`${folder}/${name}`, content]));
}
