"""A table with a row per record, of any length, read a batch at a time: what every kind of source shares."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._numbers import decimal_mark
from .._sheet import (
    MAX_TITLE_ROWS,
    Row,
    Sheet,
    as_cell,
    line_of,
    text_of,
)
from ._columns import Mask, without_currency

_SAMPLE = 300


class Batch(NamedTuple):
    """Some rows of a table. The columns of `cells` are named by their positions: "0", "1" and so on."""

    cells: pl.DataFrame
    rows: NDArray[np.int64]
    """Row numbers as the user sees them: a file's count titles and the header, and a frame's count from 1."""
    misaligned: NDArray[np.bool_]
    mark: str
    """The decimal mark of numbers that are written as text."""
    share: float
    """The part of the whole table that this is."""
    doubts: Sequence[tuple[str, Mask]] = ()
    """Warnings, each with the rows that it concerns."""

    def without(self, dropped: Mask) -> "Batch":
        """Return the other rows."""

        def kept(mask: Mask) -> Mask:
            return np.broadcast_to(mask, dropped.shape)[~dropped]

        return self._replace(
            cells=self.cells.filter(~dropped),
            rows=self.rows[~dropped],
            misaligned=kept(self.misaligned),
            doubts=[(doubt, kept(where)) for doubt, where in self.doubts],
        )


class Wanted(NamedTuple):
    """The positions of the columns to read. Those in `large` hold money, with thousands marks; `small` ones do not."""

    labels: Sequence[int]
    """Text that is passed on as it stands."""
    words: Sequence[int]
    small: Sequence[int]
    large: Sequence[int]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(str(column) for group in self for column in group))


class Records(ABC):
    """An open table. `batches` may be called more than once."""

    def __init__(self, file: str, headings: Row, titles: Sequence[Row] = ()) -> None:
        self.file = file
        self.titles = list(map(line_of, titles))
        self.headings = [text_of(as_cell(cell)) for cell in headings]

    @abstractmethod
    def batches(self, wanted: Wanted, size: int) -> Iterator[Batch]:
        """Yield the rows in order, about `size` at a time. Only a file's blank lines are left out."""


def find_header(sheet: Sheet, score: Callable[[Row], int]) -> tuple[int, int]:
    """Return the best score and its row. If no row scores, the first of the widest stands in, for the message."""
    ranks = [(score(row), len(row) - row.count("")) for row in sheet.rows[:MAX_TITLE_ROWS]] or [(0, 0)]
    return max(ranks)[0], ranks.index(max(ranks))


def find_mark(file: str, cells: pl.DataFrame, wanted: Wanted, separator: str) -> str | None:
    """Return the decimal mark, or `None` if no cell shows one. The entries of a list count as cells."""

    def marked(columns: Sequence[int]) -> list[str]:
        found = (cells[str(c)].filter(cells[str(c)].str.contains("[.,]")).head(_SAMPLE) for c in columns)
        texts = (cell for column in found for cell in without_currency(column))
        return [word.strip("[](),") for cell in texts for word in cell.replace(";", " ").split()]

    small, large = marked(wanted.small), marked(wanted.large)
    if not small and not large:
        return None
    # The whole number keeps "12.000" from being taken for 12 only because every amount has a point.
    return decimal_mark(["0", *large, *small], file, separator=separator, thousands=not small)
