"""The Python side of the formats suite.

write FORMAT NPZ FILE ANSWER   saves a matrix as the format's usual writer does, and its row sums as float64
counts ENTRIES FILE ANSWER     the same for an .h5ad of random counts
convert FORMAT FILE NPZ        what a SciPy user runs in place of `damn convert`
"""

import sys
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, csr_matrix, load_npz, save_npz
from scipy.sparse.csgraph import reverse_cuthill_mckee

PETSC_MATRIX = 1211216
ENTRIES_PER_CELL = 2000
LARGEST_GAP = 24


def write_10x(matrix: Any, path: str) -> None:
    import h5py

    rows, cols = matrix.shape
    genes = np.char.add(b"G", np.arange(rows).astype("S8"))
    arrays = {
        "data": matrix.data,
        "indices": matrix.indices.astype("i8"),
        "indptr": matrix.indptr.astype("i8"),
        "shape": np.int32(matrix.shape),
        "barcodes": np.char.add(b"B", np.arange(cols).astype("S8")),
        "features/id": genes,
        "features/name": genes,
        "features/feature_type": np.full(rows, b"Gene Expression"),
    }
    with h5py.File(path, "w") as file:
        for name, array in arrays.items():
            chunks = (min(80_000, len(array)),)
            file.create_dataset(f"matrix/{name}", data=array, chunks=chunks, compression="gzip", shuffle=True)


def write_mat73(matrix: Any, path: str) -> None:
    import h5py

    with h5py.File(path, "w", userblock_size=512) as file:
        group = file.create_group("A")
        group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(matrix.shape[0]))
        arrays = {"data": matrix.data, "ir": matrix.indices.astype("u8"), "jc": matrix.indptr.astype("u8")}
        for name, array in arrays.items():
            group.create_dataset(name, data=array, chunks=(min(8192, len(array)),), compression=3)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def write(kind: str, source: str, path: str, answer: str) -> None:
    matrix = csr_array(load_npz(source))
    if kind == "mat":
        from scipy.io import savemat

        savemat(path, {"A": matrix}, appendmat=False, do_compression=True)
    elif kind == "mat73":
        write_mat73(matrix.tocsc(), path)
    elif kind == "10x":
        matrix.data = np.random.default_rng(1).geometric(0.5, matrix.nnz).astype("i4")
        write_10x(matrix.tocsc(), path)
    elif kind == "binsparse":
        from binsparse import save_binsparse
        from binsparse.conversions import from_scipy

        save_binsparse(from_scipy(matrix), path)
    elif kind == "h5ad":
        from anndata import AnnData

        AnnData(csr_matrix(matrix)).write_h5ad(path)
    matrix.sum(axis=1).astype("f8").tofile(answer)


def counts(entries: str, path: str, answer: str) -> None:
    from anndata import AnnData

    random = np.random.default_rng(2)
    cells = max(1, int(entries) // ENTRIES_PER_CELL)
    genes = random.integers(1, LARGEST_GAP, (cells, ENTRIES_PER_CELL), "i4").cumsum(axis=1, dtype="i4")
    values = random.integers(1, 9, genes.shape, "u1").astype("f4")
    pointers = np.arange(cells + 1, dtype="i4") * ENTRIES_PER_CELL
    AnnData(csr_matrix((values.ravel(), genes.ravel(), pointers))).write_h5ad(path)
    values.sum(axis=1, dtype="f8").tofile(answer)


def read(kind: str, path: str) -> Any:
    if kind == "mat":
        from scipy.io import loadmat

        return loadmat(path)["A"]
    if kind == "mat73":
        import h5py

        with h5py.File(path) as file:
            data, rows, pointers = (file["A"][name][:] for name in ("data", "ir", "jc"))
            return csc_array((data, rows, pointers), (int(file["A"].attrs["MATLAB_sparse"]), len(pointers) - 1))
    if kind == "10x":
        from scanpy import read_10x_h5

        return read_10x_h5(path).X
    if kind == "h5ad":
        from anndata import read_h5ad

        return read_h5ad(path).X
    if kind == "binsparse":
        from binsparse import load_binsparse
        from binsparse.conversions import to_scipy

        return to_scipy(load_binsparse(path))
    if kind == "petsc":
        # PETSc's own PetscBinaryIO.py reads in this way, and comes only with a whole PETSc.
        with open(path, "rb") as file:
            class_id, height, width, count = np.fromfile(file, ">i4", 4)
            assert class_id == PETSC_MATRIX
            pointers = np.append(0, np.fromfile(file, ">i4", height).cumsum()).astype("i4")
            cols = np.fromfile(file, ">i4", count).astype("i4")
            return csr_array((np.fromfile(file, ">f8", count).astype("f8"), cols, pointers), (height, width))
    from pandas import read_csv

    table = read_csv(path, sep=" ", comment="%", header=None, dtype={0: "i4", 1: "i4"})
    return coo_array((table[2], (table[0] - 1, table[1] - 1)))


def convert(kind: str, path: str, target: str) -> None:
    matrix = read(kind, path).tocsr()
    order = reverse_cuthill_mckee(matrix)
    save_npz(target, matrix[order][:, order], compressed=False)


if __name__ == "__main__":
    {"write": write, "counts": counts, "convert": convert}[sys.argv[1]](*sys.argv[2:])
