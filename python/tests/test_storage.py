"""Bytes and file objects in place of a path."""

import errno
import io
import mmap
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

import damn_matrix
from helpers import CONFORMANCE, INVALID, assert_same, banded, flip_byte, valid_files, write_banded

pytestmark = pytest.mark.usefixtures("backend")


class Recording(io.BytesIO):
    """Notes the size of each reply, and gives at most `most` bytes in one."""

    def __init__(self, data, most=2**40):
        super().__init__(data)
        self.sizes, self.most = [], most

    def read(self, size):
        reply = super().read(min(size, self.most))
        self.sizes += [len(reply)] if size else []
        return reply


@pytest.fixture
def path(tmp_path):
    return write_banded(tmp_path / "a.damn", banded(10), "da-csr")


def test_valid_files_read_the_same_from_a_file_object():
    for path in valid_files(1000)[::3]:
        file = damn_matrix.open(Recording(path.read_bytes(), most=1000))
        file.verify()
        assert_same(file.read(), damn_matrix.load(path))


def test_invalid_files_have_the_same_code_from_a_file_object():
    for name, fault in INVALID.items():
        with pytest.raises(damn_matrix.DamnError) as caught:
            damn_matrix.open(io.BytesIO((CONFORMANCE / "invalid" / f"{name}.damn").read_bytes())).verify()
        assert caught.value.code == fault["code"], name


@pytest.mark.parametrize("wrap", [bytes, bytearray, memoryview, lambda data: memoryview(b"x" + data)[1:]])
def test_bytes(path, wrap):
    assert_same(damn_matrix.load(wrap(path.read_bytes())), banded(10))


def test_a_later_change_to_a_bytearray_does_not_reach_the_file(path):
    data = bytearray(path.read_bytes())
    file = damn_matrix.open(data)
    file.verify()
    data[:] = bytes(len(data))
    assert_same(file.read(), banded(10))


@pytest.mark.parametrize("layout", ["da-csr", "packed"])
def test_a_few_rows_cost_a_few_small_reads(tmp_path, layout):
    matrix = banded(100_000)
    data = write_banded(tmp_path / "a.damn", matrix, layout).read_bytes()
    source = Recording(data)
    file = damn_matrix.open(source)
    assert len(source.sizes) == 1
    assert_same(file.read(rows=(50_000, 50_100)), matrix[50_000:50_100])
    assert len(source.sizes) <= 8
    assert sum(source.sizes) < len(data) / 20
    file.close()
    assert not source.closed


def test_threads_share_a_file_object(tmp_path):
    matrix = banded(40_000)
    with write_banded(tmp_path / "a.damn", matrix, "da-coo").open("rb") as source, ThreadPoolExecutor(4) as pool:
        file = damn_matrix.open(source)
        starts = range(0, 40_000, 2000)
        for start, rows in zip(starts, pool.map(lambda row: file.read(rows=(row, row + 9)), starts), strict=True):
            assert_same(rows, matrix[start : start + 9])


def test_a_file_object_that_changes_gives_a_typed_error(path):
    with path.open("rb", buffering=0) as source:
        file, other = damn_matrix.open(source), damn_matrix.open(source)
        flip_byte(path, "values", 0)
        with pytest.raises(damn_matrix.DamnError, match=r"a\.damn.*'values' is damaged"):
            file.read()
        os.truncate(path, 8200)
        with pytest.raises(damn_matrix.DamnError, match="TRUNCATED"):
            other.read()


def test_what_cannot_be_read_says_why(path):
    with pytest.raises(TypeError, match="not int"):
        damn_matrix.load(3)
    with path.open() as text, pytest.raises(TypeError, match="mode 'rb'"):
        damn_matrix.load(text)
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe, open(writing, "wb"), pytest.raises(ValueError, match="cannot seek"):
        damn_matrix.load(pipe)


@pytest.mark.parametrize("refuses_private", [False, True], ids=["FUSE with direct I/O", "no mappings"])
def test_a_file_system_that_refuses_mappings(path, monkeypatch, refuses_private):
    real, made = mmap.mmap, []

    def refusing(*arguments, **options):
        if refuses_private or options.get("flags") != mmap.MAP_PRIVATE:
            raise OSError(errno.ENODEV, "No such device")
        made.append(real(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(mmap, "mmap", refusing)
    assert_same(damn_matrix.load(path), banded(10))
    assert bool(made) != refuses_private
