// The modules that the build generates. They stand in for files that would be read at run time, which a bundle lacks.
import { readFileSync, renameSync, writeFileSync } from "node:fs";

/**
 * By renaming, since tests may be importing the module while it is built again.
 * @param {string} name
 * @param {string} code
 */
function writeModule(name, code) {
  const temporary = `dist/${name}.${process.pid}`;
  writeFileSync(temporary, code);
  renameSync(temporary, `dist/${name}.mjs`);
}

/** Compiling the schema takes over 100 ms, so it happens here and not on every open. */
async function compileSchema() {
  const { Ajv } = await import("ajv");
  const { default: standalone } = await import("ajv/dist/standalone/index.js");
  const ajv = new Ajv({ code: { source: true, esm: true }, inlineRefs: false, allowUnionTypes: true });
  ajv.addSchema(JSON.parse(readFileSync("spec/header.schema.json", "utf8")), "header");
  writeModule("header-validator", standalone.default(ajv, { matchesSchema: "header" }));
}

function embedPageAssets() {
  /** @param {string} name A browser hashes the text after it has turned CR LF into LF. */
  const literal = (name) =>
    JSON.stringify(readFileSync(`src/archive/page/assets/${name}`, "utf8").replaceAll("\r\n", "\n"));
  const code = `export const STYLE = ${literal("style.css")};\nexport const SCRIPT = ${literal("script.js")};\n`;
  writeModule("page-assets", code);
}

/** Users need only these 6 kB of the plugins' package, which has 4 MB. */
function embedLzfPlugin() {
  const folder = "node_modules/h5wasm-plugins";
  const licence = readFileSync(`${folder}/COPYING`, "utf8").replaceAll("*/", "* /");
  const plugin = readFileSync(`${folder}/plugins/libH5Zlzf.so`, "base64");
  writeModule("lzf-plugin", `/*! From h5wasm-plugins.\n${licence}\n*/\nexport default "${plugin}";\n`);
}

export async function generateModules() {
  await compileSchema();
  embedPageAssets();
  embedLzfPlugin();
}
