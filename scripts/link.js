// The scripts that the build joins into one file each.
import { build } from "esbuild";

/** One classic script, since a page that is opened from a disk may not load modules. */
export async function linkViewer() {
  await build({ entryPoints: ["src/viewer/main.ts"], outfile: "dist/viewer.js", bundle: true, minify: true });
}

/**
 * Leaves packages and Node's modules outside. An `import` of one would move to the top of the joined file and load at
 * every start, so it becomes a `require` that runs when the importing module does.
 * @type {import("esbuild").Plugin}
 */
const keepImportsLazy = {
  name: "keep-imports-lazy",
  setup({ onResolve, onLoad }) {
    // This module finds the package's folder by its own place.
    onResolve({ filter: /\/package\.js$/ }, () => ({ path: "../src/host/node/package.js", external: true }));
    onResolve({ filter: /^[a-z@]/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "required" } : { path, external: true },
    );
    onLoad({ filter: /^/, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

/** Node takes about a millisecond to load a module, and a conversion needs nearly 200 of ours. */
export async function linkCommand() {
  await build({
    entryPoints: ["./dist/cli/program.js"],
    outfile: "dist/cli/program.js",
    allowOverwrite: true,
    minify: true,
    bundle: true,
    platform: "node",
    format: "esm",
    plugins: [keepImportsLazy],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
  });
}
