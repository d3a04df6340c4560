import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./run.js";

// Under `npm install --global`, a nested npm inherits the wish to install globally and without development tools.
const INSTALL = [
  "install",
  "--global=false",
  "--location=project",
  "--include=dev",
  "--include=optional",
  "--ignore-scripts",
  "--dry-run=false",
  "--no-save",
  "--no-audit",
  "--no-fund",
  `--prefix=${ROOT}`,
];

/** Installs the locked dependencies, if any is missing. */
export function installDependencies() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(ROOT, "node_modules", name, "package.json")))) return;
  console.error("Installing the dependencies…");
  // Where npm is a batch file, only its script can be started without a shell.
  const script = process.env.npm_execpath;
  const installed = script?.endsWith("npm-cli.js") ? run(process.execPath, [script, ...INSTALL]) : run("npm", INSTALL);
  if (!installed) process.exit(1);
}
