// Times what a new process pays after its imports, before anything is compiled. Run as: first-product.js FILE ANSWER
import { writeFileSync } from "node:fs";
import { open } from "../../src/index.js";

const [file, answer] = process.argv.slice(2);
const start = performance.now();
const matrix = await open(file);
const opened = performance.now();
const y = matrix.spmv(new Float64Array(matrix.header.shape[1]).fill(1));
const multiplied = performance.now();
writeFileSync(answer, y);
console.log(JSON.stringify({ open: (opened - start) / 1000, product: (multiplied - start) / 1000 }));
