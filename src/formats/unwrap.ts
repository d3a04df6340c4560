import { DamnError } from "../core/errors.js";
import type { Workspace } from "../host/node/workspace.js";
import { Input } from "./input.js";
import { recogniseWrapper, type Wrapper } from "./recognise.js";
import { generatorSource } from "./source.js";

type Unpacker = (input: Input, workspace: Workspace) => AsyncGenerator<Uint8Array, void>;

const MOST_WRAPPERS = 4;

const UNPACKERS: Record<Wrapper, () => Promise<Unpacker>> = {
  gzip: async () => (await import("./wrappers/gzip.js")).gunzip,
  zstd: async () => (await import("./wrappers/zstd.js")).unzstd,
  bzip2: async () => (await import("./wrappers/bzip2.js")).bunzip2,
  xz: async () => (await import("./wrappers/xz.js")).unxz,
  zip: async () => (await import("./wrappers/zip.js")).unzip,
};

/** Takes off every layer of compression. Closing the result closes `input` too, and so does a failure. */
export async function unwrap(input: Input, workspace: Workspace): Promise<Input> {
  let inner = input;
  try {
    for (let depth = 0; ; depth++) {
      const wrapper = await recogniseWrapper(inner);
      if (wrapper === undefined) return inner;
      if (depth === MOST_WRAPPERS) {
        const problem = `there are more than ${MOST_WRAPPERS} layers of compression. Unpack the outer ones first.`;
        throw new DamnError("LIMIT_EXCEEDED", problem, { file: input.name });
      }
      const unpack = await UNPACKERS[wrapper]();
      inner = new Input(input.name, generatorSource(unpack(inner, workspace), inner), workspace, inner);
    }
  } catch (error) {
    await inner.close();
    throw error;
  }
}
