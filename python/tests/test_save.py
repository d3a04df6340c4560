import re

import numpy as np
import pytest
import scipy.sparse

import damn_matrix
from helpers import REPOSITORY, assert_same, banded

pytestmark = pytest.mark.usefixtures("command")


@pytest.mark.parametrize(
    ("kind", "dtype"),
    [
        ("csr_array", "float64"),
        ("csc_matrix", "complex64"),
        ("coo_array", "int64"),
        ("bsr_array", "float32"),
        ("dia_matrix", "complex128"),
        ("lil_array", "int8"),
        ("dok_array", "int32"),
    ],
)
def test_every_format_and_type(tmp_path, kind, dtype):
    matrix = getattr(scipy.sparse, kind)((50 * banded(12)[:9]).astype(dtype))
    damn_matrix.save(tmp_path / "a.damn", matrix)
    assert_same(damn_matrix.load(tmp_path / "a.damn"), scipy.sparse.csr_array(matrix))


@pytest.mark.parametrize(
    ("values", "symmetry"),
    [
        (np.float32([0, np.nan, np.nan, 2]), "symmetric"),
        ([1, complex(2, -3), complex(2, 3), 4], "hermitian"),
        ([1j, complex(2, -3), complex(2, 3), 4], "general"),
        ([1, 0.0, -0.0, 4], "general"),
    ],
)
def test_one_triangle_is_stored_if_it_loses_no_bit(tmp_path, values, symmetry):
    matrix = scipy.sparse.csr_array((values, [0, 1, 0, 1], [0, 2, 4]))
    damn_matrix.save(tmp_path / "a.damn", matrix)
    assert damn_matrix.open(tmp_path / "a.damn").header["symmetry"] == symmetry
    assert_same(damn_matrix.load(tmp_path / "a.damn"), matrix)


def test_packed_values_keep_their_bits_under_a_name_like_a_flag(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matrix = banded(300)
    matrix.data[:4] = [0.0, -0.0, np.nan, -np.inf]
    damn_matrix.save("-", matrix, compress=True, reorder="none")
    with damn_matrix.open("-") as file:
        assert file.header["compression"]
        assert_same(file.read(), matrix)


def test_duplicates_are_summed_in_a_copy_and_empty_rows_cost_nothing(tmp_path):
    matrix = scipy.sparse.coo_array(([1.0, 2.0], ([7, 7], [1, 1])), shape=(2**31 - 1, 2))
    damn_matrix.save(tmp_path / "a.damn", matrix)
    assert damn_matrix.load(tmp_path / "a.damn", rows=(7, 8)).toarray().tolist() == [[0, 3]]
    assert matrix.nnz == 2


def test_a_refusal_is_an_exception_and_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.damn"
    path.write_bytes(b"old")
    with pytest.raises(damn_matrix.DamnError) as caught:
        damn_matrix.save(path, scipy.sparse.csr_array(np.array([[2**63]], np.uint64)))
    assert (caught.value.code, path.read_bytes()) == ("INEXACT", b"old")
    with pytest.raises(OSError, match="missing"):
        damn_matrix.save(tmp_path / "missing" / "a.damn", banded(30_000))
    with pytest.raises(TypeError, match="csr_array"):
        damn_matrix.save(path, np.eye(2))
    with pytest.raises(ValueError, match="two dimensions"):
        damn_matrix.save(path, scipy.sparse.coo_array(np.ones(2)))


def test_a_command_that_is_missing_or_fails(tmp_path, monkeypatch):
    monkeypatch.setenv("DAMN_COMMAND", "false")
    with pytest.raises(OSError, match="ended with status 1"):
        damn_matrix.save(tmp_path / "a.damn", banded(30_000))
    monkeypatch.delenv("DAMN_COMMAND")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(FileNotFoundError, match="npm install"):
        damn_matrix.save(tmp_path / "a.damn", banded(4))


def test_the_first_examples_of_the_manual(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (REPOSITORY / "python/README.md").read_text("utf-8"), re.DOTALL)
    exec("".join(examples[:2]), {})
    assert capsys.readouterr().out == "True\n"
