import type { DamnError } from "../../core/errors.js";
import type { Input } from "../input.js";
import { cutShort, damaged, type Layer, unsupported } from "./damage.js";
import { instantiateEmbedded, type WasmExports } from "./embedded-wasm.js";

/** XZ Embedded, the decoder of the Linux kernel, behind the few functions of xz-decompress. */
interface Library extends WasmExports {
  create_context(): number;
  supply_input(context: number, byteLength: number): void;
  get_next_output(context: number): number;
}

// A context starts with the size of its two buffers, and the struct xz_buf.
const [BUFFER_BYTES, IN, IN_POSITION, IN_SIZE, OUT, OUT_POSITION] = [0, 1, 2, 3, 4, 5];
// From enum xz_ret.
const [OK, STREAM_END, MEMORY_ERROR, MEMORY_LIMIT, FORMAT_ERROR, OPTIONS_ERROR] = [0, 1, 3, 4, 5, 6];

/** The decoder itself goes on from stream to stream, and over the padding between them. */
export async function* unxz(input: Input): AsyncGenerator<Uint8Array, void> {
  const layer = { kind: "xz", file: input.name };
  const xz = await instantiateEmbedded<Library>("xz-decompress");
  const context = xz.create_context();
  const state = () => new Uint32Array(xz.memory.buffer, context, OUT_POSITION + 1);
  const decode = (chunk: Uint8Array): number => {
    new Uint8Array(xz.memory.buffer).set(chunk, state()[IN]);
    xz.supply_input(context, chunk.length);
    state()[OUT_POSITION] = 0;
    return xz.get_next_output(context);
  };

  const most = state()[BUFFER_BYTES];
  for (let chunk = await input.read(most); chunk !== undefined; chunk = await input.read(most)) {
    const result = decode(chunk);
    if (result !== OK) throw fromResult(result, layer);
    input.unread(state()[IN_SIZE] - state()[IN_POSITION]);
    yield new Uint8Array(xz.memory.buffer, state()[OUT], state()[OUT_POSITION]);
  }
  // An empty chunk marks the end. No output is left by then, since an index and a footer follow the data.
  if (decode(new Uint8Array(0)) !== STREAM_END) throw cutShort(layer);
}

function fromResult(result: number, layer: Layer): DamnError {
  if (result === OPTIONS_ERROR) return unsupported(layer, "SHA-256 or a filter other than LZMA2", "xz -dc");
  if (result === MEMORY_ERROR || result === MEMORY_LIMIT)
    return unsupported(layer, "a very large dictionary", "xz -dc");
  return damaged(layer, result === FORMAT_ERROR ? "other data follows it" : "it fails its checks");
}
