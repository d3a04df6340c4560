// Finds the command, and runs it or prints its help.
import { quote } from "../src/core/text.js";
import { commandArguments, refuseUnknownFlags, splitWords, suggestion } from "./arguments.js";
import type { Command } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { completionsOf } from "./completions.js";
import { Context } from "./context.js";
import { jsonFlag, versionFlag } from "./flags.js";
import { usageError } from "./usage-error.js";

const TOP_FLAGS = { ...versionFlag, ...jsonFlag };

async function printHelp(context: Context, command?: Command): Promise<void> {
  const { commandHelp, programHelp } = await import("./help.js");
  context.json = false;
  context.print(await (command ? commandHelp(command) : programHelp(COMMANDS)));
}

async function runCommand(command: Command, words: string[], context: Context): Promise<void> {
  const parsed = splitWords(command.flags, words);
  if (parsed.help) return printHelp(context, command);
  return command.run(commandArguments(command, parsed, words), context);
}

async function runWithoutCommand(words: string[], context: Context): Promise<void> {
  const parsed = splitWords(TOP_FLAGS, words);
  if (parsed.help) return printHelp(context);
  refuseUnknownFlags("damn", TOP_FLAGS, parsed);
  if (parsed.version) return (await import("./version.js")).printVersion(context);
  throw usageError(`name a command. ${listCommands()}`);
}

function listCommands(): string {
  return `The commands are ${COMMANDS.map(({ name }) => name).join(", ")}. See damn --help.`;
}

async function dispatch(words: string[], context: Context): Promise<void> {
  // The script of `damn completion` calls this, with the words typed so far.
  if (words[0] === "--get-yargs-completions") return context.print(completionsOf(COMMANDS, words.slice(2)));
  context.json = words.some((word) => /^--json(=true)?$/.test(word));
  const at = words.findIndex((word) => !word.startsWith("-"));
  if (at < 0) return runWithoutCommand(words, context);
  const [word, rest] = [words[at], words.toSpliced(at, 1)];
  if (word === "help") return dispatch([...rest, "--help"], context);
  const command = COMMANDS.find(({ name }) => name === word);
  if (command !== undefined) return runCommand(command, rest, context);
  const remedy = suggestion(word, [...COMMANDS.map(({ name }) => name), "--version"]) ?? listCommands();
  throw usageError(`there is no command ${quote(word)}. ${remedy}`);
}

export async function runProgram(words: string[]): Promise<void> {
  const context = new Context();
  await context.run(() => dispatch(words, context));
}
