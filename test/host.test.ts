import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { nativeOr } from "../src/core/native.js";
import { VERSION } from "../src/core/version.js";
import { backend } from "../src/host/node/addon.js";
import { packagePath } from "../src/host/node/package.js";
import { crc32 as webCrc32 } from "../src/host/web/crc32.js";

test("the version is that of package.json", () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version);
});

test("the browser's CRC-32 is zlib's", () => {
  const agrees = (bytes: Uint8Array, previous: number) => webCrc32(bytes, previous) === crc32(bytes, previous);
  fc.assert(fc.property(fc.uint8Array({ minLength: 1, maxLength: 40 }), fc.nat(2 ** 32 - 1), agrees), { seed: 1 });
});

test.skipIf(backend.name !== "native")("a misspelt native function does not fall back to its twin", () => {
  expect(() => nativeOr("pickWrods", () => {})).toThrow("The addon has no function pickWrods");
});
