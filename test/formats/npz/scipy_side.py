"""SciPy's side of the .npz tests: `write FOLDER` saves samples, and `read FOLDER` loads what is there."""

import json
import sys
import zipfile
from pathlib import Path

import numpy as np
from scipy import sparse

DTYPES = ["bool", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"]
DTYPES += ["float32", "float64", "complex64", "complex128"]


def describe(matrix):
    """The entries in row-major order, counted from 1, with their values as pairs of floats."""
    coo = matrix.tocsr().sorted_indices().tocoo()
    values = coo.data.astype(complex)
    entries = zip(coo.row.tolist(), coo.col.tolist(), values.real.tolist(), values.imag.tolist(), strict=True)
    return {
        "shape": matrix.shape,
        "kind": type(matrix).__name__,
        "dtype": matrix.dtype.name,
        "entries": [[row + 1, col + 1, real, imaginary] for row, col, real, imaginary in entries],
    }


def samples():
    random = np.random.default_rng(1)
    dense = random.normal(size=(6, 9)) * (random.random((6, 9)) < 0.4)
    for layout in ["csr", "csc", "coo", "dia"]:
        yield f"{layout}-array", sparse.coo_array(dense).asformat(layout)
        yield f"{layout}-matrix", sparse.coo_matrix(dense).asformat(layout)
    yield "bsr", sparse.bsr_array(dense, blocksize=(2, 3))
    for dtype in DTYPES:
        values = np.abs(dense) * 40 * (1 - 2j if "complex" in dtype else 1)
        yield dtype, sparse.csr_array(values.astype(dtype))
    yield "empty", sparse.csr_array((3, 4))
    yield "duplicates", sparse.coo_array(([1.0, 2.0, 0.0], ([1, 1, 0], [0, 0, 1])), shape=(2, 2))
    wide = np.array([2**31 - 2, 0], dtype=np.int64)
    yield "unsorted-int64", sparse.csr_array(([1.0, 2.0], wide, np.array([0, 2])), shape=(1, 2**31 - 1))


def write(folder):
    described = {}

    def save(name, matrix, **options):
        sparse.save_npz(folder / f"{name}.npz", matrix, **options)
        described[name] = describe(matrix)

    for name, matrix in samples():
        save(name, matrix)
    _, matrix = next(samples())
    save("stored", matrix, compressed=False)
    # With this limit a small file gets the records of one past 4 GiB.
    zipfile.ZIP64_LIMIT = 1
    save("zip64", matrix)
    return described


def read(folder):
    return {path.stem: describe(sparse.load_npz(path)) for path in folder.glob("*.npz")}


if __name__ == "__main__":
    json.dump({"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2])), sys.stdout)
