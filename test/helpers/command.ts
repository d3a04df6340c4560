import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { packagePath } from "../../src/host/node/package.js";

export const COMMAND_PATH = packagePath("dist/cli/main.js");

interface RunOptions {
  cwd?: string;
  /** Added to the environment. */
  env?: Record<string, string>;
  /** For stdin. */
  input?: string | Uint8Array;
}

export interface Outcome {
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stdoutBytes: Buffer;
  stderr: string;
}

export async function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const [stdoutBytes, stderr, [status, signal]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status, signal, stdout: stdoutBytes.toString(), stdoutBytes, stderr };
}

/** Starts the built command, and leaves its stdin open. */
export function startDamn(args: string[], { cwd, env }: RunOptions = {}): ChildProcessWithoutNullStreams {
  const child = spawn(process.execPath, [COMMAND_PATH, ...args], { cwd, env: { ...process.env, ...env } });
  // A command may end without reading its input.
  child.stdin.on("error", () => {});
  return child;
}

/** Runs the built command to its end. */
export function damn(args: string[], options: RunOptions = {}): Promise<Outcome> {
  const child = startDamn(args, options);
  child.stdin.end(options.input);
  return outcomeOf(child);
}
