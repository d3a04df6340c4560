import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { open } from "../../src/index.js";
import { brokenRules, invalidPath, namesIn, validPath } from "../helpers/conformance.js";
import { opened } from "../helpers/saved.js";

/** The bytes at an odd address, as in a slice of a larger message. */
function misaligned(path: string): Uint8Array {
  return Buffer.concat([Buffer.alloc(3), readFileSync(path)]).subarray(3);
}

test.each([
  ["a buffer", (path: string) => new Uint8Array(readFileSync(path)).buffer],
  ["a misaligned view", misaligned],
])("every valid conformance file gives from %s what it gives from a disk", async (_, read) => {
  for (const name of namesIn("valid")) {
    const [local, matrix] = [await opened(validPath(name)), await open(read(validPath(name)), { verify: true })];
    const { shape, scalarType } = local.header;
    if (Math.max(...shape) > 5000) continue;
    const x = new Float64Array(shape[1] * (scalarType.startsWith("complex") ? 2 : 1)).map((_, k) => 1 / (k + 2));
    expect([matrix.toCSR(), matrix.spmv(x), matrix.comments()], name).toEqual([
      local.toCSR(),
      local.spmv(x),
      local.comments(),
    ]);
  }
});

test("every invalid one is refused with its code", async () => {
  for (const [name, { code }] of Object.entries(brokenRules())) {
    await expect(open(misaligned(invalidPath(name)), { verify: true }), name).rejects.toMatchObject({ code });
  }
});

test("a buffer that was given away gives a typed error", async () => {
  const bytes = new Uint8Array(readFileSync(validPath("mapped-float64")));
  const matrix = await open(bytes);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  const refusal = expect.objectContaining({ name: "DamnError" });
  expect(() => matrix.toCSR()).toThrow(refusal);
  expect(() => matrix.spmv(new Float64Array(matrix.header.shape[1]))).toThrow(refusal);
  await expect(open(bytes)).rejects.toMatchObject({ code: "TRUNCATED" });
});

test("anything else is refused, with the way to read a Blob", async () => {
  await expect(open(new Blob([]))).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringContaining("openRemote"),
  });
});
