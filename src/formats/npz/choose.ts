// Which of the matrices in an .npz file to read.
import { DamnError } from "../../core/errors.js";
import { quote } from "../../core/text.js";
import { listNames } from "../bundles/member.js";

const MOST_LISTED = 50;

/** The arrays that give the positions of a matrix, in each of the layouts that need no tag. */
const POSITION_ARRAYS = [["indptr", "indices"], ["row", "col"], ["coords"]];

/** The prefix of every matrix: "" for SciPy's own, "adj_" for adj_data, adj_indices, adj_indptr and adj_shape. */
function findPrefixes(names: string[]): string[] {
  const present = new Set(names);
  const prefixes = [...present].filter((name) => name.endsWith("shape")).map((name) => name.slice(0, -"shape".length));
  return prefixes.filter((prefix) =>
    [["format"], ...POSITION_ARRAYS].some((needed) => needed.every((name) => present.has(prefix + name))),
  );
}

/** "adj_" → "adj". */
function nameOfPrefix(prefix: string): string {
  return prefix.replace(/(?<=.)[_./-]$/, "");
}

/** A matrix without a prefix is the main one. If there is none at all, "" leads the reader to name what is missing. */
export function choosePrefix(names: string[], select: string | undefined, file: string): string {
  const prefixes = findPrefixes(names);
  const named = prefixes.filter((prefix) => prefix !== "").map((prefix) => ({ prefix, name: nameOfPrefix(prefix) }));
  if (select === undefined) {
    if (prefixes.length <= 1 || prefixes.includes("")) return prefixes.length === 1 ? prefixes[0] : "";
    const problem = `the file holds several matrices: ${listNames(named, MOST_LISTED)}. Name one with \`select\`.`;
    throw new DamnError("AMBIGUOUS_INPUT", problem, { file });
  }
  const chosen = named.find(({ prefix }) => prefix === select) ?? named.find(({ name }) => name === select);
  if (chosen !== undefined) return chosen.prefix;
  const remedy = named.length > 0 ? `Give \`select\` one of ${listNames(named, MOST_LISTED)}.` : "Leave out `select`.";
  throw new DamnError("INVALID_ARGUMENT", `the file holds no matrix named ${quote(select)}. ${remedy}`, { file });
}
