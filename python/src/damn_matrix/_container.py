"""The preamble, the sections and their checksums (FORMAT.md, 1 and 3)."""

import hashlib
import struct
import zlib

from ._errors import Code, DamnError, quoted, require
from ._header import parse_header
from ._schema import Section, require_header
from ._storage import Storage

_MAGIC = b"\x89DAMN\r\n\x1a"
_PREAMBLE = struct.Struct("<8sIII")
_CHECKSUM = struct.Struct("<I")
_MAX_HEADER = 2**24
_CHUNK = 65536
_ALIGNMENT = 64
# Most headers fit, so they cost a file object one request.
_FIRST_READ = 16384


def divide_up(number: int, divisor: int) -> int:
    return -(-number // divisor)


class CheckedSection:
    """Hands out only bytes whose checksums match. What is mapped or in memory is checked only once."""

    def __init__(self, section: Section, storage: Storage) -> None:
        self.name = section["name"]
        self.length = section["length"]
        self._start = section["offset"]
        self._checksums_length = _CHECKSUM.size * divide_up(self.length, _CHUNK)
        self.end = _aligned(self._start + self.length + self._checksums_length)
        self._storage = storage
        self._checksums: memoryview | None = None
        self._checked: set[int] = set()
        self._last_fetched = range(0), memoryview(b"")

    def checksums(self) -> memoryview:
        """The first call also checks the padding that follows them."""
        if self._checksums is None:
            start = self._start + self.length
            trailer = self._storage[start : self.end]
            _require_padding(trailer[self._checksums_length :], start + self._checksums_length)
            self._checksums = trailer[: self._checksums_length]
        return self._checksums

    def read(self, start: int = 0, stop: int | None = None) -> memoryview:
        stop = self.length if stop is None else min(stop, self.length)
        self.checksums()
        if start >= stop:
            return memoryview(b"")
        chunks = range(start // _CHUNK, divide_up(stop, _CHUNK))
        if isinstance(self._storage, memoryview):
            content = self._content(chunks)
            self._check(content, chunks, self._checked)
            self._checked.update(chunks)
        else:
            chunks, content = self._fetch(chunks)
        return content[start - chunks.start * _CHUNK : stop - chunks.start * _CHUNK]

    def _fetch(self, chunks: range) -> tuple[range, memoryview]:
        """These chunks, and maybe others. The latest are kept, since a bisection asks for the same many times."""
        fetched, content = self._last_fetched
        if chunks[0] not in fetched or chunks[-1] not in fetched:
            fetched, content = chunks, self._content(chunks)
            self._check(content, chunks, set())
            self._last_fetched = fetched, content
        return fetched, content

    def _content(self, chunks: range) -> memoryview:
        return self._storage[self._start + chunks.start * _CHUNK : self._start + min(chunks.stop * _CHUNK, self.length)]

    def _check(self, content: memoryview, chunks: range, known: set[int]) -> None:
        for index, chunk in enumerate(chunks):
            (expected,) = _CHECKSUM.unpack_from(self.checksums(), chunk * _CHECKSUM.size)
            if chunk not in known and zlib.crc32(content[index * _CHUNK : (index + 1) * _CHUNK]) != expected:
                cause = f"section {quoted(self.name)} is damaged in the chunk that starts at its byte {chunk * _CHUNK}"
                raise DamnError("CHECKSUM_MISMATCH", cause)


class Container:
    """A file whose header and length are right."""

    def __init__(self, storage: Storage) -> None:
        self.storage = storage
        start = storage[:_FIRST_READ]
        length = _header_length(start)
        end = _aligned(_PREAMBLE.size + length)
        start = storage[:end] if end > len(start) else start[:end]
        self._text = _header_text(start, length)
        self.header = parse_header(self._text)
        self.sections: dict[str, CheckedSection] = {}
        for section in self.header["sections"]:
            name, offset = section["name"], section["offset"]
            require_header(offset == end, f"section {quoted(name)} starts at byte {offset}, not {end}")
            self.sections[name] = CheckedSection(section, storage)
            end = self.sections[name].end
        code: Code = "TRUNCATED" if len(storage) < end else "INVALID_DATA"
        require(len(storage) == end, f"the file has {len(storage)} bytes, not {end}", code)
        _require_padding(start[_PREAMBLE.size + length :], _PREAMBLE.size + length)
        # From a file object each would cost a request, so there the padding waits until its section is read.
        if isinstance(storage, memoryview):
            for checked in self.sections.values():
                checked.checksums()

    def fingerprint(self) -> str:
        """Tell one file from another without reading its sections."""
        digest = hashlib.sha256(self._text)
        for section in self.sections.values():
            digest.update(section.checksums())
        return digest.hexdigest()


def _aligned(position: int) -> int:
    return divide_up(position, _ALIGNMENT) * _ALIGNMENT


def _require_padding(padding: memoryview, position: int) -> None:
    require(not any(padding), f"the padding from byte {position} is not zero")


def _header_length(start: memoryview) -> int:
    require(_MAGIC.startswith(start[: len(_MAGIC)]), "this is not a .damn file", "NOT_DAMN")
    require(len(start) >= _PREAMBLE.size, "the file ends within its preamble", "TRUNCATED")
    _, version, length, _ = _PREAMBLE.unpack_from(start)
    require(version == 1, f"the file has version {version}, and this reader knows only 1", "UNSUPPORTED_VERSION")
    require_header(length <= _MAX_HEADER, f"the header has {length} bytes, more than {_MAX_HEADER}")
    return int(length)


def _header_text(start: memoryview, length: int) -> bytes:
    text = bytes(start[_PREAMBLE.size : _PREAMBLE.size + length])
    require(len(text) == length, "the file ends within its header", "TRUNCATED")
    actual = zlib.crc32(text, zlib.crc32(start[: _PREAMBLE.size - _CHECKSUM.size]))
    require(actual == _PREAMBLE.unpack_from(start)[-1], "the header is damaged", "CHECKSUM_MISMATCH")
    return text
