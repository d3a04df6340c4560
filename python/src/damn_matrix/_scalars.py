"""The scalar types (FORMAT.md, 4.1), and what SciPy gets for each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._schema import ScalarType

Array = NDArray[Any]

# NumPy has no float8, so its bits stand in for it.
_STORED: dict[ScalarType, str] = {
    "int8": "i1",
    "int16": "<i2",
    "int32": "<i4",
    "int64": "<i8",
    "float8": "u1",
    "float16": "<f2",
    "float32": "<f4",
    "float64": "<f8",
    "complex[float32]": "<c8",
    "complex[float64]": "<c16",
}

# SciPy's sparse arrays have no float narrower than 32 bits, and its own reader gives float64 for a pattern.
_WIDENED: dict[ScalarType, str] = {"pattern": "f8", "float8": "f4", "float16": "f4"}


def stored_dtype(scalar_type: ScalarType) -> np.dtype[Any]:
    return np.dtype(_STORED[scalar_type])


def loaded_dtype(scalar_type: ScalarType) -> np.dtype[Any]:
    return np.dtype(_WIDENED.get(scalar_type) or _STORED[scalar_type]).newbyteorder("=")


def _every_float8() -> Array:
    exponent, fraction = np.divmod(np.arange(128), 8)
    magnitudes = np.where(exponent == 0, fraction * 2.0**-9, (8 + fraction) * 2.0 ** (exponent - 10))
    magnitudes[-1] = np.nan
    return np.concatenate([magnitudes, -magnitudes]).astype(np.float32)


_FLOAT8 = _every_float8()


def widen(stored: Array, scalar_type: ScalarType) -> Array:
    if scalar_type == "float8":
        return _FLOAT8.take(stored)
    with np.errstate(invalid="ignore"):  # A signalling NaN is a value like any other.
        return stored.astype(loaded_dtype(scalar_type), copy=False)
