import type { DamnError } from "../../core/errors.js";
import type { Input } from "../input.js";
import { cutShort, damaged, type Layer, skipPadding, unsupported, wrongChecksum } from "./damage.js";
import { instantiateEmbedded, type WasmExports } from "./embedded-wasm.js";

/** The streaming interface of libzstd. A result below 0 is an error. */
interface Library extends WasmExports {
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const SOURCE_BYTES = 1 << 20;
const TARGET_BYTES = 1 << 22;
// ZSTD_inBuffer and ZSTD_outBuffer are an address, a size and a position, here followed by the bytes themselves.
const CURSOR_BYTES = 12;
const POSITION = 2;
// From zstd_errors.h.
const PREFIX_UNKNOWN = -10;
const WINDOW_TOO_LARGE = -16;
const CHECKSUM_WRONG = -22;
const DICTIONARY_WRONG = -32;

export async function* unzstd(input: Input): AsyncGenerator<Uint8Array, void> {
  const layer = { kind: "zstd", file: input.name };
  const imports = { env: { emscripten_notify_memory_growth() {} } };
  const zstd = await instantiateEmbedded<Library>("zstddec/stream", imports);
  const context = zstd.ZSTD_createDCtx();
  const source = zstd.malloc(CURSOR_BYTES + SOURCE_BYTES);
  const target = zstd.malloc(CURSOR_BYTES + TARGET_BYTES);
  const cursorOf = (address: number) => new Uint32Array(zstd.memory.buffer, address, 3);
  const bytesAt = (address: number, length: number) =>
    new Uint8Array(zstd.memory.buffer, address + CURSOR_BYTES, length);

  for (let wanted = 1; wanted > 0 || (await skipPadding(input)); ) {
    // The decoder leaves the last byte of a frame unread until all output is out, so no call needs an empty chunk.
    const chunk = await input.read(SOURCE_BYTES);
    if (chunk === undefined) throw cutShort(layer);
    bytesAt(source, chunk.length).set(chunk);
    cursorOf(source).set([source + CURSOR_BYTES, chunk.length, 0]);
    cursorOf(target).set([target + CURSOR_BYTES, TARGET_BYTES, 0]);
    wanted = zstd.ZSTD_decompressStream(context, target, source);
    if (wanted < 0) throw fromErrorCode(wanted, layer);
    input.unread(chunk.length - cursorOf(source)[POSITION]);
    yield bytesAt(target, cursorOf(target)[POSITION]);
  }
}

function fromErrorCode(code: number, layer: Layer): DamnError {
  if (code === CHECKSUM_WRONG) return wrongChecksum(layer);
  if (code === WINDOW_TOO_LARGE) return unsupported(layer, "a window of more than 128 MiB", "zstd -dc --long=31");
  if (code === DICTIONARY_WRONG) return unsupported(layer, "a dictionary", "zstd -dc -D DICTIONARY");
  return damaged(layer, code === PREFIX_UNKNOWN ? "other data follows it" : `error ${-code} of libzstd`);
}
