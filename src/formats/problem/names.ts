// What the names of files say about their part in a problem. Names are relative, with "/" between segments.
import { posix } from "node:path";

const WRAPPER = /\.(gz|zst|bz2|xz|zip)$/i;
const MATRIX_MARKET = /\.(mtx|mm)$/i;
// Harwell-Boeing files end in their type code, such as .rua.
const RUTHERFORD_BOEING = /\.(rb|hb|[rcpi][suhzr][ae])$/i;
const TAR = /\.(tar|tgz|tbz2?|txz|tzst)$/i;
const NPZ = /\.npz$/i;
const TENX_TABLE = /^(.*)(?:barcodes|features|genes)\.tsv$/;

export type NamedFormat = "mtx" | "rb" | "npz" | "tar";

export function withoutWrapper(name: string): string {
  return name.replace(WRAPPER, "");
}

export function formatByName(name: string): NamedFormat | undefined {
  // macOS keeps the attributes of X in ._X.
  if (posix.basename(name).startsWith("._")) return undefined;
  const inner = withoutWrapper(name);
  if (MATRIX_MARKET.test(inner)) return "mtx";
  if (RUTHERFORD_BOEING.test(inner)) return "rb";
  if (NPZ.test(inner)) return "npz";
  return TAR.test(inner) ? "tar" : undefined;
}

/** Whether a member of a problem is read as a matrix. An .npz is not: it can hold any arrays beside one. */
export function isMatrixName(name: string): boolean {
  const format = formatByName(name);
  return format === "mtx" || format === "rb";
}

/** "HB/west0067.mtx.gz" → "HB/west0067". */
export function withoutExtension(name: string): string {
  const inner = withoutWrapper(name);
  return inner.slice(0, inner.length - posix.extname(inner).length);
}

/** Whether this is SuiteSparse's Name/Name.mtx or Name/Name.rb. */
export function isNamedAfterFolder(name: string): boolean {
  return isMatrixName(name) && posix.basename(withoutExtension(name)) === posix.basename(posix.dirname(name));
}

/** "" for 10x Genomics' matrix.mtx, "GSM1_" for GSM1_matrix.mtx.gz as GEO names it, else undefined. */
export function tenxMatrixPrefix(fileName: string): string | undefined {
  return isMatrixName(fileName) ? /^(.*)matrix\.mtx$/.exec(withoutWrapper(fileName))?.[1] : undefined;
}

/** The same for the tables that label its rows and columns. */
export function tenxTablePrefix(fileName: string): string | undefined {
  return TENX_TABLE.exec(withoutWrapper(fileName))?.[1];
}

/** Whether a convention makes this the main matrix of its folder. */
export function isMainByConvention(name: string): boolean {
  return isNamedAfterFolder(name) || tenxMatrixPrefix(posix.basename(name)) === "";
}

/** The main matrix, whatever the order of `names`. Failing a convention, companions have the longer names. */
export function chooseMain(names: readonly string[]): string | undefined {
  const rank = (name: string): number[] => [
    isNamedAfterFolder(name) ? 0 : isMainByConvention(name) ? 1 : 2,
    name.split("/").length,
    withoutExtension(name).length,
    formatByName(name) === "mtx" ? 0 : 1,
  ];
  const byRank = (a: string, b: string): number => {
    const other = rank(b);
    const differences = rank(a).map((value, index) => value - other[index]);
    return differences.find((difference) => difference !== 0) ?? compareNames(a, b);
  };
  return names.filter(isMatrixName).sort(byRank)[0];
}

/** An order that no locale changes. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** The folders above a name, from the top: "a/b/c" → "a", "a/b". */
export function foldersAbove(name: string): string[] {
  const segments = name.split("/");
  return segments.slice(1).map((_, index) => segments.slice(0, index + 1).join("/"));
}
