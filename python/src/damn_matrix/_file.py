"""An open file: its matrix, raw arrays, comments and attachments."""

import copy
import errno
import mmap
import operator
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, Self

from ._blocks import BlockReader
from ._container import Container
from ._errors import DamnError, located, quoted
from ._mapped import PartReader
from ._matrix import Matrix, checked_entries, read_matrix
from ._permutation import Permutation, read_permutation
from ._scalars import Array
from ._schema import Attachment, Comments, Header, require_header

FilePath = str | os.PathLike[str]
Order = Literal["original", "stored"]

_MAX_NESTING = 4


class DamnFile:
    """A file from `open`. Each method checks what it reads, and raises `DamnError` if that is invalid."""

    def __init__(self, data: memoryview, name: str, depth: int) -> None:
        self._name = name
        self._depth = depth
        with located(name):
            container = Container(data)
            self._attachments = {item["name"]: item for item in container.header.get("attachments", [])}
            require_header(depth < _MAX_NESTING or not self._attachments, "the attachments nest too deep")
        self._container: Container | None = container

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the mapping. Raw arrays and attached matrices keep it for as long as they live."""
        self._container = None

    @property
    def header(self) -> Header:
        """A copy of the header, with the keys of the specification."""
        with self._reading() as container:
            return copy.deepcopy(container.header)

    def read(self, *, rows: tuple[int, int] | None = None, order: Order = "original") -> Matrix:
        """The matrix, or its rows from `start` up to `stop`, with both triangles and sorted columns.

        In stored order, or if the file has no permutation, only what these rows need is read and checked.
        """
        if order not in ("original", "stored"):
            raise ValueError(f"order must be 'original' or 'stored', not {order!r}")
        with self._reading() as container:
            row_count = container.header["shape"][0]
            start, stop = (0, row_count) if rows is None else map(operator.index, rows)
            if not 0 <= start <= stop <= row_count:
                raise ValueError(f"rows must have 0 <= start <= stop <= {row_count}, not {rows}")
            return read_matrix(container, start, stop, read_permutation(container) if order == "original" else None)

    def permutation(self) -> Permutation | None:
        """`(p, q)` with `stored[i, j] == original[p[i], q[j]]`, or None if the two orders are the same."""
        with self._reading() as container:
            return read_permutation(container)

    def arrays(self) -> list[dict[str, Array]]:
        """For each part, read-only views of its arrays in the file. Only their checksums are checked."""
        with self._reading() as container:
            return [PartReader(container, part).raw_arrays() for part in container.header["parts"]]

    def comments(self) -> str:
        """The comment lines of the source, without their first `%`."""
        with self._reading() as container, located("the comments"):
            if "comments" not in container.header:
                return ""
            try:
                return b"".join(_content(container, container.header["comments"])).decode()
            except UnicodeDecodeError as error:
                raise DamnError("INVALID_DATA", f"byte {error.start} is not UTF-8") from None

    def attachment(self, name: str) -> bytes:
        """The content of an attachment. That of an attached matrix is a .damn file."""
        attachment = self._find(name)
        with self._reading() as container, located(f"attachment {quoted(name)}"):
            return b"".join(_content(container, attachment, as_is=attachment["kind"] == "matrix"))

    def attached_matrix(self, name: str) -> "DamnFile":
        """Open an attachment of kind `matrix` where it lies."""
        attachment = self._find(name)
        if attachment["kind"] != "matrix":
            raise ValueError(f"{quoted(name)} is not a matrix; attachment() gives its bytes")
        with self._reading() as container:
            data = container.sections[attachment["section"]].read()
        return DamnFile(data, f"{self._name}: attachment {quoted(name)}", self._depth + 1)

    def verify(self) -> None:
        """Check every rule of the format, in the attachments too, without building the matrix."""
        with self._reading() as container:
            for section in container.sections.values():
                section.read()
            _drain(checked_entries(container, 0, container.header["shape"][0], read_permutation(container)))
        self.comments()
        for name, attachment in self._attachments.items():
            if attachment["kind"] == "matrix":
                self.attached_matrix(name).verify()
            else:
                with located(f"{self._name}: attachment {quoted(name)}"):
                    _drain(_content(container, attachment))

    def _fingerprint(self) -> str:
        with self._reading() as container:
            return container.fingerprint()

    def _find(self, name: str) -> Attachment:
        if name not in self._attachments:
            raise KeyError(f"{self._name} has no attachment {name!r}; it has {quoted(list(self._attachments))}")
        return self._attachments[name]

    @contextmanager
    def _reading(self) -> Iterator[Container]:
        if self._container is None:
            raise ValueError(f"{self._name} is closed")
        with located(self._name):
            yield self._container


def _content(container: Container, item: Comments | Attachment, as_is: bool = False) -> Iterator[bytes | memoryview]:
    data = container.sections[item["section"]].read()
    if as_is or container.header["compression"] is None:
        yield data
    else:
        blocks = BlockReader(data)
        yield from blocks.pieces(item["size"])
        blocks.finish()


def _drain(items: Iterator[object]) -> None:
    for _ in items:
        pass


def open(path: FilePath) -> DamnFile:
    """Map a file, and check its header and its length."""
    name = os.fspath(path)
    # Opening a pipe would wait for a writer.
    if not stat.S_ISREG(os.stat(name).st_mode):
        raise OSError(errno.EINVAL, "Not a regular file", name)
    with Path(name).open("rb") as file:
        is_empty = os.fstat(file.fileno()).st_size == 0
        data = b"" if is_empty else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return DamnFile(memoryview(data), name, depth=0)


def load(path: FilePath, *, rows: tuple[int, int] | None = None, order: Order = "original") -> Matrix:
    """Read a file's matrix as a SciPy CSR array. See `DamnFile.read`."""
    with open(path) as file:
        return file.read(rows=rows, order=order)
