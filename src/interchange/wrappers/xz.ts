import type { DamnError } from "../../support/errors.js";
import type { Input } from "../input.js";
import { cutShort, damaged, type Layer, skipPadding, unsupported } from "./damage.js";
import { instantiateEmbedded, type WasmExports } from "./embedded-wasm.js";

/** XZ Embedded, the decoder of the Linux kernel, behind the few functions of xz-decompress. */
interface Library extends WasmExports {
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, byteLength: number): void;
  get_next_output(context: number): number;
}

// A context starts with the size of its two buffers, and the struct xz_buf.
const [BUFFER_BYTES, IN, IN_POSITION, IN_SIZE, OUT, OUT_POSITION] = [0, 1, 2, 3, 4, 5];
// From enum xz_ret.
const [OK, STREAM_END, MEMORY_ERROR, MEMORY_LIMIT, FORMAT_ERROR, OPTIONS_ERROR] = [0, 1, 3, 4, 5, 6];

export async function* unxz(input: Input): AsyncGenerator<Uint8Array, void> {
  const xz = await instantiateEmbedded<Library>("xz-decompress");
  do {
    const context = xz.create_context();
    yield* decodeStream(xz, context, input);
    xz.destroy_context(context);
  } while (await skipPadding(input));
}

async function* decodeStream(xz: Library, context: number, input: Input): AsyncGenerator<Uint8Array, void> {
  const layer = { kind: "xz", file: input.name };
  const state = () => new Uint32Array(xz.memory.buffer, context, OUT_POSITION + 1);
  for (let result = OK; result !== STREAM_END; ) {
    // An index and a footer follow the data, so no call needs an empty chunk to get the last output.
    const chunk = await input.read(state()[BUFFER_BYTES]);
    if (chunk === undefined) throw cutShort(layer);
    new Uint8Array(xz.memory.buffer).set(chunk, state()[IN]);
    xz.supply_input(context, chunk.length);
    state()[OUT_POSITION] = 0;
    result = xz.get_next_output(context);
    if (result !== OK && result !== STREAM_END) throw fromResult(result, layer);
    input.unread(state()[IN_SIZE] - state()[IN_POSITION]);
    yield new Uint8Array(xz.memory.buffer, state()[OUT], state()[OUT_POSITION]);
  }
}

function fromResult(result: number, layer: Layer): DamnError {
  if (result === OPTIONS_ERROR) return unsupported(layer, "SHA-256 or a filter other than LZMA2", "xz -dc");
  if (result === MEMORY_ERROR || result === MEMORY_LIMIT)
    return unsupported(layer, "a very large dictionary", "xz -dc");
  return damaged(layer, result === FORMAT_ERROR ? "other data follows it" : "it fails its checks");
}
