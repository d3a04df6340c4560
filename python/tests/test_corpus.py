"""What the damn command writes, against SciPy's reading of the same Matrix Market file."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import damn_matrix
from helpers import COMMAND, assert_same

CORPUS = os.environ.get("DAMN_CORPUS")

pytestmark = pytest.mark.skipif(not (CORPUS and COMMAND.exists()), reason="needs DAMN_CORPUS and `npm run build`")


@pytest.mark.parametrize("flags", [["--reorder", "rcm"], ["--compress"]], ids=["mapped", "packed"])
@pytest.mark.parametrize("name", ["bcsstk14", "cryg2500", "can_24", "Journals", "lp_e226", "mhd1280b", "plskz362"])
def test_converted_matrix(tmp_path, name, flags):
    [source] = Path(CORPUS, "matrices").glob(f"{name}.mtx*")
    path = tmp_path / "a.damn"
    subprocess.run(["node", COMMAND, "convert", source, path, *flags], check=True, timeout=60)
    expected = scipy.sparse.csr_array(scipy.io.mmread(source))
    actual = damn_matrix.load(path)
    assert np.can_cast(actual.dtype, expected.dtype)
    assert_same(actual.astype(expected.dtype), expected)
