declare module "zstd-codec/lib/zstd-codec-binding-wasm.js" {
  /** Starts the WebAssembly module, which adds its exports to `hooks`. */
  export default function start(hooks: object): void;
}
