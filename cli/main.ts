#!/usr/bin/env node
import module from "node:module";

// Node 22.1 and later keep compiled modules between runs. It has to be asked before they are imported.
(module as { enableCompileCache?: () => void }).enableCompileCache?.();

const { needsRestart, restart } = await import("./restart.js");
if (!(needsRestart() && (await restart()))) {
  const { runProgram } = await import("./program.js");
  await runProgram(process.argv.slice(2));
}
