import { type BuildOptions, build } from "esbuild";
import { packagePath } from "../../src/host/node/package.js";

/** Bundles a program that imports the built package by its name. Returns the files by name, and fails on an error. */
export async function bundle(program: string, options: BuildOptions): Promise<Record<string, string>> {
  const stdin = { contents: program, resolveDir: packagePath() };
  const settings = { stdin, bundle: true, write: false, outdir: "/", entryNames: "main", logLevel: "silent" } as const;
  const { outputFiles } = await build({ ...settings, ...options });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [path, text]));
}
