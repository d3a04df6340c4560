import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { backend } from "../../src/host/node/addon.js";
import { packagePath } from "../../src/host/node/package.js";
import { csrOf, modelOf, productError, randomVector } from "../helpers/models.js";
import { banded, grid, inBlocks } from "../helpers/patterns.js";
import { saved } from "../helpers/saved.js";

const PRODUCTS = `
  import { readFileSync } from "node:fs";
  import { open } from "./dist/src/index.js";
  import { kernelName } from "./dist/src/spmv/multiplier.js";
  const { paths, x } = JSON.parse(readFileSync(0));
  const products = [];
  for (const path of paths) {
    const matrix = await open(path);
    products.push([false, true].map((transpose) => [...matrix.spmv(Float64Array.from(x), { transpose })]));
  }
  console.log(JSON.stringify({ kernel: kernelName(), products }));
`;

test.skipIf(backend.name !== "native")("the kernels for a CPU without vector instructions multiply", async () => {
  const patterns = [grid(150, 4), ...[2, 3, 4, 5, 6].map((size) => inBlocks(banded(600 / size, 2, 20), size))];
  const models = patterns.flatMap((pattern) =>
    ["general", "symmetric"].map((each) => modelOf(pattern, ["real", each])),
  );
  const files = await Promise.all(models.map((model) => saved(model)));
  const x = randomVector(600);
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "--eval", PRODUCTS], {
    cwd: packagePath(),
    env: { ...process.env, DAMN_KERNEL: "plain" },
    input: JSON.stringify({ paths: files.map(({ path }) => path), x: [...x] }),
  });
  const { kernel, products } = JSON.parse(String(stdout));
  expect(kernel).toBe("plain");
  for (const [index, model] of models.entries()) {
    expect(files[index].matrix.header.parts[0].layout).toMatch(/da-bsr|da-run/);
    expect(productError(csrOf(model), x, products[index][0])).toBeLessThan(1e-13);
    expect(productError(csrOf(model), x, products[index][1], true)).toBeLessThan(1e-13);
  }
});
