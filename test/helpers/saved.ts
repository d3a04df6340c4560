import { join } from "node:path";
import { Readable } from "node:stream";
import { onTestFinished } from "vitest";
import { type ConvertOptions, convert, type DamnMatrix, open } from "../../src/index.js";
import { type Model, textOf } from "./models.js";
import { folderWith } from "./problems.js";

/** Opens a file until the test ends. */
export async function opened(path: string): Promise<DamnMatrix> {
  const matrix = await open(path);
  onTestFinished(() => matrix.close());
  return matrix;
}

/** Converts a model's text to a file that lasts until the test ends, and opens it. */
export async function saved(model: Model, options: ConvertOptions = {}) {
  const path = join(folderWith(), "model.damn");
  const report = await convert(Readable.from([Buffer.from(textOf(model))]), path, options);
  return { path, report, matrix: await opened(path) };
}

/** Such as ["da-bsr 3 8", "da-coo 32"]: each part's layout, block size and index width. */
export function partsOf({ header }: DamnMatrix): string[] {
  return header.parts.map((part) => [part.layout, part.blockSize, part.indexWidth].filter(Boolean).join(" "));
}
