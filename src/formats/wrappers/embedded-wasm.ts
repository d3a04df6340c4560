import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

export interface WasmExports {
  /** `buffer` is replaced whenever the memory grows. */
  memory: { buffer: ArrayBuffer };
}

// TypeScript declares this global only along with the DOM.
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  instantiate(module: object, imports: object): Promise<{ exports: unknown }>;
};

// The magic and version of a WebAssembly module, in base 64.
const EMBEDDED_MODULE = /AGFzbQEAAAA[\w+/]+/;

const compiled = new Map<string, Promise<object>>();

/**
 * A new instance of the WebAssembly module that a package carries in its JavaScript, to be driven directly.
 * The packages' own drivers fall short: zstddec's overlooks errors, and xz-decompress's runs one stream at a time
 * in a process. Both keep one memory that never shrinks. Their versions are pinned for this.
 */
export async function instantiateEmbedded<Exports extends WasmExports>(
  specifier: string,
  imports = {},
): Promise<Exports> {
  const module = compiled.get(specifier) ?? compile(specifier);
  compiled.set(specifier, module);
  return (await WebAssembly.instantiate(await module, imports)).exports as Exports;
}

async function compile(specifier: string): Promise<object> {
  const script = await readFile(createRequire(import.meta.url).resolve(specifier), "latin1");
  const embedded = EMBEDDED_MODULE.exec(script);
  if (embedded === null) throw new Error(`${specifier} holds no WebAssembly: is another version installed?`);
  return WebAssembly.compile(Buffer.from(embedded[0], "base64"));
}
