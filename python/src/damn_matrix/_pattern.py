"""Where the entries of a row group lie (PACKED.md, 3 and 4)."""

import numpy as np

from ._blocks import BlockReader, signed, sum_to_roots
from ._entries import all_within
from ._errors import require
from ._scalars import Array
from ._schema import MAX_DIMENSION

_FROM_DIAGONAL, _FROM_LINE_BEFORE = 0, 2
_PAIR, _UPPER = 0, 2


def read_positions(blocks: BlockReader, count: int) -> tuple[Array, Array]:
    """The rows and columns of a group's entries, in the order of their values."""
    by_columns, folded = blocks.flag(), blocks.flag()
    lines, places = _read_cells(blocks, count, step=1 if by_columns else -1)
    rows, columns = (places, lines) if by_columns else (lines, places)
    if folded:
        rows, columns = _unfold(blocks, rows, columns)
    require(len(rows) == count, f"the cells stand for {len(rows)} entries, not {count}")
    return rows, columns


def _unfold(blocks: BlockReader, rows: Array, columns: Array) -> tuple[Array, Array]:
    require((columns <= rows).all(), "a folded cell lies above the diagonal")
    off_diagonal = rows != columns
    sides = np.ones_like(rows)
    sides[off_diagonal] = blocks.numbers(int(off_diagonal.sum()))
    require(sides.max() <= _UPPER, "a side is not 0, 1 or 2")
    pair, upper = sides == _PAIR, sides == _UPPER
    return (
        np.concatenate([np.where(upper, columns, rows)[~pair], rows[pair], columns[pair]]),
        np.concatenate([np.where(upper, rows, columns)[~pair], columns[pair], rows[pair]]),
    )


def _read_cells(blocks: BlockReader, count: int, step: int) -> tuple[Array, Array]:
    """The line and the place of each cell, in walk order."""
    cell_count, line_count = blocks.varint(), blocks.varint()
    require(1 <= line_count <= cell_count <= count, f"{line_count} lines have {cell_count} cells for {count} entries")
    lines = np.cumsum(blocks.numbers(line_count) + 1) - 1
    predictor = blocks.varint()
    require(predictor <= _FROM_LINE_BEFORE, f"there is no predictor {predictor}")
    read_residuals = _read_joined if blocks.flag() else _read_apart
    lengths, residuals = read_residuals(blocks, cell_count, line_count)

    cells = np.arange(cell_count)
    starts = np.cumsum(lengths) - lengths
    parents, differences = cells - 1, step * (residuals + 1)
    if predictor == _FROM_LINE_BEFORE:
        length_before = np.repeat(np.append(0, lengths[:-1]), lengths)
        predicted = cells - np.repeat(starts, lengths) < length_before
        parents = np.where(predicted, cells - length_before, parents)
        differences = np.where(predicted, signed(residuals), differences)
    differences[starts] = signed(residuals[starts])
    roots = line_count if predictor == _FROM_DIAGONAL else 1
    parents[starts[1:]] = starts[:-1]
    parents[starts[:roots]] = -1
    differences[starts[:roots]] += lines[:roots]
    places = sum_to_roots(parents, differences)

    advances = step * np.diff(places) > 0
    advances[starts[1:] - 1] = True
    require(advances.all(), "the places of a line are out of order")
    require(lines[-1] < MAX_DIMENSION and all_within(places, 0, MAX_DIMENSION), "a cell lies outside the matrix")
    if step < 0:
        places = places[np.repeat(2 * starts + lengths - 1, lengths) - cells]
    return np.repeat(lines, lengths), places


def _check_lengths(lengths: Array, cell_count: int, line_count: int) -> None:
    fit = len(lengths) == line_count and lengths.all() and lengths.sum() == cell_count
    require(fit, f"the lengths are not those of {line_count} lines with {cell_count} cells")


def _read_joined(blocks: BlockReader, cell_count: int, line_count: int) -> tuple[Array, Array]:
    numbers = blocks.numbers(cell_count + line_count)
    lengths = np.diff(np.flatnonzero(numbers == 0), prepend=-1) - 1
    _check_lengths(lengths, cell_count, line_count)
    return lengths, numbers[numbers != 0] - 1


def _read_apart(blocks: BlockReader, cell_count: int, line_count: int) -> tuple[Array, Array]:
    lengths = blocks.numbers(line_count)
    _check_lengths(lengths, cell_count, line_count)
    is_first = np.zeros(cell_count, bool)
    is_first[np.cumsum(lengths) - lengths] = True
    residuals = np.empty(cell_count, np.int64)
    residuals[is_first] = blocks.numbers(line_count)
    residuals[~is_first] = blocks.numbers(cell_count - line_count)
    return lengths, residuals
