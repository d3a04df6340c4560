// The formats of other programs. Each has a folder, of which nothing is loaded until a file needs it.
import type { Format } from "./format.js";
import { TEXT_OPTION_NAMES } from "./read-options.js";
import { isZip, textOf } from "./signatures.js";

// A title, a line of counts, then the three letters of the type.
const BOEING_HEADER = /^\s*(\S[^\r\n]*)?[\r\n]+[ \t]*\d[\s\d]*[\r\n] *[rcpiq][suhzr][ae][ \t]+\d/i;

const loadMatrixMarketPrinter = async () => (await import("./matrix-market/print.js")).printMatrixMarket;

/** An input has the first format that recognises it. */
export const FORMATS = [
  {
    name: "mtx",
    title: "a Matrix Market file",
    extensions: /\.(mtx|mm)$/i,
    recognise: (head) => /^\s*%+\s*MatrixMarket/i.test(textOf(head)),
    options: TEXT_OPTION_NAMES,
    loadReader: async () => (await import("./matrix-market/read.js")).readMatrixMarket,
    readShape: async (input) => (await import("./matrix-market/read.js")).readMatrixMarketShape(input),
    outputs: [
      { to: "mtx", extension: ".mtx", isText: true, loadPrinter: loadMatrixMarketPrinter },
      { to: "mtx.gz", extension: ".mtx.gz", gzipped: true, loadPrinter: loadMatrixMarketPrinter },
    ],
    archivable: true,
  },
  {
    name: "rb",
    title: "a Harwell-Boeing or Rutherford-Boeing file",
    // Harwell-Boeing files end in their type code, such as .rua.
    extensions: /\.(rb|hb|[rcpi][suhzr][ae])$/i,
    recognise: (head) => BOEING_HEADER.test(textOf(head)),
    options: TEXT_OPTION_NAMES,
    loadReader: async () => (await import("./rutherford-boeing/read.js")).readBoeing,
    readShape: async (input) => (await import("./rutherford-boeing/read.js")).readBoeingShape(input),
    archivable: true,
  },
  {
    name: "npz",
    title: "an .npz file",
    extensions: /\.npz$/i,
    recognise: async (head, input) => isZip(head) && (await import("./npz/arrays.js")).isNpz(input),
    options: ["select", "symmetry"],
    loadReader: async () => (await import("./npz/read.js")).readNpz,
    readShape: async (input) => (await import("./npz/read.js")).readNpzShape(input),
    outputs: [{ to: "npz", extension: ".npz", loadPrinter: async () => (await import("./npz/print.js")).printNpz }],
    archivable: true,
  },
] as const satisfies readonly Format[];
