import { defineCommand } from "../command.js";
import { jsonFlag } from "../flags.js";

export const info = defineCommand({
  name: "info",
  summary: "Describe a .damn file",
  operands: { file: { describe: "A .damn file" } },
  flags: { ...jsonFlag },
  examples: [["damn info beam.damn", "Shape, order, layout and where the bytes go"]],
  async run({ file }, context) {
    const { openContainer } = await import("../../src/container/container.js");
    const container = openContainer(file);
    container.close();
    context.report(container.header, [`${file}: ${container.header.entries} entries`]);
  },
});
