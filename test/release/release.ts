// These tests reach the package only as users do: through the entry points that its package.json names.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const FIXTURES = join(REPOSITORY, "fixtures/release");
export const PACKAGE = process.env.DAMN_PACKAGE || REPOSITORY;
export const manifest = JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8"));

/** A copy of fixtures/release, which is removed after the tests of the calling file. */
export function copyOfFixtures(): string {
  const folder = mkdtempSync(join(tmpdir(), "damn-release-"));
  cpSync(FIXTURES, folder, { recursive: true });
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs the command with arguments that hold no spaces. */
export function damn(line: string, cwd: string, input?: string) {
  const command = [join(PACKAGE, manifest.bin.damn), ...line.split(" ")];
  return spawnSync(process.execPath, command, { cwd, input, encoding: "utf8" });
}
