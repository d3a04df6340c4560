// Valid files for each choice that PACKED.md leaves to a writer.
import { framedPiece, numbers, PIECE_BYTES, unsigned, zstdFrame } from "./blocks.js";
import { changed } from "./container.js";
import { type Matrix, matrixOf } from "./matrix.js";
import { type GroupPlan, packed } from "./packed.js";
import * as samples from "./samples.js";
import { type ValidFile, valid } from "./valid.js";

const { at, columnOf, PACKED_EXAMPLE, RAGGED } = samples;

function inGroups(name: string, about: string, matrix: Matrix, ...plans: GroupPlan[]): ValidFile {
  return valid(`packed-${name}`, about, matrix, packed(matrix, ...plans));
}

const EXAMPLE_PLAN: GroupPlan = {
  byColumns: true,
  folded: true,
  joined: true,
  blocks: {
    codes: numbers([0, 3, 0, 0, 10, 5]),
    heads: numbers([3, 11, 2]),
    tails: numbers([25, 1235, 0]),
    corrections: numbers([1]),
  },
};

function* patterns(): Generator<ValidFile> {
  yield inGroups("example", "The example of PACKED.md.", PACKED_EXAMPLE, EXAMPLE_PLAN);
  for (let choice = 0; choice < 24; choice++) {
    const [byColumns, folded, joined] = [1, 2, 4].map((bit) => (choice & bit) !== 0);
    const predictor = choice >> 3;
    const words = [byColumns ? "columns" : "rows", folded ? "folded" : "flat", joined ? "joined" : "split"];
    const about = `By ${words.join(", ")}, with predictor ${predictor}.`;
    yield inGroups(`${words.join("-")}-${predictor}`, about, RAGGED, { byColumns, folded, joined, predictor });
  }
  const plans = [{ take: 2 }, { take: 1, folded: true }, { take: 7, folded: true, byColumns: true }, { predictor: 2 }];
  yield inGroups("groups", "A row across three groups, a gap, and cells beyond their group.", RAGGED, ...plans);
  const roomy = { record: { firstRow: 1, rowCount: 5 } };
  yield inGroups(
    "empty-rows",
    "A group that starts and ends with empty rows.",
    matrixOf([7, 7], at("3 0, 3 6")),
    roomy,
  );
  const hermitian = samples.triangle("hermitian", "complex[float64]");
  yield inGroups("folded-triangle", "One triangle, folded and in two groups.", hermitian, { take: 3, folded: true });
  const pairs = matrixOf([3, 3], at("0 1, 1 0, 0 2, 2 0, 1 1"), { scalarType: "complex[float32]" });
  yield inGroups("folded-complex", "Pairs of complex values.", pairs, { folded: true, kinds: ["copy"] });
}

function* values(): Generator<ValidFile> {
  const repeats = [3, -3, 5, 3, -5, -5, 6, 96, -6, 3, 7, -96, 7, -5];
  for (const kinds of [["copy"], ["adjust"], ["recall"], ["copy", "adjust"], ["recall", "adjust"]] as const) {
    for (const relative of [false, true]) {
      const name = `${kinds.join("-")}${relative ? "-relative" : ""}`;
      const about = `Codes of the kind ${kinds.join(" and ")}, with ${relative ? "relative" : "plain"} signs.`;
      yield inGroups(name, about, columnOf(repeats), { kinds: [...kinds], relative });
    }
  }
  for (const type of ["int8", "int64", "float16", "complex[float32]"] as const) {
    const matrix = columnOf([...samples.EXTREMES[type], ...samples.EXTREMES[type]], type);
    const plan: GroupPlan = { kinds: ["recall", "adjust"], relative: true };
    yield inGroups(`adjust-${/\w+/.exec(type)}`, `Adjusted and recalled extremes of ${type}.`, matrix, plan);
  }
  const decimals = [0.1, -0.3, 0, 1e22, 1e23, 1.1e-22, 8.41e21, 4.503599627370495e-7, 5e-324, 2.225073858507201e-308];
  yield inGroups("decimal", "Decimal keys.", columnOf(decimals), { decimal: true, kinds: ["adjust"] });
  const keys = [
    [1, 309],
    [17976931348623, 295],
    [1, 1023],
    [1, -1024],
    [24703282292062, -337],
    [24703282292063, -337],
    [1801439850948199, 1],
    [2500, -3],
  ];
  const blocks = {
    heads: numbers(keys.map(([, e]) => 2 * unsigned(e) + 1)),
    tails: numbers(keys.map(([tail]) => tail)),
  };
  const rounded = columnOf(keys.map(([tail, e]) => Number(`${tail}e${e}`)));
  yield inGroups("decimal-rounding", "Decimal keys that overflow, underflow and tie.", rounded, { blocks });
  const spare = { blocks: { flips: [0, 0b11000010] } };
  yield inGroups("spare-flips", "The spare bits of the flips are set.", PACKED_EXAMPLE, spare);
}

function* blocks(): Generator<ValidFile> {
  const problem = { ...samples.PROBLEM, permutation: [2, 0, 3, 1] };
  yield inGroups("frames", "Every piece is a zstd frame.", problem, { zstd: true });
  yield inGroups("long-numbers", "Every number has 7 bytes.", PACKED_EXAMPLE, { numberBytes: 7 });
  const padded = { blocks: { folded: [0x80, 0], cells: [0x86, 0x80, 0x80, 0x80, 0] } };
  yield inGroups("long-varints", "Varints that are longer than they need be.", PACKED_EXAMPLE, padded);

  const commented = { ...PACKED_EXAMPLE, comments: samples.COMPRESSED_TEXT };
  const checked = changed(packed(commented), {}, { comments: framedPiece(samples.COMPRESSED_FRAME) });
  yield valid("packed-frame-checksum", "A compressed frame with a content checksum.", commented, checked);
  const content = new Uint8Array(300).fill(7);
  const sized = { ...PACKED_EXAMPLE, attachments: ["two", "four", "eight"].map((name) => ({ name, content })) };
  const fields = [2, 4, 8].map((bytes, k) => [`attached${k}`, framedPiece(zstdFrame(content, 300, bytes))]);
  const about = "Frames that declare their size in 2, 4 and 8 bytes.";
  yield valid("packed-frame-sizes", about, sized, changed(packed(sized), {}, Object.fromEntries(fields)));
  const long = { name: "long", content: new Uint8Array(PIECE_BYTES + 3).fill(9, PIECE_BYTES - 1) };
  yield inGroups(
    "two-pieces",
    "An attachment of two pieces.",
    { ...PACKED_EXAMPLE, attachments: [long] },
    { zstd: true },
  );

  yield inGroups(
    "permutation-steps",
    "A permutation as steps.",
    { ...PACKED_EXAMPLE, permutation: [2, 0, 3, 1] },
    { steps: true },
  );
  const permutation = [1, 0, ...Array.from({ length: PIECE_BYTES + 1 }, (_, k) => PIECE_BYTES - k)];
  const wide = matrixOf([2, PIECE_BYTES + 1], at(`0 0, 1 7, 1 ${PIECE_BYTES - 1}`), { permutation });
  yield inGroups("permutation-runs", "A permutation of two runs.", wide, { steps: true, zstd: true });
}

export function filterFiles(): ValidFile[] {
  return [...patterns(), ...values(), ...blocks()];
}
