// Finds the command, and has yargs split the rest of the command line and lay out the help.
import yargs, { type Arguments, type Argv, type Options } from "yargs";
import { quote } from "../src/support/text.js";
import { commandArguments, refuseUnknownFlags, suggestion, synopsis, usageError } from "./arguments.js";
import type { Command, Flags } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { completionsOf } from "./completions.js";
import { Context } from "./context.js";
import { jsonFlag, versionFlag } from "./flags.js";
import { table } from "./output.js";

// The published types are those of yargs 17.0.
declare module "yargs" {
  interface Argv<T> {
    usageConfiguration(configuration: { "hide-types": boolean }): this;
  }
}

const HELP_COLUMNS = 100;
const TOP_FLAGS: Flags = { ...versionFlag, json: { ...jsonFlag.json, hidden: true } };

/** Every value stays a string, for `commandArguments` to check. */
function asText({ type, describe, choices, group, hidden, demandOption, default: fallback }: Options): Options {
  const notes = [
    choices && `[${choices.join(", ")}]`,
    demandOption && "(required)",
    fallback && `(default: ${fallback})`,
  ];
  const shown = { describe: [describe, ...notes].filter(Boolean).join(" "), group, hidden };
  // Without `nargs`, the value "-" would be taken for an operand.
  return type === "boolean" ? { ...shown, type } : { ...shown, type: "string", nargs: 1 };
}

function createParser(flags: Flags, usage: string[], examples: Command["examples"]): Argv {
  return yargs()
    .scriptName("damn")
    .detectLocale(false)
    .parserConfiguration({
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .updateStrings({ "Not enough arguments following: %s": "--%s needs a value." })
    .usageConfiguration({ "hide-types": true })
    .wrap(Math.min(process.stdout.columns || HELP_COLUMNS, HELP_COLUMNS))
    .help(false)
    .version(false)
    .usage(usage.join("\n").trimEnd())
    .options(Object.fromEntries(Object.entries(flags).map(([name, options]) => [name, asText(options)])))
    .option("help", { type: "boolean", alias: "h", describe: "Show this help" })
    .example(examples)
    .fail((message) => {
      throw usageError(message);
    });
}

async function printHelp(parser: Argv, context: Context): Promise<void> {
  context.json = false;
  context.print((await parser.getHelp()).split("\n"));
}

async function runCommand(command: Command, words: string[], context: Context): Promise<void> {
  const operands = Object.entries(command.operands).map(([name, { describe }]) => [name.toUpperCase(), describe]);
  const usage = [`${synopsis(command)} [flags]`, "", command.summary, "", ...table(operands)];
  const parser = createParser(command.flags, usage, command.examples);
  const parsed: Arguments = parser.parseSync(words);
  if (parsed.help) return printHelp(parser, context);
  return command.run(commandArguments(command, parsed, words), context);
}

async function runWithoutCommand(words: string[], context: Context): Promise<void> {
  const usage = [
    "damn COMMAND [flags]",
    "",
    "Keep sparse matrices small, open them at once and multiply by them fast.",
    "",
    ...table(COMMANDS.map(({ name, summary }) => [name, summary])),
  ];
  const parser = createParser(TOP_FLAGS, usage, [
    ["damn convert beam.mtx beam.damn", "Store a matrix"],
    ["damn spy beam.damn", "See it"],
    ["damn convert --help", "The flags of one command"],
  ]);
  const parsed: Arguments = parser.parseSync(words);
  if (parsed.help) return printHelp(parser, context);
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
