"""What version 1.0.0 offered, on files that it wrote. Only that version's names may be used here."""

from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array

import damn_matrix

RELEASE = Path(__file__).parents[2] / "fixtures/release"
SPRING = RELEASE / "archive/Demo/spring.damn"
MAPPED = Path(__file__).parents[2] / "spec/conformance/valid/mapped-csr-8-8.damn"


def test_the_names_are_exported():
    assert {"DamnError", "DamnFile", "load", "open", "to_dask"} <= set(damn_matrix.__all__)


def test_load():
    matrix = damn_matrix.load(path=str(RELEASE / "archive/cells.damn"), rows=(1, 3), order="original")
    assert isinstance(matrix, csr_array)
    assert matrix.dtype == np.int32
    assert matrix.toarray().tolist() == [[0, 300], [7, 0]]


def test_the_members_of_a_file():
    with damn_matrix.open(path=SPRING) as file:
        assert isinstance(file, damn_matrix.DamnFile)
        b, names = (item["name"] for item in file.header["attachments"])
        assert file.read(rows=(3, 4), order="stored").toarray().tolist() == [[0, 0, -1, 1.25]]
        assert file.permutation() is None
        assert "name: Demo/spring" in file.comments()
        assert file.attachment(name=names) == b"first\nsecond\nthird\nfourth\n"
        assert file.attached_matrix(name=b).read().toarray().tolist() == [[0], [0.5], [0], [1]]
        assert file.verify() is None
        with pytest.raises(KeyError):
            file.attachment("missing")
    file.close()
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_raw_arrays_outlive_their_file():
    with damn_matrix.open(MAPPED) as file:
        count, arrays = file.header["parts"][0]["count"], file.arrays()[0]
    assert arrays["pointers"][-1] == len(arrays["offsets"]) == len(arrays["values"]) == count


def test_errors():
    with pytest.raises(damn_matrix.DamnError) as caught:
        damn_matrix.load(RELEASE / "sources/loose.mtx")
    assert isinstance(caught.value, ValueError)
    assert caught.value.code == "NOT_DAMN"
    with pytest.raises(OSError):
        damn_matrix.open(RELEASE / "missing.damn")


def test_to_dask():
    pytest.importorskip("dask.array")
    blocks, permutation = damn_matrix.to_dask(path=SPRING, block_rows=3)
    assert permutation is None
    assert blocks.chunks == ((3, 1), (4,))
    assert blocks.blocks[1].compute(scheduler="sync").toarray().tolist() == [[0, 0, -1, 1.25]]
