import { createGunzip, createGzip } from "node:zlib";
import type { Input } from "../input.js";
import { skipPadding } from "./damage.js";
import { decodeWith, ZLIB_BUFFERS } from "./zlib-stream.js";

export async function* gunzip(input: Input): AsyncGenerator<Uint8Array, void> {
  // zlib goes on from member to member, but takes a zero byte for the end, whatever follows it.
  do yield* decodeWith(createGunzip(ZLIB_BUFFERS), input, { kind: "gzip", file: input.name });
  while (await skipPadding(input));
}

/** Compresses to one gzip member. A chunk may be reused once the next is asked for. */
export async function* gzipChunks(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const encoder = createGzip(ZLIB_BUFFERS);
  async function feed(): Promise<void> {
    for await (const chunk of chunks) {
      await new Promise((resolve) => encoder.write(chunk, resolve));
      if (encoder.destroyed) return;
    }
    encoder.end();
  }
  feed().catch((error) => encoder.destroy(error));
  yield* encoder;
}
