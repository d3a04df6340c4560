"""Lists of entries, which both profiles decode to, and their symmetry (FORMAT.md, 4.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ._errors import require
from ._scalars import Array
from ._schema import Header


class Entries(NamedTuple):
    """In no particular order."""

    rows: Array
    columns: Array
    values: Array

    def where(self, wanted: Array) -> "Entries":
        return self if wanted.all() else Entries(*(array[wanted] for array in self))

    def positions(self) -> Array:
        """One number for each entry, which sorts by row and then column."""
        positions: Array = self.rows << 31 | self.columns
        return positions

    def bandwidth(self) -> int:
        return int(np.abs(self.columns - self.rows).max(initial=0))


def joined(lists: Sequence[Entries]) -> Entries:
    return lists[0] if len(lists) == 1 else Entries(*map(np.concatenate, zip(*lists, strict=True)))


def all_within(numbers: Array, start: int, stop: int) -> bool:
    return not numbers.size or (start <= int(numbers.min()) and int(numbers.max()) < stop)


def rises(numbers: Array) -> bool:
    return bool((numbers[1:] > numbers[:-1]).all())


def with_mirrored(stored: Entries, header: Header) -> Entries:
    """Check the stored triangle, and add the entries that it stands for."""
    symmetry = header["symmetry"]
    if symmetry == "general":
        return stored
    require((stored.columns <= stored.rows).all(), f"the {symmetry} matrix stores an entry above its diagonal")
    on_diagonal = stored.rows == stored.columns
    diagonal = stored.values[on_diagonal]
    rows, columns, values = stored.where(~on_diagonal)
    with np.errstate(invalid="ignore"):  # Comparing a signalling NaN would warn.
        if symmetry == "skew-symmetric":
            require(not (header.get("dense") and diagonal.size), "the dense skew-symmetric matrix has a diagonal entry")
            require((diagonal == 0).all(), "the diagonal of the skew-symmetric matrix is not zero")
            if values.dtype.kind == "i":
                require((values != np.iinfo(values.dtype).min).all(), "the lowest integer has no negative to mirror it")
            values = -values
        elif symmetry == "hermitian":
            require((diagonal.imag == 0).all(), "the diagonal of the hermitian matrix is not real")
            values = values.conj()
    return joined([stored, Entries(columns, rows, values)])
