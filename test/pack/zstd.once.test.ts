// Which zstd does the work, and that the filters do not depend on it.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/host/node/package.js";
import { loadZstd } from "../../src/host/node/zstd.js";
import { folderWith } from "../helpers/problems.js";

const MESH = packagePath("fixtures/scrambled-mesh.mtx");

function damn(args: string[], env: Record<string, string> = {}) {
  return spawnSync(process.execPath, [packagePath("dist/cli/main.js"), ...args], {
    env: { ...process.env, ...env },
    encoding: "utf8",
  });
}

it("with zstd-codec, both back ends write the same file and read it", () => {
  const files = ["native", "portable"].map((name) => {
    const [file, env] = [join(folderWith(), `${name}.damn`), { DAMN_ZSTD: "wasm", DAMN_BACKEND: name }];
    expect(damn(["convert", "--compress", MESH, file], env)).toMatchObject({ status: 0 });
    expect(damn(["verify", file, "--against", MESH], env)).toMatchObject({ status: 0 });
    return readFileSync(file);
  });
  expect(files[0].equals(files[1])).toBe(true);
});

describe.skipIf(!(await loadZstd()).native)("with a native zstd", () => {
  it("no WebAssembly is needed, and without one the error says so", () => {
    const [file, env] = [join(folderWith(), "jitless.damn"), { NODE_OPTIONS: "--jitless" }];
    expect(damn(["convert", "--compress", MESH, file], env)).toMatchObject({ status: 0 });
    expect(damn(["verify", file], env)).toMatchObject({ status: 0 });
    expect(damn(["verify", file], { ...env, DAMN_ZSTD: "wasm" }).output.join("")).toContain("needs WebAssembly");
  });
});
