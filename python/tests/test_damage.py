import os
import random
import tracemalloc

import pytest
import zstandard

import damn_matrix
from helpers import (
    PACKED,
    VALID,
    assemble,
    banded,
    change_section,
    general_header,
    take_apart,
    varint,
    with_preamble,
    write_banded,
)

ROUNDS = int(os.environ.get("DAMN_FUZZ_ROUNDS", "800"))
ODD_VALUES = [None, True, -1, 0, 1, 2, 8, 64, 1.5, 2**31 - 1, 2**53 - 1, 10**30, "", "dense", "pattern", [], {}, [[]]]


@pytest.fixture
def verdict(tmp_path):
    """The error code that these bytes get, or None. Any other exception fails the test."""

    def verify(data):
        path = tmp_path / "a.damn"
        path.unlink(missing_ok=True)
        path.write_bytes(data)
        try:
            damn_matrix.open(path).verify()
        except damn_matrix.DamnError as error:
            return error.code

    return verify


@pytest.fixture
def little_memory():
    tracemalloc.start()
    yield
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2**27


@pytest.mark.parametrize("layout", ["da-csr", "packed"])
def test_every_changed_byte_and_every_truncation_is_caught(tmp_path, verdict, layout):
    data = write_banded(tmp_path / "whole.damn", banded(4), layout).read_bytes()
    assert verdict(data) is None
    # Most of the header is the test writer's spaces.
    for position in [*range(600), *range(8180, len(data))]:
        assert verdict(data[:position]) == "TRUNCATED"
        assert verdict(data[:position] + bytes([data[position] ^ 0x10]) + data[position + 1 :]) is not None


def change_header(header, choose):
    holder, key = header, choose.choice(list(header))
    while isinstance(holder[key], dict | list) and holder[key] and choose.random() < 0.8:
        holder = holder[key]
        key = choose.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if choose.random() < 0.2:
        del holder[key]
    else:
        holder[key] = choose.choice(ODD_VALUES)


@pytest.mark.usefixtures("little_memory")
def test_wrong_contents_with_right_checksums_give_only_the_typed_error(verdict):
    choose = random.Random(1)
    files = [path.read_bytes() for path in VALID if path.stat().st_size < 4096]
    verdicts = set()
    for _ in range(ROUNDS):
        header, sections = take_apart(choose.choice(files))
        if choose.random() < 0.3:
            change_header(header, choose)
        else:
            change_section(sections, choose)
        verdicts.add(verdict(assemble(header, sections)))
    assert {None, "INVALID_HEADER", "INVALID_DATA"} <= verdicts


@pytest.mark.parametrize("text", [b"[" * 100_000, b'{"entries":' + b"9" * 10_000 + b"}"], ids=["deep", "long"])
def test_json_beyond_the_limits_of_python(verdict, text):
    assert verdict(with_preamble(text)) == "INVALID_HEADER"


@pytest.mark.usefixtures("little_memory")
def test_a_permutation_that_inflates_to_gigabytes_of_repeats(verdict):
    frame = zstandard.compress(b"\0" + b"\2" * (2**19 - 1))
    first_half_million = b"\1" + varint(len(frame)) + frame
    header = general_header([2**31 - 1] * 2, compression=PACKED, permutation={"method": "rcm", "section": "p"})
    assert verdict(assemble(header, {"index": b"", "groups": b"", "p": first_half_million * 4096})) == "INVALID_DATA"


@pytest.mark.usefixtures("little_memory")
def test_a_tall_matrix_is_checked_before_its_row_pointers_are_allocated(tmp_path, verdict):
    header = general_header([2**31 - 1, 1], compression=PACKED, originalBandwidth=1)
    assert verdict(assemble(header, {"index": b"", "groups": b""})) == "INVALID_DATA"
    with pytest.raises(damn_matrix.DamnError, match="originalBandwidth"):
        damn_matrix.load(tmp_path / "a.damn")
