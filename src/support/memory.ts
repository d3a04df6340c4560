import { nativeFunctions } from "../native/addon.js";
import { discard, uninitialised } from "./bytes.js";

interface Pages {
  buffer: ArrayBuffer;
  release(buffer: ArrayBuffer): void;
}

const native = nativeFunctions<{ allocatePages(byteLength: number): Pages }>();
const HUGE_PAGE = 2 ** 21;
const MOST_WASTE = 1 / 8;
// Node cannot wrap more foreign memory in one buffer.
const LARGEST_PAGES = 2 ** 32 - 1;

/** Uninitialised bytes that can be freed at once. They lie on huge pages where they nearly fill them. */
export function allocateMemory(byteLength: number): { bytes: Uint8Array; release(): void } {
  const rounded = Math.ceil(byteLength / HUGE_PAGE) * HUGE_PAGE;
  if (native === undefined || rounded - byteLength >= MOST_WASTE * byteLength || rounded > LARGEST_PAGES) {
    const bytes = uninitialised(byteLength);
    return { bytes, release: () => discard(bytes) };
  }
  const { buffer, release } = native.allocatePages(rounded);
  return { bytes: new Uint8Array(buffer, 0, byteLength), release: () => release(buffer) };
}
