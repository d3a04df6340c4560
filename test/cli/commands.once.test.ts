import { once } from "node:events";
import { readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { damn, outcomeOf, startDamn } from "../helpers/command.js";
import { fixture } from "../helpers/fixtures.js";
import { folderWith, mtx } from "../helpers/problems.js";
import { converted, inChunks } from "../helpers/reading.js";

const MESH = fixture("scrambled-mesh.mtx");
const stored = (text: string | Uint8Array): Promise<Buffer> => converted(inChunks(text), {});

/** Far more text than a pipe holds. */
function longColumn(rows: number): string {
  const values = Array.from({ length: 1000 }, (_, row) => `${Math.sin(row)}\n`).join("");
  return `%%MatrixMarket matrix array real general\n${rows} 1\n${values.repeat(rows / 1000)}`;
}

describe("convert", () => {
  test("reads stdin and writes stdout, with nothing else on either", async () => {
    const there = await damn(["convert", "-", "-"], { input: gzipSync(mtx()) });
    expect(there).toMatchObject({ status: 0, stderr: "", stdoutBytes: await stored(mtx()) });
    const back = await damn(["convert", "-", "-", "--to", "mtx"], { input: there.stdoutBytes });
    expect(back).toMatchObject({ status: 0, stderr: "", stdout: mtx() });
  });

  test("ends quietly when its reader leaves, and draws no bar into a log", async () => {
    const child = startDamn(["convert", "-", "-", "--to", "mtx"]);
    child.stdin.end(longColumn(200_000));
    const stderr = child.stderr.toArray();
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([await once(child, "close"), await stderr]).toEqual([[0, null], []]);
  });

  test("puts its summary on stdout and its warnings on stderr, or both into one JSON object", async () => {
    const options = { cwd: folderWith(), input: fixture("inputs/duplicates.mtx") };
    const plain = await damn(["convert", "-", "a.damn"], options);
    expect(plain.stdout).toMatch(/^stdin → a\.damn +2 × 2, 2 entries/);
    expect(plain.stderr).toBe("warning: stdin: summed 1 duplicate entry.\n");
    const { stdout, stderr } = await damn(["convert", "-", "a.damn", "--json"], options);
    expect(JSON.parse(stdout)).toMatchObject({ input: "stdin", entries: 2, warnings: [{ code: "DUPLICATES" }] });
    expect(stderr).toBe("");
  });

  test("refuses bad input with status 1, as one line or one JSON object, and keeps the old output", async () => {
    const options = { cwd: folderWith({ "a.damn": "old" }), input: fixture("inputs/zero-based.mtx") };
    const stderr = expect.stringMatching(/^damn: stdin:3: .*--zero-based\.\n$/);
    expect(await damn(["convert", "-", "a.damn"], options)).toMatchObject({ status: 1, stdout: "", stderr });
    const json = await damn(["convert", "-", "a.damn", "--json"], options);
    expect(json).toMatchObject({ status: 1, stderr: "" });
    expect(JSON.parse(json.stdout)).toMatchObject({ error: { code: "AMBIGUOUS_INPUT", file: "stdin", line: 3 } });
    expect(readFileSync(join(options.cwd, "a.damn"), "utf8")).toBe("old");
    expect((await damn(["convert", "-", "a.damn", "--zero-based"], options)).status).toBe(0);
  });

  test("asks for --force after a slipped glob", async () => {
    const cwd = folderWith({ "a.mtx": mtx(1), "b.mtx": mtx(2) });
    expect((await damn(["convert", "a.mtx", "b.mtx"], { cwd })).status).toBe(2);
    expect(readFileSync(join(cwd, "b.mtx"), "utf8")).toBe(mtx(2));
    await damn(["convert", "a.mtx", "b.mtx", "--force"], { cwd });
    expect(readFileSync(join(cwd, "b.mtx"), "utf8")).toBe(mtx(1));
  });

  test("blames the path, and not itself, for an output that it cannot look at", async () => {
    const cwd = folderWith({ "a.mtx": mtx() });
    const { stdout } = await damn(["convert", "a.mtx", `${"b".repeat(300)}.mtx`, "--json"], { cwd });
    expect(JSON.parse(stdout).error.code).toBe("IO_ERROR");
  });

  test.each(["SIGINT", "SIGTERM"] as const)("leaves no file after %s in the midst of writing", async (signal) => {
    const cwd = folderWith();
    const child = startDamn(["convert", "-", "a.mtx.gz", "--threads=1"], { cwd });
    const watcher = watch(cwd).once("change", () => child.kill(signal));
    child.stdin.end(longColumn(1_000_000));
    const outcome = await outcomeOf(child).finally(() => watcher.close());
    expect(outcome).toMatchObject({ signal, stdout: "", stderr: "" });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

test("info shows where the bytes go, or the header itself", async () => {
  const cwd = folderWith({ "a.damn": await stored(MESH) });
  const { stdout } = await damn(["info", "a.damn"], { cwd });
  expect(stdout).toMatch(/^predicted +\d\.\d\d× the speed of 32-bit CSR/m);
  // 6,702 entries of 12 bytes, and 1,011 pointers of 4.
  expect(stdout).toMatch(/^total .* 84\.5 kB +12\.60$/m);
  const header = JSON.parse((await damn(["info", "a.damn", "--json"], { cwd })).stdout);
  expect(header).toMatchObject({ shape: [1010, 1010], entries: 6702, originalBandwidth: 998 });
});

test("verify goes on after a file that differs, and ends with status 1", async () => {
  const cwd = folderWith({ "a.damn": await stored(mtx(1)), "b.damn": await stored(mtx(2)), "b.mtx": mtx(2) });
  const { status, stdout } = await damn(["verify", "a.damn", "b.damn", "--against", "b.mtx", "--json"], { cwd });
  expect(status).toBe(1);
  expect(JSON.parse(stdout).files).toMatchObject([{ ok: false, error: { code: "MISMATCH" } }, { ok: true }]);
});

test.each(["- -", "- --against -", "a.damn a.damn --against -"])("verify %s would read stdin twice", async (words) => {
  const outcome = await damn(["verify", ...words.split(" ")], { input: await stored(mtx()) });
  expect(outcome).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("only once") });
});

test("spmv multiplies by ones, or by a real or complex x of the right length", async () => {
  const cwd = folderWith({ "a.damn": await stored(mtx(1.5)) });
  const times = (input: string) => damn(["spmv", "a.damn", "--x", "-"], { cwd, input });
  expect((await damn(["spmv", "a.damn"], { cwd })).stdout).toBe("1.5\n-4\n");
  expect((await times("2 4\n0 0\n1 -1\n")).stdout).toBe("3 6\n-4 4\n");
  expect((await times("1\n2\n")).stderr).toBe("damn: stdin: x has 2 elements, but a 2 × 3 matrix needs 3.\n");
});

test("spy draws both orders within the terminal's width, or as a picture", async () => {
  const cwd = folderWith({ "a.damn": await stored(MESH) });
  const { stdout } = await damn(["spy", "-"], { input: MESH, env: { COLUMNS: "60" } });
  expect(stdout).toMatch(/bandwidth 998 +bandwidth \d\d$/m);
  expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBeLessThanOrEqual(60);
  await damn(["spy", "a.damn", "--out", "a.png"], { cwd });
  const { width, height } = decode(readFileSync(join(cwd, "a.png")));
  expect(width).toBeGreaterThan(1.5 * height);
});

test("verify takes a folder, and says what a file has lost of its source", async () => {
  const cwd = folderWith({
    "a.mtx": mtx(Math.PI).replace("\n", "\n% credit\n"),
    "plain.mtx": mtx(Math.PI),
    "out/deep/.keep": "",
  });
  await damn(["convert", "plain.mtx", "out/deep/a.damn", "--scalar", "float16"], { cwd });
  const { status, stdout, stderr } = await damn(["verify", "out", "--against", "a.mtx"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^out\/deep\/a\.damn +ok, .* only after rounding to float16\n$/);
  expect(stderr).toContain("it lacks the comments of a.mtx");
});

test("spmv replaces an earlier product, but no matrix", async () => {
  const cwd = folderWith({ "a.damn": await stored(mtx()), "a.mtx": mtx(), "a.mtx.gz": gzipSync(mtx()) });
  const statuses = [];
  for (const out of ["y.mtx", "y.mtx", "a.mtx", "a.mtx.gz"]) {
    statuses.push((await damn(["spmv", "a.damn", "--out", out], { cwd })).status);
  }
  expect(statuses).toEqual([0, 0, 2, 2]);
  expect(readFileSync(join(cwd, "a.mtx"), "utf8")).toBe(mtx());
});

test("/dev/stdout carries the data alone, as - does", async () => {
  expect((await damn(["convert", "-", "/dev/stdout", "--to", "mtx"], { input: mtx() })).stdout).toBe(mtx());
});

test("bench refuses a tiny file whose vectors would not fit", async () => {
  const claim = "%%MatrixMarket matrix coordinate complex general\n2147483647 2147483647 1\n1 1 1 0\n";
  const outcome = await damn(["bench", "a.damn", "--max-memory", "1G"], {
    cwd: folderWith({ "a.damn": await stored(claim) }),
  });
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("over the memory budget") });
});
