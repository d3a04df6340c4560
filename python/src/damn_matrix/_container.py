"""The preamble, the sections and their checksums (FORMAT.md, 1 and 3)."""

import hashlib
import struct
import zlib

from ._errors import Code, DamnError, quoted, require
from ._header import parse_header
from ._schema import require_header

_MAGIC = b"\x89DAMN\r\n\x1a"
_PREAMBLE = struct.Struct("<8sIII")
_CHECKSUM = struct.Struct("<I")
_MAX_HEADER = 2**24
_CHUNK = 65536
_ALIGNMENT = 64


def divide_up(number: int, divisor: int) -> int:
    return -(-number // divisor)


class CheckedSection:
    """Hands out only bytes whose checksums match, and checks each chunk once."""

    def __init__(self, name: str, content: memoryview, checksums: memoryview) -> None:
        self.name = name
        self.length = len(content)
        self.checksums = checksums
        self._content = content
        self._checked: set[int] = set()

    def read(self, start: int = 0, stop: int | None = None) -> memoryview:
        stop = self.length if stop is None else stop
        if start < stop:
            for chunk in range(start // _CHUNK, divide_up(stop, _CHUNK)):
                if chunk not in self._checked:
                    self._check(chunk)
        return self._content[start:stop]

    def _check(self, chunk: int) -> None:
        start = chunk * _CHUNK
        (expected,) = _CHECKSUM.unpack_from(self.checksums, chunk * _CHECKSUM.size)
        if zlib.crc32(self._content[start : start + _CHUNK]) != expected:
            cause = f"section {quoted(self.name)} is damaged in the chunk that starts at its byte {start}"
            raise DamnError("CHECKSUM_MISMATCH", cause)
        self._checked.add(chunk)


class Container:
    """A file whose header, length and padding are right."""

    def __init__(self, data: memoryview) -> None:
        self._text = _header_text(data)
        self.header = parse_header(self._text)
        self.sections: dict[str, CheckedSection] = {}
        end = _PREAMBLE.size + len(self._text)
        paddings = [_padding_after(end)]
        for section in self.header["sections"]:
            name, start, expected = section["name"], section["offset"], paddings[-1].stop
            require_header(start == expected, f"section {quoted(name)} starts at byte {start}, not {expected}")
            stop = start + section["length"]
            end = stop + _CHECKSUM.size * divide_up(section["length"], _CHUNK)
            self.sections[name] = CheckedSection(name, data[start:stop], data[stop:end])
            paddings.append(_padding_after(end))
        size = paddings[-1].stop
        code: Code = "TRUNCATED" if len(data) < size else "INVALID_DATA"
        require(len(data) == size, f"the file has {len(data)} bytes, not {size}", code)
        for padding in paddings:
            require(not any(data[padding]), f"the padding from byte {padding.start} is not zero")

    def fingerprint(self) -> str:
        """Tell one file from another without reading its sections."""
        digest = hashlib.sha256(self._text)
        for section in self.sections.values():
            digest.update(section.checksums)
        return digest.hexdigest()


def _padding_after(end: int) -> "slice[int, int, None]":
    return slice(end, divide_up(end, _ALIGNMENT) * _ALIGNMENT)


def _header_text(data: memoryview) -> bytes:
    require(_MAGIC.startswith(data[: len(_MAGIC)]), "this is not a .damn file", "NOT_DAMN")
    require(len(data) >= _PREAMBLE.size, "the file ends within its preamble", "TRUNCATED")
    _, version, length, checksum = _PREAMBLE.unpack_from(data)
    require(version == 1, f"the file has version {version}, and this reader knows only 1", "UNSUPPORTED_VERSION")
    require_header(length <= _MAX_HEADER, f"the header has {length} bytes, more than {_MAX_HEADER}")
    text = bytes(data[_PREAMBLE.size : _PREAMBLE.size + length])
    require(len(text) == length, "the file ends within its header", "TRUNCATED")
    actual = zlib.crc32(text, zlib.crc32(data[: _PREAMBLE.size - _CHECKSUM.size]))
    require(actual == checksum, "the header is damaged", "CHECKSUM_MISMATCH")
    return text
