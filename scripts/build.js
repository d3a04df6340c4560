// Builds dist/: the JavaScript, the generated modules, the viewer and, where there is a compiler, the addon.
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installDependencies } from "./dependencies.js";
import { generateModules } from "./embed.js";
import { ROOT, run } from "./run.js";

function compileTypeScript() {
  // `npm run typecheck` checks the types; the build only emits.
  const args = ["node_modules/typescript/bin/tsc", "--project", "tsconfig.build.json", "--noCheck"];
  if (!run(process.execPath, args)) process.exit(1);
  chmodSync("dist/cli/main.js", 0o755);
}

/** The output of a source that was since renamed or deleted would end up in the package. */
function removeStaleOutput() {
  for (const path of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
    const source = path.replace(/\.(js|d\.ts)$/, ".ts");
    if (source !== path && !existsSync(source)) rmSync(join("dist", path), { force: true });
  }
}

function compileAddon() {
  if (!existsSync("build")) console.error("Building the addon…");
  if (!run(process.execPath, ["dist/src/host/node/build-addon.js"]))
    console.error("damn will use its portable back end.");
}

process.chdir(ROOT);
installDependencies();
compileTypeScript();
removeStaleOutput();
await generateModules();
// esbuild is there only now.
const { linkCommand, linkViewer } = await import("./link.js");
await Promise.all([linkCommand(), linkViewer()]);
compileAddon();
