// The MAT-files of MATLAB 7.3, which are HDF5. Attributes give each value's class, and dimensions are reversed.
import type { Shape } from "../../core/kinds.js";
import type { Workspace } from "../../host/node/workspace.js";
import { readDense } from "../arrays/dense.js";
import { dtypeOf, filledArray } from "../arrays/stored-array.js";
import { parseShape } from "../hdf5/compressed.js";
import { Dataset } from "../hdf5/dataset.js";
import type { Group } from "../hdf5/file.js";
import { TYPE_CLASS } from "../hdf5/types.js";
import { readSparse } from "./matrices.js";
import { decodeCodes, textValue } from "./text.js";
import { type MatMatrix, type MatValue, OTHER, type Variables } from "./value.js";

/** The group that holds the items of all cell arrays. */
const CELL_ITEMS = "#refs#";
const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64))$/;

export class Version73 {
  readonly #root: Group;
  readonly #workspace: Workspace;
  /** The names in `CELL_ITEMS` by their references. */
  #cellItems?: { group?: Group; names: Map<string, string> };

  constructor(root: Group, workspace: Workspace) {
    this.#root = root;
    this.#workspace = workspace;
  }

  variables(): Variables {
    return this.#membersOf(
      this.#root,
      this.#root.names.filter((name) => !name.startsWith("#")),
    );
  }

  #membersOf(group: Group, names: string[]): Map<string, MatValue> {
    return new Map(names.map((name) => [name, this.#toValue(group.get(name))]));
  }

  #toValue(object: Group | Dataset | undefined): MatValue {
    const matlabClass = object?.text("MATLAB_class");
    if (object === undefined || matlabClass === undefined) return OTHER;
    if (object instanceof Dataset) return this.#arrayValue(object, matlabClass);
    if (object.attributeNames.includes("MATLAB_sparse")) return this.#sparseValue(object, matlabClass === "logical");
    if (matlabClass !== "struct") return OTHER;
    // HDF5 sorts the fields by name, and the attribute has them in MATLAB's order.
    const names = () => [...(object.attribute("MATLAB_fields") ?? []), ...object.names];
    return { kind: "struct", fields: () => this.#membersOf(object, [...new Set(names())]) };
  }

  #arrayValue(dataset: Dataset, matlabClass: string): MatValue {
    // An empty array holds its dimensions in place of data.
    const isEmpty = dataset.text("MATLAB_empty") === "1";
    if (matlabClass === "cell") {
      return {
        kind: "cell",
        length: isEmpty ? 0 : dataset.length,
        items: () => (isEmpty ? [] : this.#itemsOf(dataset)),
      };
    }
    if (isEmpty && matlabClass === "char") return { kind: "text", lines: () => [] };
    if (isEmpty || dataset.shape.length !== 2) return OTHER;
    const shape = dataset.shape.toReversed() as Shape;
    if (matlabClass === "char") return textValue(shape, () => charactersOf(dataset), dataset.name, this.#workspace);
    if (!NUMERIC_CLASS.test(matlabClass)) return OTHER;
    return {
      kind: "dense",
      read: () => readDense({ shape, byColumn: true, values: dataset.numbers() }, this.#workspace),
    };
  }

  #sparseValue(group: Group, isLogical: boolean): MatMatrix {
    // A matrix without entries has only its pointers.
    const open = (name: string, descr: string) => () =>
      group.names.includes(name)
        ? group.dataset(name).numbers()
        : filledArray({ name: group.name, length: 0, dtype: dtypeOf(descr) }, () => {});
    const read = () => {
      const jc = group.dataset("jc");
      const shape = parseShape([group.text("MATLAB_sparse") ?? "", String(jc.length - 1)], group);
      const arrays = { pointers: () => jc.numbers(), indices: open("ir", "u8"), real: open("data", "f8") };
      return readSparse({ shape, isLogical, ...arrays }, this.#workspace);
    };
    return { kind: "sparse", read };
  }

  *#itemsOf(cell: Dataset): Generator<MatValue> {
    if (cell.type.type !== TYPE_CLASS.reference) throw cell.invalid("a cell array should hold references.");
    const { group, names } = this.#indexCellItems();
    const { size } = cell.type;
    for (const piece of cell.pieces()) {
      for (let at = 0; at < piece.length; at += size) {
        yield this.#toValue(group?.get(names.get(piece.subarray(at, at + size).join()) ?? ""));
      }
    }
  }

  /** The library would search the whole file for the name behind each reference. */
  #indexCellItems(): { group?: Group; names: Map<string, string> } {
    if (this.#cellItems !== undefined) return this.#cellItems;
    const { library, handle } = this.#root.file;
    const group = this.#root.group(CELL_ITEMS);
    const referenceTo = (name: string): string =>
      library.call((module) => module.create_object_reference(handle, `${CELL_ITEMS}/${name}`)).join();
    this.#cellItems = { group, names: new Map(group?.names.map((name) => [referenceTo(name), name])) };
    return this.#cellItems;
  }
}

function* charactersOf(dataset: Dataset): Generator<string> {
  if (!/^[iu][124]$/.test(dataset.dtype?.code ?? "")) throw dataset.invalid("the items are not characters.");
  for (const piece of dataset.pieces()) yield decodeCodes(piece, dataset.type.size);
}
