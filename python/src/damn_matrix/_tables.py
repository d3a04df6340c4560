"""The tables that name the genes and cells of a count matrix, among the attachments of its file."""

import bz2
import gzip
import io
import lzma
import posixpath
import re
from collections.abc import Callable
from typing import NamedTuple

import zstandard

from ._errors import quoted


class Convention(NamedTuple):
    """How a family of tools ends the names of its tables."""

    genes: str
    cells: str
    genes_are_rows: bool
    """Used only for a square matrix. Otherwise the lengths of the tables decide."""


# The first that matches is taken.
_CONVENTIONS = [
    Convention(r"(features|genes)\.tsv", r"barcodes\.tsv", True),  # Cell Ranger, STARsolo
    Convention(r"all_genes\.csv", r"cell_metadata\.csv", False),  # Parse Biosciences
    Convention(r"\.mtx_rows", r"\.mtx_cols", True),  # EBI's Single Cell Expression Atlas
    Convention(r"quants_mat_cols\.txt", r"quants_mat_rows\.txt", False),  # alevin
    Convention(r"\.genes\.txt", r"\.barcodes\.txt", False),  # kallisto | bustools
    Convention(r"var(_names)?\.(tsv|csv|txt)", r"obs(_names)?\.(tsv|csv|txt)", False),  # AnnData
    Convention(r"(gene|feature)[^/]*\.(tsv|csv|txt)", r"(barcode|cell)[^/]*\.(tsv|csv|txt)", True),
]
_WRAPPER = re.compile(r"\.(gz|bz2|xz|zst)$", re.IGNORECASE)
_DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZh": bz2.decompress,
    b"\xfd7zXZ": lzma.decompress,
    b"\x28\xb5\x2f\xfd": lambda data: zstandard.open(io.BytesIO(data), "rb").read(),
}


def find_tables(names: list[str], matrix_name: str, genes: str | None, cells: str | None) -> Convention:
    """The names of the two tables, where the caller has not given them."""
    for convention in _CONVENTIONS:
        found_genes = genes or _nearest(convention.genes, names, matrix_name)
        found_cells = cells or _nearest(convention.cells, names, matrix_name)
        if found_genes and found_cells and found_genes != found_cells:
            return Convention(found_genes, found_cells, convention.genes_are_rows)
    raise ValueError(
        f"found no tables of genes and cells among the attachments {quoted(names)}. Name them with `genes` and "
        "`cells`, or pack the matrix's whole folder with `damn archive`"
    )


def _nearest(ending: str, names: list[str], matrix_name: str) -> str | None:
    """A file can hold the tables of several samples. Those whose names are most like the matrix's belong to it."""

    def distance(name: str) -> tuple[int, int, int]:
        words, matrix_words = (set(re.split(r"[\W_]+", each)) for each in (_WRAPPER.sub("", name), matrix_name))
        return posixpath.dirname(name) != posixpath.dirname(matrix_name), -len(words & matrix_words), len(name)

    matches = [name for name in names if re.search(f"(?:{ending})$", _WRAPPER.sub("", name), re.IGNORECASE)]
    return min(matches, key=distance, default=None)


def separator_of(name: str) -> str:
    return "," if _WRAPPER.sub("", name).lower().endswith(".csv") else "\t"


def decompressed(name: str, content: bytes) -> bytes:
    for magic, decompress in _DECOMPRESSORS.items():
        if _WRAPPER.search(name) and content.startswith(magic):
            return decompress(content)
    return content
