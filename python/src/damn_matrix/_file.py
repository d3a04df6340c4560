"""An open file: its matrix, raw arrays, comments and attachments."""

import copy
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, Self

import numpy as np

from ._blocks import BlockReader
from ._container import Container
from ._errors import DamnError, located, quoted
from ._mapped import PartReader
from ._matrix import Matrix, checked_entries, read_matrix
from ._native_read import try_native_read
from ._permutation import Permutation, read_permutation
from ._scalars import Array
from ._schema import Attachment, Comments, Header, require_header
from ._storage import Source, Storage, open_storage

Order = Literal["original", "stored"]

_MAX_NESTING = 4


class DamnFile:
    """A file from `open`. Each method checks what it reads, and raises `DamnError` if that is invalid."""

    def __init__(self, data: Storage, name: str, depth: int) -> None:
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
        check_order(order)
        with self._reading() as container:
            row_count = container.header["shape"][0]
            start, stop = (0, row_count) if rows is None else map(operator.index, rows)
            if not 0 <= start <= stop <= row_count:
                raise ValueError(f"rows must have 0 <= start <= stop <= {row_count}, not {rows}")
            permutation = read_permutation(container) if order == "original" else None
            matrix = try_native_read(container, start, stop, permutation)
            return read_matrix(container, start, stop, permutation) if matrix is None else matrix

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

    def attached_array(self, name: str) -> Array:
        """An attached matrix, such as a right-hand side, as a two-dimensional ndarray."""
        entries = self.attached_matrix(name).read().tocoo()
        array = np.zeros(entries.shape, entries.dtype)
        # SciPy's toarray adds each value to zero, which loses the sign of -0.
        array[entries.coords] = entries.data
        return array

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


def check_order(order: Order) -> None:
    if order not in ("original", "stored"):
        raise ValueError(f"order must be 'original' or 'stored', not {order!r}")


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


def open(path: Source) -> DamnFile:
    """Open a path, bytes or a seekable binary file, and check its header and its length.

    A path is mapped. Of a file object, each call reads only the ranges that it needs; the caller closes it.
    """
    return DamnFile(*open_storage(path), depth=0)


def reopen(source: Source, fingerprint: str) -> DamnFile:
    """Open in another process what was opened in this one."""
    file = open(source)
    if file._fingerprint() != fingerprint:
        raise DamnError("CHECKSUM_MISMATCH", f"{file._name} is not the file that was first opened under this name")
    return file


def load(path: Source, *, rows: tuple[int, int] | None = None, order: Order = "original") -> Matrix:
    """Read the matrix of a path, bytes or a seekable binary file as a SciPy CSR array. See `DamnFile.read`."""
    with open(path) as file:
        return file.read(rows=rows, order=order)
