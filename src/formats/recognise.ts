import { DamnError } from "../core/errors.js";
import type { Input } from "./input.js";

export type Wrapper = "gzip" | "zstd" | "bzip2" | "xz" | "zip";
export type Format = "damn" | "tar" | "npz" | "npy" | "rb" | "mtx";

const HEAD_BYTES = 1024;

// The patterns see the first bytes as Latin-1 characters.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: signatures are binary
const WRAPPERS: [Wrapper, RegExp][] = [
  ["gzip", /^\x1f\x8b/],
  ["zstd", /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/],
  ["bzip2", /^BZh[1-9]/],
  ["xz", /^\xfd7zXZ/],
  ["zip", /^PK(\x03\x04|[\x05\x06]\x06|\x07\x08)/],
];

// A zip whose first member is a NumPy array.
const NPZ = /^PK\x03\x04.{26}[\w.-]+\.npy/s;

const FORMATS: [Format, RegExp][] = [
  // Loose, so that the container reader can explain a magic that a text-mode transfer has damaged.
  ["damn", /^((\x89|\x09|\xc2\x89|\xef\xbf\xbd)DAMN[\r\n]|\x89(D(A(MN?)?)?)?$)/],
  ["tar", /^.{257}ustar[\0 ]/s],
  ["npz", NPZ],
  ["npy", /^\x93NUMPY/],
  ["mtx", /^\s*%+\s*MatrixMarket/i],
  // A title, a line of counts, then the three letters of the type.
  ["rb", /^\s*(\S[^\r\n]*)?[\r\n]+[ \t]*\d[\s\d]*[\r\n] *[rcpiq][suhzr][ae][ \t]+\d/i],
];

const EXPORT = "Export the matrix as Matrix Market, for example with scipy.io.mmwrite.";
const UNPACK = "Unpack it first, or pipe it in.";

const FOREIGN: [RegExp, string][] = [
  [
    /^\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|title|meta|script)[\s>]/is,
    "an HTML page, not a matrix. The download probably saved an error or preview page: fetch the raw file.",
  ],
  [
    /^\s*<(\?xml|Error>)/,
    "an XML document, not a matrix. The download probably saved an error message: check the address and fetch it again.",
  ],
  [
    /^\s*\{\s*"[^"]*"\s*:/,
    "a JSON document, not a matrix. The download probably saved an error message: check the address and fetch it again.",
  ],
  [
    /^(\/|(\.\.\/)*\.git\/)annex\/objects\//,
    "a git-annex pointer, not the matrix it stands for. Run `git annex get` to fetch the file.",
  ],
  [
    /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\//,
    "a Git LFS pointer, not the matrix it stands for. Run `git lfs pull` to fetch the file.",
  ],
  [
    /^.*\r?\n(ord|rhs|sln|est|[es]v[lc]|sb[vmp]|ipt|icv|lvl|geo|avl)[a-z ]{2} .{8} [ricp] +\d+ +\d/i,
    "a Rutherford-Boeing supplementary file, which damn does not read. Name the file of the matrix itself.",
  ],
  [/^MATLAB \d\.\d MAT-file/, `a MATLAB .mat file, which damn does not read. ${EXPORT}`],
  [/^\x89HDF\r\n/, `an HDF5 file (such as .h5, .h5ad or .loom), which damn does not read. ${EXPORT}`],
  [/^\x00\x12\x7b\x50/, `a PETSc binary matrix, which damn does not read. ${EXPORT}`],
  [/^(RD[AX][23]\n|X\n\x00\x00\x00[\x02\x03])/, "an R data file, which damn does not read. Export it with writeMM."],
  [/^\x80[\x02-\x05]/, `a Python pickle, which damn does not read. ${EXPORT}`],
  [/^PAR1\x15/, `a Parquet file, which damn does not read. ${EXPORT}`],
  [/^%PDF-\d/, "a PDF document, not a matrix. Check the path."],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "an image, not a matrix. Check the path."],
  [/^\x00\x05\x16\x07/, "a macOS resource file, not a matrix. Use the file of the same name without the leading `._`."],
  [/^7z\xbc\xaf\x27\x1c/, `a 7z archive, which damn does not read. ${UNPACK}`],
  [/^Rar!\x1a\x07/, `a RAR archive, which damn does not read. ${UNPACK}`],
  [/^\x04\x22\x4d\x18/, `an LZ4 file, which damn does not read. ${UNPACK}`],
  [/^LZIP\x01/, `an lzip file, which damn does not read. ${UNPACK}`],
  [/^\x5d\x00\x00/, `an .lzma file, which damn does not read. ${UNPACK}`],
  [/^\x1f\x9d/, `a .Z file of Unix compress, which damn does not read. ${UNPACK}`],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: signatures are binary

export async function recogniseWrapper(input: Input): Promise<Wrapper | undefined> {
  const head = await headOf(input);
  return NPZ.test(head) ? undefined : WRAPPERS.find(([, signature]) => signature.test(head))?.[0];
}

/**
 * The format of an unwrapped input, by its first bytes. What is known to be something else is refused by name.
 * The rest counts as Matrix Market, whose reader can best say what is wrong with it.
 */
export async function recognise(input: Input): Promise<Format> {
  const head = await headOf(input);
  const format = FORMATS.find(([, signature]) => signature.test(head))?.[0];
  if (format !== undefined) return format;
  const foreign = FOREIGN.find(([signature]) => signature.test(head))?.[1];
  if (foreign === undefined) return "mtx";
  throw new DamnError("UNSUPPORTED_FORMAT", `this is ${foreign}`, { file: input.name });
}

/** Text comes without its byte-order mark, and UTF-16 without the zero halves of its characters. */
export async function headOf(input: Input): Promise<string> {
  const head = Buffer.from(await input.peek(HEAD_BYTES)).toString("latin1");
  const isUtf16 = /^(\xff\xfe|\xfe\xff|([^\0]\0){8}|(\0[^\0]){8})/.test(head);
  return (isUtf16 ? head.replaceAll("\0", "") : head).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "");
}
