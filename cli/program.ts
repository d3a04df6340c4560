// Hands the commands to yargs, which splits the command line, prints the help and completes words.
import yargs, { type Arguments, type Argv, type Options } from "yargs";
import { quote } from "../src/support/text.js";
import { commandArguments, suggestion, synopsis, usageError } from "./arguments.js";
import type { Command } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { Context } from "./context.js";
import { table } from "./output.js";

// The published types are those of yargs 17.0.
declare module "yargs" {
  interface Argv<T> {
    usageConfiguration(configuration: { "hide-types": boolean }): this;
  }
}

const HELP_COLUMNS = 100;

/** Every value stays a string for `commandArguments` to check. */
function asText({ type, describe, choices, group, hidden, demandOption, default: fallback }: Options): Options {
  const shown = { describe: demandOption ? `${describe} (required)` : describe, group, hidden };
  if (type === "boolean") return { ...shown, type };
  return {
    ...shown,
    type: "string",
    nargs: 1,
    choices: choices?.map(String),
    defaultDescription: fallback?.toString(),
  };
}

function describeCommand(parser: Argv, command: Command): Argv {
  const operands = Object.entries(command.operands).map(([name, { describe }]) => [name.toUpperCase(), describe]);
  const flags = Object.entries(command.flags).map(([name, options]) => [name, asText(options)]);
  return parser
    .usage([`${synopsis(command)} [flags]`, "", command.summary, "", ...table(operands)].join("\n"))
    .options(Object.fromEntries(flags))
    .example(command.examples);
}

async function runWithoutCommand({ _: [word], version }: Arguments, context: Context): Promise<void> {
  if (version) return (await import("./version.js")).printVersion(context);
  const names = COMMANDS.map(({ name }) => name);
  const remedy = ` The commands are ${names.join(", ")}. See damn --help.`;
  if (word === undefined) throw usageError(`name a command.${remedy}`);
  throw usageError(`there is no command ${quote(String(word))}.${suggestion(String(word), names) || remedy}`);
}

function createParser(words: string[], context: Context): Argv {
  const parser = yargs(words)
    .scriptName("damn")
    .detectLocale(false)
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .usageConfiguration({ "hide-types": true })
    .wrap(Math.min(process.stdout.columns || HELP_COLUMNS, HELP_COLUMNS))
    .usage("damn COMMAND [flags]\n\nKeep sparse matrices small, open them at once and multiply by them fast.")
    .version(false)
    .option("version", { type: "boolean", describe: "Show the version and the back end", global: false })
    .alias("help", "h")
    .exitProcess(false)
    .fail((message, error) => {
      throw error ?? usageError(message);
    })
    .command("$0", false, {}, (parsed) => runWithoutCommand(parsed, context));
  for (const command of COMMANDS) {
    parser.command(
      command.name,
      command.summary,
      (inner) => describeCommand(inner, command),
      (parsed) => command.run(commandArguments(command, parsed), context),
    );
  }
  return parser.completion("completion", "Print the script for shell completion");
}

export async function runProgram(words: string[]): Promise<void> {
  const context = new Context();
  context.json = words.includes("--json");
  await context.run(() => createParser(words, context).parseAsync());
}
