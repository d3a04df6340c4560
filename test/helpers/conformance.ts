import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/host/node/package.js";
import type { InvalidFile } from "../spec/generator/faults.js";
import type { Expected } from "../spec/generator/matrix.js";

export const conformancePath = (...names: string[]): string => packagePath("spec/conformance", ...names);
export const validPath = (name: string): string => conformancePath("valid", `${name}.damn`);
export const invalidPath = (name: string): string => conformancePath("invalid", `${name}.damn`);

export function namesIn(folder: "valid" | "invalid"): string[] {
  return readdirSync(conformancePath(folder)).flatMap((name) => (name.endsWith(".damn") ? [name.slice(0, -5)] : []));
}

export function expectedIn(name: string): Expected {
  return JSON.parse(readFileSync(conformancePath("valid", `${name}.json`), "utf8"));
}

export function brokenRules(): Record<string, Pick<InvalidFile, "code" | "mentions">> {
  return JSON.parse(readFileSync(conformancePath("invalid.json"), "utf8"));
}
