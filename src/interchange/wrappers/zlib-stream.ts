import type { Transform } from "node:stream";
import type { Zlib } from "node:zlib";
import type { Input } from "../input.js";
import { cutShort, damaged, type Layer, wrongChecksum } from "./damage.js";

/** Each chunk is one trip to the thread pool, where the next ones are made while the caller works. */
export const ZLIB_BUFFERS = { chunkSize: 1 << 20, readableHighWaterMark: 1 << 22 };

/** Runs a decoder of node:zlib until it stops by itself, and leaves what follows in `input`. */
export async function* decodeWith(decoder: Transform & Zlib, input: Input, layer: Layer): AsyncGenerator<Uint8Array> {
  let supplied = 0;
  async function feed(): Promise<void> {
    for await (const chunk of input.chunks()) {
      supplied += chunk.length;
      await new Promise((resolve) => decoder.write(chunk, resolve));
      if (decoder.destroyed || decoder.bytesWritten < supplied) return;
    }
    decoder.end();
  }
  feed().catch((error) => decoder.destroy(error));
  try {
    yield* decoder;
  } catch (error) {
    throw fromZlibError(error, layer);
  }
  if (decoder.bytesWritten < supplied) input.unread(supplied - decoder.bytesWritten);
}

function fromZlibError(error: unknown, layer: Layer): unknown {
  if (!(error instanceof Error) || !("code" in error) || !/^Z(STD)?_/.test(String(error.code))) return error;
  if (error.code === "Z_BUF_ERROR") return cutShort(layer);
  if (/incorrect (data|length) check|checksum/.test(error.message)) return wrongChecksum(layer);
  return damaged(layer, error.message, error);
}
