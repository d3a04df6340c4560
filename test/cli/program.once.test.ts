import { spawn } from "node:child_process";
import { describe, expect, test } from "vitest";
import { commandArguments, splitWords } from "../../cli/arguments.js";
import { convert } from "../../cli/commands/convert.js";
import { COMMANDS } from "../../cli/commands/index.js";
import { completionsOf } from "../../cli/completions.js";
import { commandHelp } from "../../cli/help.js";
import { VERSION } from "../../src/core/version.js";
import { LAYOUT_CHOICES } from "../../src/write/mapped/choose.js";
import { REORDER_CHOICES } from "../../src/write/order/choose.js";
import { COMMAND_PATH, damn, outcomeOf } from "../helpers/command.js";
import { hasProgram } from "../helpers/programs.js";

/** What the command that `line` names would be run with. */
function argumentsOf(line: string) {
  const [name, ...words] = line.split(" ");
  const [command] = COMMANDS.filter((each) => each.name === name);
  return commandArguments(command, splitWords(command.flags, words), words);
}

test("operands and flags arrive typed, and the last of a repeated flag counts", () => {
  expect(argumentsOf("convert - 007 --level=3 --compress --max-memory 1G --level 5")).toMatchObject({
    in: "-",
    out: "007",
    level: 5,
    compress: true,
    maxMemory: "1G",
  });
  expect(argumentsOf("spmv --x - --json -- --odd")).toMatchObject({ file: "--odd", x: "-", json: true });
});

test.each([
  ["convert a b --compres", "there is no flag --compres. Did you mean --compress?"],
  ["convert a b --maxMemory 1G", "Did you mean --max-memory?"],
  ["convert a b --frobnicate", "See damn convert --help."],
  ["convert a b --compress=yes", "--compress takes no value."],
  ["convert a b --reorder rmc", 'must be one of auto, rcm, none, not "rmc"'],
  ["convert a b --threads two", '--threads needs a number, not "two"'],
  ["convert a b --to", "--to needs a value."],
  ["convert a", "OUT is missing."],
  ["convert a b c", '"c" is one argument too many.'],
  ["archive a", "--out is required."],
])("damn %s is refused", (line, message) => {
  expect(() => argumentsOf(line)).toThrow(message);
});

test.each(COMMANDS)("the help of $name shows every flag, and examples that it accepts", async (command) => {
  const help = (await commandHelp(command)).join("\n");
  for (const flag of Object.keys(command.flags)) expect(help).toContain(`--${flag} `);
  expect(command.examples).not.toEqual([]);
  for (const [line] of command.examples) {
    expect(help).toContain(line);
    expect(() => argumentsOf(line.replace(/.*?damn /, "").replace(/ [|>].*/, ""))).not.toThrow();
  }
});

test("--help names every command", async () => {
  const { status, stdout } = await damn(["--help"]);
  expect(status).toBe(0);
  for (const { summary } of COMMANDS) expect(stdout).toContain(summary);
});

test("a mistyped command gets a suggestion and status 2", async () => {
  const stderr = 'damn: there is no command "covnert". Did you mean convert?\n';
  expect(await damn(["covnert"])).toMatchObject({ status: 2, stdout: "", stderr });
});

test("--version says which back end is in use, and why", async () => {
  const { stdout } = await damn(["--version"], { env: { DAMN_BACKEND: "portable" } });
  expect(stdout).toMatch(new RegExp(`^damn ${VERSION}\nback end: portable .*DAMN_BACKEND`));
});

describe("completion", () => {
  test.each([
    [["co"], "convert"],
    [["list", "--"], "--rebuild"],
    [["convert", "a", "--reorder", ""], "rcm"],
  ])("after %j offers %s", (words, word) => {
    expect(completionsOf(COMMANDS, words)).toContain(word);
  });

  test("leaves file names to the shell", () => {
    expect(completionsOf(COMMANDS, ["convert", "be"])).toEqual([]);
  });

  test.skipIf(!hasProgram("bash"))("works in bash", async () => {
    const script = `node=$1 main=$2; damn() { "$node" "$main" "$@"; }; eval "$(SHELL=bash damn completion)"
      COMP_WORDS=(damn convert --com) COMP_CWORD=2; _damn_yargs_completions; echo "$COMPREPLY"`;
    const env = { PATH: process.env.PATH };
    const { stdout } = await outcomeOf(spawn("bash", ["-c", script, "bash", process.execPath, COMMAND_PATH], { env }));
    expect(stdout).toBe("--compress\n");
  });
});

// The command repeats these lists, since importing them would load the library before every help text.
test("convert offers the choices that the library takes", () => {
  const { reorder, layout } = convert.flags;
  expect([reorder.choices, layout.choices]).toEqual([REORDER_CHOICES, LAYOUT_CHOICES]);
});
