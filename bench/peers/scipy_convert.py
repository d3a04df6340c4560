"""What a SciPy user runs in place of `damn convert IN OUT`. Prints the seconds of each step as JSON."""

import json
import sys
import time

from scipy.io import mminfo, mmread
from scipy.sparse import save_npz
from scipy.sparse.csgraph import reverse_cuthill_mckee


def main(source: str, target: str) -> None:
    marks = [time.perf_counter()]
    matrix = mmread(source, spmatrix=False)
    marks.append(time.perf_counter())
    matrix = matrix.tocsr()
    marks.append(time.perf_counter())
    order = reverse_cuthill_mckee(matrix, symmetric_mode=mminfo(source)[5] != "general")
    marks.append(time.perf_counter())
    matrix = matrix[order][:, order]
    marks.append(time.perf_counter())
    save_npz(target, matrix, compressed=False)
    marks.append(time.perf_counter())
    steps = ("mmread", "tocsr", "rcm", "permute", "save_npz")
    print(json.dumps({step: marks[at + 1] - marks[at] for at, step in enumerate(steps)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
