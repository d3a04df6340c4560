// zstd-codec needs Node's modules, so a browser takes zstddec: the same library's decoder alone.
import { ZSTDDecoder } from "zstddec";
import { DamnError } from "../../core/errors.js";
import type { ZstdDecoder } from "../../core/zstd.js";

export async function loadZstd(): Promise<ZstdDecoder> {
  const decoder = new ZSTDDecoder();
  try {
    await decoder.init();
  } catch (cause) {
    const remedy = "A Content-Security-Policy must allow 'wasm-unsafe-eval' in script-src and data: in connect-src.";
    throw new DamnError("IO_ERROR", `zstd's WebAssembly, which a packed file needs, did not start. ${remedy}`, {
      cause,
    });
  }
  return {
    decompress(frame, target) {
      const content = decoder.decode(frame, target.length);
      if (content.length !== target.length) return false;
      target.set(content);
      return true;
    },
  };
}
