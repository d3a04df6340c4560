import type { Command } from "./command.js";
import { versionFlag } from "./flags.js";

/** What may stand in place of the last of `words`, which the shell then narrows. With nothing, it offers file names. */
export function completionsOf(commands: Command[], words: string[]): string[] {
  const flags = commands.find(({ name }) => name === words[0])?.flags;
  if (words.at(-1)?.startsWith("-")) return [...Object.keys(flags ?? versionFlag), "help"].map((name) => `--${name}`);
  if (words.length <= 1) return commands.map(({ name }) => name);
  const before = Object.entries(flags ?? {}).find(([name]) => `--${name}` === words.at(-2));
  return before?.[1].choices?.map(String) ?? [];
}
