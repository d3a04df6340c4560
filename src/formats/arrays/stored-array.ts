// Number arrays over the places in which formats keep them.
import { type RandomAccess, uninitialised } from "../../core/bytes.js";
import { type Dtype, parseDtype } from "./dtype.js";
import type { NumberArray } from "./number-array.js";

type Description = Omit<NumberArray, "read">;

/** For a `descr` that is known to be valid, such as ">f8". */
export function dtypeOf(descr: string): Dtype {
  const dtype = parseDtype(descr);
  if (dtype === undefined) throw new Error(`${descr} is not a numeric type.`);
  return dtype;
}

/** An array whose bytes `fill` supplies in order. One buffer serves all reads. */
export function filledArray(description: Description, fill: (target: Uint8Array) => void): NumberArray {
  let buffer = uninitialised(0);
  return {
    ...description,
    read(count) {
      const byteLength = count * description.dtype.bytes;
      if (buffer.length < byteLength) buffer = uninitialised(byteLength);
      const bytes = buffer.subarray(0, byteLength);
      if (count > 0) fill(bytes);
      return bytes;
    },
  };
}

/** The array that starts at `offset`. The caller has checked that it lies within `source`. */
export function storedArray(description: Description, source: RandomAccess, offset: number): NumberArray {
  let position = offset;
  return filledArray(description, (target) => {
    source.readInto(target, position);
    position += target.length;
  });
}
