import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { crc32, gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { archive } from "../../src/archive/archive.js";
import { extract } from "../../src/archive/extract.js";
import { convert } from "../../src/operations/convert.js";
import { verify } from "../../src/operations/verify.js";
import {
  below,
  contentsOf,
  download,
  filesIn,
  folderWith,
  mtx,
  problemFiles,
  RUTHERFORD_BOEING,
  type Tree,
} from "../helpers/problems.js";
import { zipOf } from "../helpers/zip.js";

async function archived(tree: Tree): Promise<string> {
  const out = folderWith();
  expect((await archive([folderWith(tree)], out, { threads: 1 })).failed).toEqual([]);
  return out;
}

async function restored(path: string): Promise<string> {
  const out = folderWith();
  expect((await extract([path], out)).failed).toEqual([]);
  return out;
}

test("restores an archive's whole tree, with downloads unpacked", async () => {
  const unpacked = { ...below("x", problemFiles("b")), "x/b/deep/empty": "", "x/b/bad.mtx": "?", "c.mtx": mtx() };
  const out = await restored(await archived({ "HB/a.tar.gz": download(problemFiles("a")), ...unpacked }));
  expect(contentsOf(out)).toEqual(contentsOf(folderWith({ ...below("HB", problemFiles("a")), ...unpacked })));
});

test("gzips what was gzipped", async () => {
  const table = gzipSync("AAAC\n", { level: 1 });
  const out = await restored(await archived({ "x/matrix.mtx.gz": gzipSync(mtx()), "x/barcodes.tsv.gz": table }));
  expect(gunzipSync(readFileSync(join(out, "x/matrix.mtx.gz"))).toString()).toBe(mtx());
  expect(readFileSync(join(out, "x/barcodes.tsv.gz"))).toEqual(table);
});

test("gives Rutherford-Boeing back as Matrix Market, under a name that is free", async () => {
  const tree = { "a/a.rb": RUTHERFORD_BOEING, "b/b.rb": RUTHERFORD_BOEING, "b/b.mtx": mtx(2) };
  const out = await restored(await archived({ ...tree, "c.rb": RUTHERFORD_BOEING, "c.rua": RUTHERFORD_BOEING }));
  const files = contentsOf(out);
  expect(Object.keys(files)).toEqual(["a/a.mtx", "b/b.mtx", "b/b.rb.mtx", "c.mtx", "c.rua.mtx"]);
  expect(files["a/a.mtx"]).toContain("A small test matrix");
  expect(files["a/a.mtx"].replace(/^%[^%].*\n/gm, "")).toBe(mtx());
  expect(files["b/b.mtx"]).toBe(mtx(2));
});

test("names a converted matrix after its .damn file", async () => {
  const folder = folderWith({ "in.mtx": mtx() });
  await convert(join(folder, "in.mtx"), join(folder, "beam.damn"));
  expect(contentsOf(await restored(join(folder, "beam.damn")))).toEqual({ "beam.mtx": mtx() });
});

test("accepts its own earlier result, and replaces other content only by force", async () => {
  const folder = await archived(problemFiles("a"));
  const out = folderWith({ "a/a_nodename.txt": "mine" });
  expect((await extract([folder], out)).failed).toMatchObject([{ message: expect.stringContaining("--force") }]);
  expect(contentsOf(out)).toEqual({ "a/a_nodename.txt": "mine" });
  expect((await extract([folder], out, { force: true })).failed).toEqual([]);
  expect((await extract([folder], out)).failed).toEqual([]);
  expect(contentsOf(out)).toEqual(contentsOf(folderWith(problemFiles("a"))));
});

test("never lets one problem overwrite another, even by force", async () => {
  const folder = await archived({ "x/a.mtx": mtx(1), "y/a.mtx": mtx(2) });
  const out = folderWith();
  const { failed } = await extract([join(folder, "x/a.damn"), join(folder, "y/a.damn")], out, { force: true });
  expect(failed).toMatchObject([
    { path: join(folder, "y/a.damn"), message: expect.stringContaining("just extracted") },
  ]);
  expect(contentsOf(out)).toEqual({ "a.mtx": mtx(1) });
});

test.each([
  ["a", "."],
  ["a/a.mtx", "kept"],
  ["a/a.mtx", "missing"],
])("writes through no link, such as one from %s to %s", async (link, target) => {
  const outside = folderWith({ kept: "kept" });
  const out = folderWith(link === "a" ? {} : { "a/other": "" });
  symlinkSync(join(outside, target), join(out, link));
  const { failed } = await extract([await archived(problemFiles("a"))], out, { force: true });
  expect(failed).toMatchObject([{ message: expect.stringContaining("symbolic link") }]);
  expect(contentsOf(outside)).toEqual({ kept: "kept" });
});

/** Swaps a name in the header for one as long, and mends the checksum. */
function rename(path: string, from: string, to: string): void {
  const bytes = readFileSync(path);
  bytes.write(to, bytes.indexOf(`"${from}"`) + 1);
  bytes.writeUInt32LE(crc32(bytes.subarray(20, 20 + bytes.readUInt32LE(12)), crc32(bytes.subarray(0, 16))), 16);
  writeFileSync(path, bytes);
}

test.each([
  ["a/a.mtx", "../a.mt", "INVALID_HEADER"],
  ["a/a_b.mtx", "a/../../x", "INVALID_HEADER"],
  ["a/a_b.mtx", "a/a.mtx/x", "IO_ERROR"],
])("writes nothing if %s is renamed to %s inside the file", async (from, to, code) => {
  const file = join(await archived(problemFiles("a")), "a.damn");
  rename(file, from, to);
  const parent = folderWith();
  expect((await extract([file], join(parent, "out"))).failed).toMatchObject([{ code }]);
  expect(filesIn(parent)).toEqual([]);
});

test("leaves nothing of a damaged problem, and goes on", async () => {
  const folder = await archived({ ...problemFiles("a"), "b.mtx": mtx() });
  const bytes = readFileSync(join(folder, "a.damn"));
  bytes[bytes.length - 64] ^= 1;
  writeFileSync(join(folder, "a.damn"), bytes);
  const out = folderWith();
  expect((await extract([folder], out)).failed).toMatchObject([{ code: "CHECKSUM_MISMATCH" }]);
  expect(readdirSync(out)).toEqual(["b.mtx"]);
});

test("restores every file of a zip under its own name", async () => {
  const files = { "x/matrix.mtx": mtx(), "x/barcodes.tsv": "AAAC\n", "x/other.mtx": mtx(2) };
  const out = await restored(
    await archived({ "a.zip": await zipOf(files), "b.zip": await zipOf({ "c.mtx": mtx(3) }) }),
  );
  expect(contentsOf(out)).toEqual(contentsOf(folderWith({ ...files, "c.mtx": mtx(3) })));
});

test("a zipped problem is archived without a warning, and verifies against its zip", async () => {
  const zip = join(folderWith({ "in/a.zip": await zipOf(problemFiles("a")) }), "in/a.zip");
  const out = folderWith();
  expect(await archive([dirname(zip)], out, { threads: 1 })).toMatchObject({ failed: [], warnings: [] });
  expect((await verify(join(out, "a.damn"), { against: zip })).warnings).toEqual([]);
});
