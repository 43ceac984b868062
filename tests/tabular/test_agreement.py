"""Where cells are read in two ways, one for small tables and one for many rows, the two give the same verdicts."""

import io
import random

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from fracmort.tabular._numbers import parse_numbers
from fracmort.tabular.formats._decoding import Decoder, decode
from fracmort.tabular.records._columns import as_numbers
from fracmort.tabular.records._text_blocks import OVERFLOW, _carefully, _quickly, text_blocks


@pytest.mark.parametrize("mark", ".,")
def test_one_cell_and_a_column_read_numbers_alike(mark):
    rng = random.Random(1)
    pieces = [
        "1",
        "25",
        "000",
        "0",
        ".",
        ",",
        " ",
        "'",
        "\N{NO-BREAK SPACE}",
        "%",
        "-",
        "+",
        "−",
        "e3",
        "E-2",
        "x",
        "n/a",
    ]
    cells = sorted({"".join(rng.choices(pieces, k=rng.randint(1, 5))).strip() for _ in range(20_000)})
    values, unreadable = as_numbers(pl.Series(cells), mark)
    for cell, value, refused in zip(cells, values, unreadable, strict=True):
        try:
            np.testing.assert_equal((value, refused), (parse_numbers([cell], mark, str)[0], False), cell)
        except fm.InputError:
            assert refused, cell
    assert np.isfinite(values).sum() > 300 and unreadable.sum() > 300


def test_polars_splits_only_the_blocks_that_it_splits_rightly():
    rng, taken = random.Random(2), 0
    usual, odd = ["a", "1.5", "", " b ", '"c,d"', '"e""f"', '""'], ['5" g', '"h"i', ' "j"', '"k" ', '"l\nm"', '"']
    for _ in range(600):
        rows = [rng.choices(usual * 8 + odd, k=rng.choice([3, 3, 3, 3, 3, 0, 2, 4, 9])) for _ in range(4)]
        lines = "".join(",".join(row) + "\n" for row in rows)
        if (quick := _quickly(lines.encode(), ",", 3)) is not None:
            stripped = quick.with_columns(pl.col(pl.String).str.strip_chars().replace("", None))
            assert stripped.rows() == _carefully("book", lines, ",", 3, 0, True).rows(), lines
            taken += 1
    assert taken > 100


def test_polars_reads_as_a_number_only_what_is_that_number():
    rng, taken = random.Random(3), 0
    for _ in range(1500):
        cell = "".join(rng.choices([*"0123456789" * 2, *'.. -+e%"_x,', "inf", "nan"], k=rng.randint(0, 5)))
        lines = f"a;{cell}\nb;1.5\n".encode()
        if (typed := _quickly(lines, ";", 2, {"1"})) is not None:
            values, unreadable = as_numbers(_quickly(lines, ";", 2)["1"], ".")
            np.testing.assert_equal((typed["1"].to_numpy(), False), (values, unreadable.any()), cell)
            taken += 1
    assert taken > 300


def test_a_cell_far_beyond_the_header_is_noticed():
    (block,) = text_blocks(
        "book", io.BytesIO(b"a,b\n1,2\n1,2,,,,,,,3\n1,2,,\n"), Decoder("book", "utf-8"), ",", 2, 1000
    )
    assert block[OVERFLOW].to_list() == [False, False, True, False]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_is_the_same_whole_and_in_blocks_of_any_size(encoding):
    raw = "Société;âge\r\n€1;2\r3;4\n\r\n".encode(encoding)
    text, found = decode("book", raw)
    assert text == "Société;âge\n€1;2\n3;4\n\n"
    for size in range(3, len(raw)):
        decoder = Decoder("book", found)
        blocks = (decoder.decode(raw[at : at + size], last=at + size >= len(raw)) for at in range(0, len(raw), size))
        assert "".join(blocks) == text
