"""The permutation of either profile (FORMAT.md, 4.3, and PACKED.md, 6)."""

from collections.abc import Iterator

import numpy as np

from ._blocks import BlockReader, signed
from ._container import Container
from ._entries import all_within, rises
from ._errors import located, require
from ._header import permutation_lengths
from ._scalars import Array

_RUN = 2**19

Permutation = tuple[Array, Array]


def read_permutation(container: Container) -> Permutation | None:
    header = container.header
    if header["permutation"] is None:
        return None
    data = container.sections[header["permutation"]["section"]].read()
    rows, columns = header["shape"]
    total = sum(permutation_lengths(header))
    runs = [np.frombuffer(data, "<u4")] if header["compression"] is None else _packed_runs(BlockReader(data), total)
    kept = [np.empty(0, np.int32)]
    with located("the permutation"):
        for number, run in enumerate(runs, 1):
            require(all_within(run, 0, max(rows, columns)), "an index lies outside the matrix")
            kept.append(run.astype(np.int32))
            # A few bytes can inflate to gigabytes of repeats, so look for them whenever the length has doubled.
            if number > 1 and number.bit_count() == 1:
                _split(np.concatenate(kept), rows, columns)
        row_order, column_order = _split(np.concatenate(kept), rows, columns)
    return row_order, row_order if rows == columns else column_order


def _split(numbers: Array, rows: int, columns: int) -> Permutation:
    orders = numbers[:rows], numbers[rows:]
    for order, length in zip(orders, (rows, columns), strict=True):
        require(all_within(order, 0, length) and rises(np.sort(order)), "it does not hold every index exactly once")
    return orders


def _packed_runs(blocks: BlockReader, total: int) -> Iterator[Array]:
    for start in range(0, total, _RUN):
        as_differences = blocks.flag()
        numbers = blocks.numbers(min(_RUN, total - start))
        yield np.cumsum(signed(numbers)) if as_differences else numbers
    blocks.finish()
