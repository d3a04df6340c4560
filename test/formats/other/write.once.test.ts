import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../src/host/node/package.js";
import { type ConvertOptions, convert } from "../../../src/operations/convert.js";
import { runPython } from "../../helpers/programs.js";
import { converted, mtx } from "../../helpers/reading.js";
import { readContents } from "./contents.js";

const EXTENSIONS = { mat: ".mat", binsparse: ".bsp.h5", petsc: ".petsc", edges: ".edges" };
const FORMATS = Object.keys(EXTENSIONS) as (keyof typeof EXTENSIONS)[];

const MATRICES = {
  real: mtx("coordinate real general", "3 5 4", "1 1 0.1", "1 4 -0", "2 2 5e-324", "2 3 -1e300"),
  complex: mtx("coordinate complex hermitian", "2 2 2", "1 1 3 0", "2 1 0.1 -2"),
  symmetric: mtx("coordinate real symmetric", "3 3 2", "2 1 0.1", "3 3 7"),
  integer: mtx("coordinate integer skew-symmetric", "2 2 1", "2 1 -7"),
  pattern: mtx("coordinate pattern general", "2 3 2", "1 3", "2 1"),
};
const ALL = {
  ...MATRICES,
  empty: mtx("coordinate real general", "2 3 0"),
  nothing: mtx("coordinate real general", "0 0 0"),
};

async function roundTrip(text: string, options: ConvertOptions) {
  const warnings: string[] = [];
  const bytes = await converted(Buffer.from(text), { ...options, onWarning: ({ message }) => warnings.push(message) });
  return { ...(await readContents(bytes)), lost: warnings.join("\n") };
}

describe.each(FORMATS)("to %s and back", (to) => {
  test.each(Object.entries(ALL))("%s is the same, or a warning says what is not", async (_, text) => {
    const [before, after] = [await readContents(text), await roundTrip(text, { to })];
    const gainsOnes = before.field === "pattern" && after.field !== "pattern";
    expect(after.shape).toEqual(before.shape);
    expect(after.entries).toEqual(before.entries.map((entry) => (gainsOnes ? `${entry} 1` : entry)));
    expect(/pattern|integers/.test(after.lost)).toBe(after.field !== before.field);
    expect(/symmetry/.test(after.lost)).toBe(after.symmetry !== before.symmetry);
  });

  test("comments are kept or reported", async () => {
    const { comments, lost } = await roundTrip(
      mtx("coordinate real general", "% größe 日本", "% 7", "1 1 1", "1 1 0.1"),
      { to },
    );
    expect([comments, lost]).toEqual(
      lost === "" ? [" größe 日本\n 7\n", ""] : ["", expect.stringContaining("the comments")],
    );
  });

  test("an integer beyond float64 is kept or reported", async () => {
    const { entries, lost } = await roundTrip(mtx("coordinate integer general", "1 1 1", "1 1 9007199254740993"), {
      to,
    });
    expect(entries).toEqual([lost.includes("were rounded") ? "0 0 9007199254740992" : "0 0 9007199254740993"]);
  });

  test("many batches give the same matrix, and the same bytes without memory", async () => {
    const size = 140_000;
    const lines = Array.from({ length: size }, (_, row) => `${row + 1} ${((row * 7919) % size) + 1} ${row}.1`);
    const text = Buffer.from(`${mtx("coordinate real general", `${size} ${size} ${size}`)}${lines.join("\n")}\n`);
    const bytes = await converted(text, { to });
    expect(bytes.equals(await converted(text, { to, maxMemory: 1 }))).toBe(true);
    expect(String(await converted(bytes, { to: "mtx", maxMemory: 1 })) === String(text)).toBe(true);
  });
});

test("Binsparse keeps a narrow type, and a huge shape in a small file", async () => {
  const text = mtx("coordinate real general", "2000000000 2000000000 1", "2000000000 1 0.5");
  const expected = { scalarType: "float32", entries: ["1999999999 0 0.5"] };
  expect(await roundTrip(text, { to: "binsparse", scalar: "float32" })).toMatchObject(expected);
});

const PACKAGES = "import importlib.util as u; assert all(map(u.find_spec, ['scipy', 'h5py', 'binsparse']))";
const hasReaders = spawnSync(process.env.DAMN_PYTHON || "python3", ["-c", PACKAGES]).status === 0;

test.skipIf(!hasReaders)("Python's readers get the same cells from every format", async () => {
  const folder = mkdtempSync(join(tmpdir(), "damn-formats-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [paths, expected]: [string[], number[][][][]] = [[], []];
  for (const [name, text] of Object.entries(MATRICES)) {
    const { shape, entries } = await readContents(text);
    const cells = [0, 1].map(() => Array.from({ length: shape[0] }, () => new Array<number>(shape[1]).fill(0)));
    for (const [row, col, real = 1, imaginary = 0] of entries.map((entry) => entry.split(" ").map(Number))) {
      cells[0][row][col] += real;
      cells[1][row][col] += imaginary;
    }
    writeFileSync(join(folder, "source.mtx"), text);
    for (const extension of Object.values(EXTENSIONS)) {
      paths.push((await convert(join(folder, "source.mtx"), join(folder, name + extension))).output);
      expected.push(cells);
    }
  }
  expect(runPython(packagePath("test/formats/other/python_side.py"), ...paths)).toEqual(expected);
});
