"""Read .damn sparse matrix files into SciPy."""

from ._dask import to_dask
from ._errors import DamnError
from ._file import DamnFile, load, open

__all__ = ["DamnError", "DamnFile", "load", "open", "to_dask"]
