// Runs before the tests. Without the addon both projects would test the portable back end, and pass.
import { execFileSync } from "node:child_process";
import { COMMAND_PATH } from "./helpers/command.js";

export function setup(): void {
  const env = { ...process.env, DAMN_BACKEND: "" };
  const { backend, reason } = JSON.parse(
    execFileSync(process.execPath, [COMMAND_PATH, "--version", "--json"], { env, encoding: "utf8" }),
  );
  if (backend === "native") return;
  const problem = `The native back end goes untested, since ${reason}`;
  if (process.env.DAMN_REQUIRE_ADDON) throw new Error(problem);
  console.warn(problem);
}
