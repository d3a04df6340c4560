import { type Field, SYMMETRIES, type Symmetry } from "../../core/kinds.js";
import { quote } from "../../core/text.js";
import { FIELDS } from "../read-options.js";
import { type TextSource, wordsOf } from "./text-source.js";

export interface Banner {
  /** A `vector` has one dimension and one index. */
  vector: boolean;
  /** An `array` lists every cell, column by column, without indices. */
  dense: boolean;
  field: Field;
  symmetry: Symmetry;
}

const STANDARD_START = /^\s*%%MatrixMarket(?=\s|$)/i;
// Another spelling counts only before two banner words, so that a comment about the format stays a comment.
const LOOSE_START = /^[\s%]*Matrix[ _-]?Market(?=\s+(?:matrix|vector)\s+(?:coordinate|array)\b)/i;

const SYNONYMS = new Map([
  ["double", "real"],
  ["float", "real"],
  ["unsigned-integer", "integer"],
  ["skew", "skew-symmetric"],
  ["skewsymmetric", "skew-symmetric"],
]);

export function isBanner(line: string): boolean {
  return STANDARD_START.test(line) || LOOSE_START.test(line);
}

/** Reads the current line, which `isBanner`. The options override its words. */
export function parseBanner(source: TextSource): Banner {
  const line = source.lines.current();
  const standard = STANDARD_START.test(line);
  const [object, format, field, symmetry, ...extra] = wordsOf(
    line.replace(standard ? STANDARD_START : LOOSE_START, ""),
  );
  const banner = {
    vector: choose(source, "object", object, ["matrix", "vector"]) === "vector",
    dense: choose(source, "format", format, ["coordinate", "array"]) === "array",
    field: source.options.field ?? choose(source, "field", field, FIELDS),
    symmetry: source.options.symmetry ?? choose(source, "symmetry", symmetry, SYMMETRIES),
  };
  if (!standard)
    source.lines.warn("NONSTANDARD_BANNER", "the banner should start with %%MatrixMarket. It is read as if it did.");
  if (extra.length > 0) {
    source.lines.warn(
      "NONSTANDARD_BANNER",
      `the banner goes on with ${quote(extra.join(" "))}, which is kept as a comment.`,
    );
    source.comments.add(extra.join(" ").replace(/^%/, ""));
  }
  return reconcile(source, banner);
}

function choose<T extends string>(
  source: TextSource,
  role: string,
  word: string | undefined,
  choices: readonly T[],
): T {
  const spelling = word?.toLowerCase().replace("_", "-") ?? "";
  const choice = choices.find((known) => known === (SYNONYMS.get(spelling) ?? spelling));
  if (choice !== undefined) return choice;
  const problem =
    word === undefined ? `the banner names no ${role}.` : `${quote(word)} in the banner is no known ${role}.`;
  if (role === "field" || role === "symmetry") {
    throw source.lines.error("AMBIGUOUS_INPUT", `${problem} Give it with \`${role}: "${choices.join("|")}"\`.`);
  }
  throw source.lines.error("INVALID_INPUT", `${problem} Write ${choices.join(" or ")}.`);
}

/** Refuses or mends words that do not go together. */
export function reconcile(source: TextSource, banner: Banner): Banner {
  const { dense, field, symmetry } = banner;
  if (field === "pattern" && dense) {
    const problem = "an array lists values, so it cannot be a pattern.";
    throw source.lines.error("AMBIGUOUS_INPUT", `${problem} Say what they are with \`field: "real|integer|complex"\`.`);
  }
  if (field === "pattern" && symmetry === "skew-symmetric") {
    const problem = "a pattern has no signs, so it cannot be skew-symmetric.";
    throw source.lines.error("AMBIGUOUS_INPUT", `${problem} Mirror its positions with \`symmetry: "symmetric"\`.`);
  }
  if (symmetry !== "hermitian" || field === "complex") return banner;
  source.lines.warn(
    "HERMITIAN_NOT_COMPLEX",
    `the matrix is called hermitian but is ${field}, so it is read as symmetric.`,
  );
  return { ...banner, symmetry: "symmetric" };
}
