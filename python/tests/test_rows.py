import pytest

import damn_matrix
from helpers import CHUNK, assert_same, banded, flip_byte, take_apart, write_banded

pytestmark = pytest.mark.usefixtures("backend")

SIZE = 90_000
LAYOUTS = ["da-csr", "da-coo", "packed"]


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_damage_elsewhere_does_not_matter(tmp_path, layout, symmetric):
    matrix = banded(SIZE, symmetric)
    path = write_banded(tmp_path / "a.damn", matrix, layout, symmetric)
    assert_same(damn_matrix.load(path), matrix)

    for name, content in take_apart(path.read_bytes())[1].items():
        # The index is always read, and the rows of da-coo are bisected, which probes up to their middle.
        first = {"index": len(content), "rows": len(content) // 2 + CHUNK}.get(name, len(content) // 4 + CHUNK)
        for position in range(first, len(content), 8 * CHUNK if name == "groups" else CHUNK):
            flip_byte(path, name, position)

    assert_same(damn_matrix.load(path, rows=(1500, 3000), order="stored"), matrix[1500:3000])
    for rows in [None, (SIZE // 2, SIZE)]:
        with pytest.raises(damn_matrix.DamnError) as caught:
            damn_matrix.load(path, rows=rows)
        assert caught.value.code == "CHECKSUM_MISMATCH"


@pytest.mark.parametrize(
    ("layout", "section"),
    [("da-csr", "pointers"), ("da-csr", "offsets"), ("da-csr", "values"), ("da-coo", "rows"), ("packed", "groups")],
)
def test_damage_in_the_chunk_of_the_rows_is_found(tmp_path, layout, section):
    path = write_banded(tmp_path / "a.damn", banded(20_000), layout)
    flip_byte(path, section, CHUNK - 1)
    with pytest.raises(damn_matrix.DamnError, match=f"section '{section}' is damaged"):
        damn_matrix.load(path, rows=(0, 2))


@pytest.mark.parametrize("rows", [(-1, 2), (3, 2), (0, 11)])
def test_rows_outside_the_matrix_are_refused(tmp_path, rows):
    path = write_banded(tmp_path / "a.damn", banded(10), "da-csr")
    with pytest.raises(ValueError, match="0 <= start <= stop <= 10"):
        damn_matrix.load(path, rows=rows)
