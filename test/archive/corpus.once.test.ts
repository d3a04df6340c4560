import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { archive } from "../../src/archive/archive.js";
import { extract } from "../../src/archive/extract.js";
import { list } from "../../src/archive/list.js";
import { CORPUS } from "../helpers/corpus.js";
import { filesIn, folderWith } from "../helpers/problems.js";

/** What a plain reading finds in a file: its comments, and its lines of numbers in any order and spelling. */
function meaningOf(path: string): unknown {
  const text = readFileSync(path, "latin1");
  if (!path.endsWith(".mtx")) return text;
  const lines = text.split("\n").filter((line) => line !== "");
  const data = lines.filter((line) => !line.startsWith("%")).map((line) => line.trim().split(/\s+/).map(Number).join());
  return {
    comments: lines.filter((line) => line.startsWith("%")),
    data: text.includes(" array ") ? data : data.sort(),
  };
}

async function roundTrip(download: string) {
  const [out, restored, unpacked] = [folderWith(), folderWith(), folderWith()];
  const path = join(CORPUS as string, "downloads", download);
  expect(await archive([path], out, { threads: 1, level: 1 })).toMatchObject({ failed: [], warnings: [] });
  expect(await extract([out], restored)).toMatchObject({ failed: [], warnings: [] });
  execFileSync("tar", ["xzf", path, "-C", unpacked]);
  return { restored, unpacked, row: (await list(out)).problems[0] };
}

test.skipIf(!CORPUS).each(["1138_bus", "GD97_b", "Journals", "dwg961b", "well1033"])(
  "%s comes back as tar unpacks it",
  async (name) => {
    const { restored, unpacked, row } = await roundTrip(`${name}.tar.gz`);
    const [ours, theirs] = [restored, unpacked].map((folder) =>
      filesIn(folder).map((file) => [file, meaningOf(join(folder, file))]),
    );
    expect(ours).toEqual(theirs);
    expect(row.name.split("/")[1]).toBe(name);
  },
);

test.skipIf(!CORPUS).each(["Tina_DisCog", "plskz362", "west0067"])(
  "%s in Rutherford-Boeing comes back as Matrix Market, with its title and key",
  async (name) => {
    const { restored, unpacked, row } = await roundTrip(`rutherford-boeing/${name}.tar.gz`);
    expect(filesIn(restored)).toEqual(filesIn(unpacked).map((file) => file.replace(/\.rb$/, ".mtx")));
    const [card] = readFileSync(join(unpacked, name, `${name}.rb`), "utf8").split("\n");
    const text = readFileSync(join(restored, name, `${name}.mtx`), "utf8");
    for (const part of [card.slice(0, 72), card.slice(72)]) expect(text).toContain(part.trim());
    expect(row.name.split("/")[1]).toBe(name);
  },
);
