"""`python -m damn_matrix` says which back end is in use."""

from importlib.metadata import version

from ._native import backend

print(f"damn-matrix {version('damn-matrix')}\nback end: {backend()}")
