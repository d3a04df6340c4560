// Under `ulimit -v`, WebAssembly needs a flag that Node takes only when it starts. The command then starts Node again.
import { existsSync } from "node:fs";
import { addressSpaceLimit } from "../src/host/node/resources.js";
import { NO_RESERVATION_FLAG } from "../src/host/node/webassembly.js";
import { SIGNALS } from "./interruption.js";

// The reservations of a few modules on each of a hundred threads fit in this.
const AMPLE_ADDRESS_SPACE = 2 ** 42;

export function needsRestart(): boolean {
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? "").split(" ")];
  return addressSpaceLimit() < AMPLE_ADDRESS_SPACE && !flags.includes(NO_RESERVATION_FLAG);
}

/** The standard streams, and the descriptors that the arguments name, as a shell's `<(…)` does. */
function inheritedDescriptors(words: string[]): (number | "ignore")[] {
  const named = words.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1] ?? []);
  const kept = [0, 1, 2, ...named.filter((fd) => existsSync(`/proc/self/fd/${fd}`)).map(Number)];
  return Array.from({ length: Math.max(...kept) + 1 }, (_, fd) => (kept.includes(fd) ? fd : "ignore"));
}

/** Runs the command in a new Node, and ends as that does. Resolves to false if none could be started. */
export async function restart(): Promise<boolean> {
  const { spawn } = await import("node:child_process");
  const words = process.argv.slice(1);
  const stdio = inheritedDescriptors(words);
  const child = spawn(process.execPath, [NO_RESERVATION_FLAG, ...process.execArgv, ...words], { stdio });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const name of SIGNALS) process.on(name, forward);
  const end = await new Promise<number | NodeJS.Signals | null>((resolve) => {
    child.on("error", () => resolve(null)).on("exit", (status, signal) => resolve(signal ?? status));
  });
  for (const name of SIGNALS) process.off(name, forward);
  if (typeof end === "string") process.kill(process.pid, end);
  else if (end !== null) process.exitCode = end;
  return end !== null;
}
