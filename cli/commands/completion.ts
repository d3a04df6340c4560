import { defineCommand } from "../command.js";

export const completion = defineCommand({
  name: "completion",
  summary: "Print the script that makes Tab complete commands and flags",
  operands: {},
  flags: {},
  examples: [
    ["damn completion >> ~/.bashrc", "For bash"],
    ["damn completion >> ~/.zshrc", "For zsh; $SHELL decides which script it is"],
  ],
  async run() {
    const { default: yargs } = await import("yargs");
    yargs().scriptName("damn").showCompletionScript();
  },
});
