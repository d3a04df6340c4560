import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { backend } from "../../src/host/node/addon.js";
import { addonPath } from "../../src/host/node/addon-path.js";
import { packagePath } from "../../src/host/node/package.js";
import { bundle } from "../helpers/bundle.js";
import { download, folderWith, mtx, problemFiles } from "../helpers/problems.js";

const PROGRAM = `
  import { convert, open } from "damn-matrix";
  async function main() {
    for (const [input, options] of [["a.mtx", {}], ["a.mtx.gz", { compress: true }], ["p.tar.gz", {}]]) {
      await convert(input, "a.damn", options);
      await convert("a.damn", "a.npz");
      await convert("a.npz", "b.damn");
      console.log((await open("b.damn", { verify: true })).spmv(Float64Array.of(2, 0, 1)).join());
    }
    await convert(process.argv[2], "c.damn");
    console.log(process.report.getReport().sharedObjects.some((path) => path.endsWith(".node")));
  }
  main();`;

test.each([
  ["esm", "main.mjs", false],
  ["cjs", "main.cjs", false],
  ["esm", "main.mjs", true],
])("a bundle for Node in %s runs far from the package, as %s; with the addon: %s", async (format, name, withAddon) => {
  const { "/main.js": code } = await bundle(PROGRAM, { platform: "node", format });
  const cwd = folderWith({
    [name]: code,
    "a.mtx": mtx(),
    "a.mtx.gz": gzipSync(mtx()),
    "p.tar.gz": download(problemFiles("p")),
  });
  const env = withAddon ? { DAMN_ADDON: addonPath() } : {};
  const output = execFileSync(process.execPath, [name, packagePath("fixtures/formats/lzf.h5ad.gz")], {
    cwd,
    env,
    encoding: "utf8",
  });
  expect(output).toBe(`${"3,-4\n".repeat(3)}${withAddon && backend.name === "native"}\n`);
});
