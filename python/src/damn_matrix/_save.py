"""Saving a SciPy matrix. The damn command writes the file, so that the format has one writer."""

import contextlib
import errno
import json
import os
import shlex
import shutil
import subprocess
import warnings
from typing import Any, Literal, get_args

import numpy as np
import scipy.sparse

from ._errors import Code, DamnError
from ._storage import FilePath

_NO_COMMAND = (
    "save needs the damn command, which is not on PATH. Install Node 20.19 or 22.13 or later, and run "
    "`npm install --global git+file://$PWD` in a clone of damn. Or set DAMN_COMMAND to the command line that starts it"
)


def save(
    path: FilePath,
    matrix: "scipy.sparse.sparray[Any, Any] | scipy.sparse.spmatrix[Any]",
    compress: bool = False,
    *,
    reorder: Literal["auto", "rcm", "none"] = "auto",
) -> None:
    """Write any SciPy sparse matrix to a .damn file: mapped for speed, or with `compress` packed for size.

    Every value keeps its bits, and duplicates are summed. Of a symmetric or hermitian matrix, one triangle is stored.
    The path holds either its old content or all of the new.
    """
    if reorder not in ("auto", "rcm", "none"):
        raise ValueError(f"reorder must be 'auto', 'rcm' or 'none', not {reorder!r}")
    if scipy.sparse.issparse(path):
        raise TypeError("save takes the path first, and then the matrix")
    entries = _without_duplicates(matrix)
    # An absolute path is never taken for a flag or for stdout.
    arguments = ["convert", "-", os.path.abspath(path), "--to", "damn", "--json", "--reorder", reorder]
    if symmetry := _symmetry(entries):
        entries = scipy.sparse.tril(entries)
        arguments += ["--symmetry", symmetry]
    report = _pipe(entries, [*_command(), *arguments, *(["--compress"] if compress else [])])
    if "error" in report:
        code, message = report["error"]["code"], report["error"]["message"].removeprefix("stdin: ")
        raise DamnError(code, message.removesuffix(".")) if code in get_args(Code) else OSError(message)
    for warning in report["warnings"]:
        warnings.warn(warning["message"], stacklevel=2)


def _command() -> list[str]:
    program, *arguments = shlex.split(os.environ.get("DAMN_COMMAND", "")) or ["damn"]
    found = shutil.which(program)
    if found is None:
        raise FileNotFoundError(errno.ENOENT, _NO_COMMAND, program)
    return [found, *arguments]


def _without_duplicates(matrix: Any) -> Any:
    """The matrix as CSR or COO. SciPy sums the duplicates, so that the file holds what the caller's products use."""
    if not scipy.sparse.issparse(matrix):
        raise TypeError(f"save takes a SciPy sparse matrix, not {type(matrix).__name__}; wrap it in csr_array()")
    entries: Any = matrix
    if entries.ndim != 2:
        raise ValueError(f"save takes a matrix of two dimensions, not one of shape {entries.shape}")
    # Row pointers would take more room than the entries of a matrix whose rows are mostly empty.
    entries = entries.tocsr() if entries.nnz >= entries.shape[0] else entries.tocoo()
    if not entries.has_canonical_format:
        entries = entries.copy()
        entries.sum_duplicates()
    return entries


def _symmetry(matrix: Any) -> str | None:
    """The symmetry by which one triangle gives back every bit of the other, if there is one."""
    if matrix.shape[0] != matrix.shape[1] or matrix.format != "csr":
        return None
    mirror = matrix.T.tocsr()
    if not (np.array_equal(matrix.indptr, mirror.indptr) and np.array_equal(matrix.indices, mirror.indices)):
        return None
    if matrix.data.tobytes() == mirror.data.tobytes():
        return "symmetric"
    if matrix.dtype.kind != "c" or matrix.diagonal().imag.any():
        return None
    rows, columns = matrix.tocoo().coords
    below = rows > columns
    return "hermitian" if matrix.data[below].tobytes() == mirror.data[below].conj().tobytes() else None


def _pipe(matrix: Any, command: list[str]) -> dict[str, Any]:
    """Run the command with the matrix as an .npz file on its stdin, and return its report."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdin is not None
        try:
            # A command that stops reading says why in its report.
            with contextlib.suppress(BrokenPipeError):
                scipy.sparse.save_npz(process.stdin, matrix, compressed=False)
            output, errors = process.communicate()
        except BaseException:
            process.terminate()
            raise
    try:
        return dict(json.loads(output))
    except ValueError:
        detail = errors.decode(errors="replace").strip()
        raise OSError(f"{command[0]} ended with status {process.returncode} and no report. {detail}") from None
