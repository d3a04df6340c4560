import { DamnError } from "../../core/errors.js";
import type { Hdf5Library } from "./library.js";
import { holdsPointers, isPrintable, printItems, splitTexts } from "./types.js";

export interface Hdf5File {
  library: Hdf5Library;
  handle: bigint;
  byteLength: number;
  maxMemory: number;
}

/** What groups and datasets share: a path, and attributes. */
export class Hdf5Object {
  readonly file: Hdf5File;
  /** Without a leading "/", and so empty for the root. */
  readonly path: string;
  #attributeNames?: string[];

  constructor(file: Hdf5File, path: string) {
    this.file = file;
    this.path = path;
  }

  /** For messages, such as "cells.h5ad(X/indptr)". */
  get name(): string {
    const { name } = this.file.library;
    return this.path === "" ? name : `${name}(${this.path})`;
  }

  get attributeNames(): string[] {
    const { library, handle } = this.file;
    this.#attributeNames ??= library.call((module) => module.get_attribute_names(handle, `/${this.path}`));
    return this.#attributeNames;
  }

  /** The items of an attribute as text. Undefined if it is absent, or holds neither strings nor numbers. */
  attribute(name: string): string[] | undefined {
    if (!this.attributeNames.includes(name)) return undefined;
    const { library, handle, byteLength } = this.file;
    const path = `/${this.path}`;
    const type = library.call((module) => module.get_attribute_metadata(handle, path, name));
    const { size, total_size: count } = type;
    if (!isPrintable(type)) return undefined;
    if (count === 0) return [];
    if (size * count > byteLength) throw this.invalid("an attribute is larger than the file.");
    return library.withMemory(size * count, (module, address, heap) => {
      module.get_attribute_data(handle, path, name, address);
      const texts = splitTexts(printItems(heap(), size, type, module.HEAPU8));
      if (holdsPointers(type)) module.reclaim_vlen_memory(handle, path, name, address);
      return texts;
    });
  }

  /** The first item of an attribute. Writers differ on whether one string is a scalar or an array. */
  text(name: string): string | undefined {
    return this.attribute(name)?.[0];
  }

  invalid(problem: string): DamnError {
    return new DamnError("INVALID_INPUT", `${problem} Save the file again.`, { file: this.name });
  }
}
