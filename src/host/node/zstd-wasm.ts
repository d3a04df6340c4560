// zstd-codec's own wrapper prints when it aborts and allocates whatever size a frame declares,
// so this file drives the WebAssembly module beneath it.

import { FRAME_BYTES, type Zstd } from "../../core/zstd.js";
import { importCommonJs } from "./commonjs.js";

/** Bytes on the module's heap. */
interface HeapBytes {
  resize(length: number, filler: number): void;
}

interface Binding {
  VectorU8: new () => HeapBytes;
  /** Each method returns the number of bytes written, or a negative number on failure. */
  ZstdCodec: new () => {
    compress(target: HeapBytes, source: HeapBytes, level: number): number;
    decompress(target: HeapBytes, source: HeapBytes): number;
  };
  toTypedArrayView(vector: HeapBytes): Uint8Array;
}

// More than zstd adds to `FRAME_BYTES` of noise.
const FRAME_GROWTH = 4096;

let instance: Promise<Zstd> | undefined;

export function loadWasmZstd(): Promise<Zstd> {
  instance ??= instantiate();
  return instance;
}

function instantiate(): Promise<Zstd> {
  return importCommonJs(async () => startModule((await import("zstd-codec/lib/zstd-codec-binding-wasm.js")).default));
}

function startModule(start: (hooks: object) => void): Promise<Zstd> {
  return new Promise((resolve, reject) => {
    const hooks = {
      print: () => {},
      printErr: () => {},
      onAbort: (reason: unknown) => reject(new Error(`zstd-codec did not load: ${reason}`)),
      // The module adds its exports to the object that holds the hooks.
      onRuntimeInitialized: () => resolve(drive(hooks as unknown as Binding)),
    };
    start(hooks);
  });
}

function drive(binding: Binding): Zstd {
  const codec = new binding.ZstdCodec();
  // Both vectors get their full size now, so no input can make the heap grow or fragment it.
  const [source, result] = [new binding.VectorU8(), new binding.VectorU8()];
  for (const vector of [source, result]) vector.resize(FRAME_BYTES + FRAME_GROWTH, 0);
  const run = (input: Uint8Array, call: () => number): Uint8Array | undefined => {
    try {
      source.resize(input.length, 0);
      binding.toTypedArrayView(source).set(input);
      const length = call();
      return length < 0 ? undefined : binding.toTypedArrayView(result).subarray(0, length);
    } catch {
      // An abort may have leaked memory, so the next operation starts a new module.
      instance = undefined;
      return undefined;
    }
  };
  return {
    compress(content, level) {
      const frame = run(content, () => codec.compress(result, source, level));
      if (frame === undefined) throw new Error(`zstd-codec failed on ${content.length} bytes at level ${level}.`);
      return frame.slice();
    },
    decompress(frame, target) {
      const content = run(frame, () => codec.decompress(result, source));
      if (content?.length !== target.length) return false;
      target.set(content);
      return true;
    },
  };
}
