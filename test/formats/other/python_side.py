"""Reads files with the usual Python readers, and prints the real and the imaginary cells of each as JSON."""

import json
import sys
from typing import Any

import numpy as np
from binsparse import load_binsparse
from binsparse.conversions import to_scipy
from scipy.io import loadmat
from scipy.sparse import coo_array, csr_array


def read(path: str) -> Any:
    if path.endswith(".mat"):
        return loadmat(path)["A"]
    if path.endswith(".bsp.h5"):
        return to_scipy(load_binsparse(path))
    if path.endswith(".petsc"):
        with open(path, "rb") as file:
            _, rows, cols, count = np.fromfile(file, ">i4", 4)
            pointers, indices = np.append(0, np.fromfile(file, ">i4", rows).cumsum()), np.fromfile(file, ">i4", count)
            values = np.fromfile(file, ">f8").astype("f8")
        return csr_array((values.view("c16") if len(values) > count else values, indices, pointers), (rows, cols))
    with open(path) as file:
        kind, sizes = file.readline().split()[1], [int(size) for size in file.readline().split()[2:]]
        table = np.loadtxt(file, comments="%", ndmin=2)
    values = table[:, 2:] @ np.array([1, 1j])[: table.shape[1] - 2] if table.shape[1] > 2 else np.ones(len(table))
    cells = coo_array((values, (table[:, :2].T - 1).astype(int)), sizes).toarray()
    return coo_array(cells + np.tril(cells, -1).T if kind == "sym" else cells)


def cells(path: str) -> list[Any]:
    dense = read(path).toarray().astype(complex) + 0
    return [dense.real.tolist(), dense.imag.tolist()]


if __name__ == "__main__":
    print(json.dumps([cells(path) for path in sys.argv[1:]]))
