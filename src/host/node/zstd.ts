import * as zlib from "node:zlib";
import type { Zstd } from "../../core/zstd.js";

/** What `node:zlib` has from Node 22.15 on. */
interface BuiltInZstd {
  zstdCompressSync(content: Uint8Array, options: object): Uint8Array;
  zstdDecompressSync(frame: Uint8Array, options: object): Uint8Array;
  constants: { ZSTD_c_compressionLevel: number };
}

function builtInZstd({ zstdCompressSync, zstdDecompressSync, constants }: BuiltInZstd): Zstd {
  // One output chunk with room to spare saves Node from joining several.
  const chunkFor = (content: Uint8Array): number => content.length + 1024;
  return {
    compress(content, level) {
      const params = { [constants.ZSTD_c_compressionLevel]: level };
      // The copy lets go of the chunk, which is mostly unused.
      return new Uint8Array(
        zstdCompressSync(content, { params, pledgedSrcSize: content.length, chunkSize: chunkFor(content) }),
      );
    },
    decompress(frame, target) {
      try {
        const content = zstdDecompressSync(frame, { maxOutputLength: target.length, chunkSize: chunkFor(target) });
        target.set(content);
        return content.length === target.length;
      } catch {
        return false;
      }
    },
  };
}

/** Node's own zstd where there is one, else zstd-codec. */
export async function loadZstd(): Promise<Zstd> {
  if ("zstdCompressSync" in zlib) return builtInZstd(zlib as unknown as BuiltInZstd);
  const { loadWasmZstd } = await import("../zstd-wasm.js");
  return loadWasmZstd();
}
