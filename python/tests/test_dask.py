import os

import numpy as np
import pytest

import damn_matrix
from helpers import VALID, assert_same, banded, flip_byte, stem, take_apart, write_banded

SMALL = [path for path in VALID if take_apart(path.read_bytes())[0]["shape"][0] <= 1000]


def product(blocks, x):
    return blocks.map_blocks(lambda block: block @ x, drop_axis=1, meta=x[:0]).compute()


@pytest.mark.parametrize("layout", ["da-csr", "packed"])
def test_a_product_on_two_processes(client, tmp_path, layout):
    matrix = banded(5000, symmetric=True)
    blocks, permutation = damn_matrix.to_dask(write_banded(tmp_path / "a.damn", matrix, layout, True), block_rows=700)
    assert (permutation, blocks.chunks) == (None, ((700,) * 7 + (100,), (5000,)))
    x = np.random.default_rng(1).random(5000)
    np.testing.assert_array_equal(product(blocks, x), matrix @ x)
    workers = set(client.run(os.getpid).values())
    assert len(workers - {os.getpid()}) == 2


def test_a_product_in_the_original_order(client):
    permuted = [path for path in SMALL if take_apart(path.read_bytes())[0]["permutation"]]
    assert permuted
    for path in permuted:
        blocks, (p, q) = damn_matrix.to_dask(path, block_rows=7)
        x = np.random.default_rng(1).random(blocks.shape[1])
        y = np.empty(blocks.shape[0], np.result_type(blocks.dtype, x))
        y[p] = product(blocks, x[q])
        np.testing.assert_allclose(y, damn_matrix.load(path) @ x)


def test_workers_read_the_blocks_and_send_back_the_typed_error(client, tmp_path):
    matrix = banded(5000)
    path = write_banded(tmp_path / "a.damn", matrix, "da-csr")
    flip_byte(path, "values", 8 * matrix.nnz - 1)
    blocks, _ = damn_matrix.to_dask(path, block_rows=1000)
    assert_same(blocks.blocks[0].compute(), matrix[:1000])
    with pytest.raises(damn_matrix.DamnError, match="'values' is damaged") as caught:
        blocks.compute()
    assert caught.value.code == "CHECKSUM_MISMATCH"


def test_a_replaced_file_is_refused(tmp_path):
    path = write_banded(tmp_path / "a.damn", banded(10), "da-csr")
    blocks, _ = damn_matrix.to_dask(path)
    write_banded(path, 2 * banded(10), "da-csr")
    with pytest.raises(damn_matrix.DamnError, match="not the file that was first opened"):
        blocks.compute(scheduler="synchronous")
    assert damn_matrix.to_dask(path)[0].name != blocks.name


@pytest.mark.parametrize("path", SMALL, ids=stem)
def test_the_blocks_make_up_the_stored_matrix(path):
    stored = damn_matrix.load(path, order="stored")
    blocks, _ = damn_matrix.to_dask(path, block_rows=stored.shape[0] // 3 + 1)
    assert (blocks.shape, blocks.dtype) == (stored.shape, stored.dtype)
    assert_same(blocks.compute(scheduler="synchronous"), stored)


def test_blocks_without_rows_are_refused():
    with pytest.raises(ValueError, match="block_rows must be at least 1"):
        damn_matrix.to_dask(VALID[0], block_rows=0)
