// Opens a file and copies it to CSR, as a contestant (see bench/contestant.ts). Run as: to-csr.js ANSWER FILE
import { createInterface } from "node:readline";
import { open } from "../../src/index.js";

console.log("CSR");
for await (const _ of createInterface(process.stdin)) {
  const start = performance.now();
  const matrix = await open(process.argv[3]);
  matrix.toCSR();
  matrix.close();
  console.log((performance.now() - start) / 1000);
}
