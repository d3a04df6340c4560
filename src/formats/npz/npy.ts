import { DamnError, type ErrorCode } from "../../core/errors.js";
import { type Field, SCALAR_TYPES, type ScalarType } from "../../core/kinds.js";
import { quote } from "../../core/text.js";
import type { Input } from "../input.js";
import { type Dtype, decodeItems, parseDtype } from "./dtype.js";

const MAGIC = "\x93NUMPY";
const PREAMBLE_BYTES = 10;
// NumPy refuses a longer one too.
const LONGEST_HEADER = 10_000;
const LONGEST_STRING = 64;
const ALIGNMENT = 64;

/** One array in NumPy's .npy format, read piece by piece. The header is matched, never evaluated. */
export class NpyArray {
  readonly shape: number[];
  readonly fortranOrder: boolean;
  readonly #descr: string;
  readonly #input: Input;

  static async open(input: Input): Promise<NpyArray> {
    const preamble = await readExactly(input, MAGIC.length + 2);
    const version = preamble[MAGIC.length];
    if (preamble.toString("latin1", 0, MAGIC.length) !== MAGIC || version < 1 || version > 3) {
      throw refusal(input, "UNSUPPORTED_FORMAT", "this is no NumPy array of format version 1, 2 or 3.");
    }
    const lengthBytes = await readExactly(input, version === 1 ? 2 : 4);
    const length = lengthBytes.readUIntLE(0, lengthBytes.length);
    if (length > LONGEST_HEADER) throw refusal(input, "LIMIT_EXCEEDED", "the header of the array is far too long.");
    return new NpyArray(input, (await readExactly(input, length)).toString("latin1"));
  }

  private constructor(input: Input, header: string) {
    const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(header);
    const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
    // Python 2 wrote an L after a long integer.
    const shape = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
    if (!descr || !order || !shape) {
      throw refusal(input, "INVALID_INPUT", `${quote(header.trim())} is not the header of an array.`);
    }
    this.#input = input;
    this.#descr = descr[1] ?? "structured";
    this.fortranOrder = order[1] === "True";
    this.shape = shape[1].match(/\d+/g)?.map(Number) ?? [];
  }

  get length(): number {
    return this.shape.reduce((product, size) => product * size, 1);
  }

  get scalarType(): ScalarType {
    return this.#dtype.scalarType;
  }

  get field(): Field {
    return SCALAR_TYPES[this.scalarType].field;
  }

  /** The next `count` items, as the words of a batch. */
  async values(count: number): Promise<Uint32Array> {
    const dtype = this.#dtype;
    const words = decodeItems(await readExactly(this.#input, count * dtype.bytes), dtype);
    if (dtype.code === "u8" && words.some((word, at) => at % 2 === 1 && word >= 2 ** 31)) {
      throw this.#error("INEXACT", "a value is beyond the range of int64.", "Convert it with astype(float) first.");
    }
    return words;
  }

  /** The next `count` items, which must be integers. Those past 2⁵³, and so past every limit, are rounded. */
  async wholes(count: number): Promise<Float64Array> {
    if (this.field !== "integer") throw this.invalid(`the type is ${quote(this.#descr)}, where integers belong.`);
    const words = await this.values(count);
    const wholes = new Float64Array(count);
    for (let k = 0; k < count; k++) wholes[k] = words[2 * k] + (words[2 * k + 1] | 0) * 2 ** 32;
    return wholes;
  }

  /** The only item, which must be a short ASCII string. */
  async text(): Promise<string> {
    const [, kind, length] = /^[<>|=]?([SU])(\d+)$/.exec(this.#descr) ?? [];
    if (this.length !== 1 || !(Number(length) <= LONGEST_STRING))
      throw this.invalid("this should be one short string.");
    const bytes = await readExactly(this.#input, Number(length) * (kind === "U" ? 4 : 1));
    return bytes.toString("latin1").replaceAll("\0", "");
  }

  /** Call after the last item: this is when a checksum around the array is compared. */
  async finish(): Promise<void> {
    if ((await this.#input.read()) !== undefined) throw this.invalid("the array is longer than its header declares.");
  }

  invalid(problem: string): DamnError {
    return this.#error("INVALID_INPUT", problem);
  }

  get #dtype(): Dtype {
    const dtype = parseDtype(this.#descr);
    if (dtype !== undefined) return dtype;
    const kind = this.#descr.endsWith("O") ? "pickled Python objects" : `items of type ${quote(this.#descr)}`;
    const problem = `the array holds ${kind}, which damn does not read.`;
    throw this.#error("UNSUPPORTED_FORMAT", problem, "Convert it with astype(float) or astype(complex) first.");
  }

  #error(code: ErrorCode, problem: string, remedy?: string): DamnError {
    return refusal(this.#input, code, problem, remedy);
  }
}

function refusal(input: Input, code: ErrorCode, problem: string, remedy = "Save the file again."): DamnError {
  return new DamnError(code, `${problem} ${remedy}`, { file: input.name });
}

async function readExactly(input: Input, byteLength: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(byteLength);
  if ((await input.fill(bytes)) === byteLength) return bytes;
  throw refusal(input, "TRUNCATED", "the array ends before all that it declares, so it is truncated.");
}

/** All that precedes the items of an array in C order. */
export function npyHeader(descr: string, shape: number[]): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const length = Math.ceil((PREAMBLE_BYTES + fields.length + 1) / ALIGNMENT) * ALIGNMENT - PREAMBLE_BYTES;
  const header = Buffer.from(`${MAGIC}\x01\0\0\0${fields.padEnd(length - 1)}\n`, "latin1");
  header.writeUInt16LE(length, PREAMBLE_BYTES - 2);
  return header;
}
