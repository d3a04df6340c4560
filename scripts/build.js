// Builds dist/: the JavaScript, the header validator and, where there is a compiler, the addon.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string[]} args */
const node = (...args) => spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2] }).status;

// `npm run typecheck` checks the types; the build only emits.
if (node("node_modules/typescript/bin/tsc", "--noCheck") !== 0) process.exit(1);
if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);

// Compiling the schema takes over 100 ms, so it happens here and not on every open.
const ajv = new Ajv({ code: { source: true }, inlineRefs: false, allowUnionTypes: true });
const schema = JSON.parse(readFileSync("spec/header.schema.json", "utf8"));
const temporary = `dist/header-validator.${process.pid}`;
writeFileSync(temporary, standalone.default(ajv, ajv.compile(schema)));
renameSync(temporary, "dist/header-validator.cjs");

if (node("dist/src/native/build.js") !== 0) console.error("damn will use its portable back end.");
