"""Prints one number for each Matrix Market file, as a JSON list. Run as: scipy_facts.py FACT FILE..."""

import io
import json
import sys

import numpy as np
from scipy.io import mminfo, mmread
from scipy.sparse import coo_array, csr_array, save_npz, tril
from scipy.sparse.csgraph import reverse_cuthill_mckee


def rcm_bandwidth(path: str) -> int:
    """After SciPy's RCM on the symmetrised pattern of a square matrix."""
    matrix = coo_array(mmread(path, spmatrix=False))
    pattern = csr_array((np.ones(matrix.nnz), matrix.coords), shape=matrix.shape)
    place = np.argsort(reverse_cuthill_mckee(pattern + pattern.T, symmetric_mode=True))
    return int(np.abs(place[matrix.row] - place[matrix.col]).max(initial=0))


def npz_bytes(path: str) -> int:
    file = io.BytesIO()
    save_npz(file, csr_array(mmread(path, spmatrix=False)), compressed=True)
    return len(file.getvalue())


def stored_csr(path: str) -> csr_array:
    """One triangle where that is enough."""
    matrix = csr_array(mmread(path, spmatrix=False))
    return matrix if mminfo(path)[5] == "general" else tril(matrix, format="csr")


def value_columns(path: str, values: np.ndarray) -> list[np.ndarray]:
    parts = {"pattern": [], "complex": [values.real, values.imag]}.get(mminfo(path)[4], [values])
    return [np.ascontiguousarray(part) for part in parts]


def pcodec_bytes(path: str) -> int:
    """The arrays of CSR, each at the highest level of pcodec, which finds its own deltas."""
    from pcodec import ChunkConfig, standalone

    matrix = stored_csr(path)
    arrays = [matrix.indptr, matrix.indices, *value_columns(path, matrix.data)]
    return sum(len(standalone.simple_compress(array, ChunkConfig(compression_level=12))) for array in arrays)


def parquet_bytes(path: str) -> int:
    """Sorted triplets under zstd at level 19, with the indices as deltas and the values in their best encoding."""
    import pyarrow
    import pyarrow.parquet

    matrix = stored_csr(path).tocoo()
    values = {f"value{at}": part for at, part in enumerate(value_columns(path, matrix.data))}
    table = pyarrow.table({"row": matrix.row, "col": matrix.col, **values})

    def size_with(encoding: str | None) -> int:
        file = io.BytesIO()
        encodings = {"row": "DELTA_BINARY_PACKED", "col": "DELTA_BINARY_PACKED"}
        encodings |= dict.fromkeys(values, encoding) if encoding else {}
        settings = {"column_encoding": encodings, "use_dictionary": False if encoding else list(values)}
        pyarrow.parquet.write_table(table, file, compression="zstd", compression_level=19, **settings)
        return len(file.getvalue())

    return min(size_with(encoding) for encoding in (None, "PLAIN", "BYTE_STREAM_SPLIT"))


def binsparse_bytes(path: str) -> int:
    """CSR in HDF5 at its smallest: one triangle where that is enough, shuffled bytes and gzip at level 9."""
    import h5py
    from binsparse import HDF5BinsparseContainer
    from binsparse.conversions.scipy import from_scipy

    class GzipGroup:
        """The binsparse package has no option to compress, so it gets a group that always does."""

        def __init__(self, group: h5py.Group) -> None:
            self.attrs = group.attrs
            self.group = group

        def __contains__(self, name: str) -> bool:
            return name in self.group

        def create_dataset(self, name: str, data: np.ndarray) -> None:
            self.group.create_dataset(name, data=data, compression="gzip", compression_opts=9, shuffle=True)

    stored = stored_csr(path)
    file = io.BytesIO()
    with h5py.File(file, "w") as root:
        from_scipy(stored).serialize(HDF5BinsparseContainer(GzipGroup(root)))
    return len(file.getvalue())


FACTS = {fact.__name__: fact for fact in (rcm_bandwidth, npz_bytes, binsparse_bytes, pcodec_bytes, parquet_bytes)}

if __name__ == "__main__":
    print(json.dumps([FACTS[sys.argv[1]](path) for path in sys.argv[2:]]))
