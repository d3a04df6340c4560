/** lzf-filter.wat as a WebAssembly module in base 64, which the build makes. */
declare const plugin: string;
export default plugin;
