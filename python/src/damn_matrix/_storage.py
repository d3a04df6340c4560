"""Where the bytes of a file are: in a mapping, in memory, or behind a file object."""

import errno
import mmap
import os
import stat
import sys
import threading
import weakref
from pathlib import Path
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np

from ._errors import require


@runtime_checkable
class SeekableFile(Protocol):
    def read(self, size: int, /) -> bytes: ...
    def seek(self, offset: int, whence: int = ..., /) -> object: ...
    def tell(self) -> int: ...


FilePath: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FilePath | bytes | bytearray | memoryview | SeekableFile

# The native code reads arrays where they lie, so they must start at a multiple of their elements' size.
_ALIGNMENT = 16


class FileBytes:
    """Sliced like a memoryview, but each slice is read from a file object."""

    def __init__(self, file: SeekableFile) -> None:
        self._file = file
        self._lock = threading.Lock()
        file.seek(0, os.SEEK_END)
        self._length = file.tell()

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, where: "slice[int | None, int | None, None]") -> memoryview:
        position, stop, _ = where.indices(self._length)
        pieces = []
        with self._lock:
            self._file.seek(position)
            while position < stop:
                piece = self._file.read(stop - position)
                require(piece, f"the file now ends at byte {position}, and had {self._length} bytes", "TRUNCATED")
                pieces.append(piece)
                position += len(piece)
        return memoryview(b"".join(pieces))


Storage: TypeAlias = memoryview | FileBytes


def open_storage(source: Source) -> tuple[Storage, str]:
    """The bytes of a source, and its name for messages."""
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        return _open_path(name), name
    if isinstance(source, bytes | bytearray | memoryview):
        return _unchanging(memoryview(source)), "bytes"
    if not isinstance(source, SeekableFile):
        raise TypeError(f"expected a path, bytes or a seekable binary file, not {type(source).__name__}")
    if not getattr(source, "seekable", lambda: True)():
        raise ValueError("the file cannot seek; pass its bytes instead, from file.read()")
    if isinstance(source.read(0), str):
        raise TypeError("the file is open as text; open it with mode 'rb'")
    names = (getattr(source, key, None) for key in ("name", "path"))
    return FileBytes(source), next((name for name in names if isinstance(name, str)), "file object")


def _open_path(name: str) -> Storage:
    # Opening a pipe would wait for a writer.
    if not stat.S_ISREG(os.stat(name).st_mode):
        raise OSError(errno.EINVAL, "Not a regular file", name)
    file = Path(name).open("rb", buffering=0)  # noqa: SIM115
    try:
        mapping = _map(file.fileno())
    except (OSError, ValueError):
        # The file is empty, its file system cannot map, or the address space is limited.
        storage = FileBytes(file)
        weakref.finalize(storage, file.close)
        return storage
    file.close()
    return memoryview(mapping)


def _map(descriptor: int) -> mmap.mmap:
    if sys.platform == "win32":
        return mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
    # FUSE with direct I/O refuses shared mappings, which ACCESS_READ asks for.
    return mmap.mmap(descriptor, 0, flags=mmap.MAP_PRIVATE, prot=mmap.PROT_READ)


def _unchanging(view: memoryview) -> memoryview:
    """Bytes are checked once, so those that their owner can change are copied."""
    if view.readonly and view.c_contiguous and len(view):
        view = view.cast("B")
        if np.frombuffer(view, np.uint8).ctypes.data % _ALIGNMENT == 0:
            return view
    return memoryview(view.tobytes())
