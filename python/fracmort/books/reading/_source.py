"""An open book, which gives its rows checked, a batch at a time."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from itertools import chain
from typing import TypeVar

import polars as pl

from ..._errors import FracmortWarning, InputError
from ..._progress import progress_bar
from ...basis import Basis
from ...data.tables import require_clear_sexes, sex_of
from ...tabular import listing
from ...tabular.records import Batch, Records, Wanted, is_true, open_records
from .._market import Market
from .._overlap import read_ahead
from ._layout import Layout, ReadingOptions
from ._problems import RowWarnings, refuse_bad_rows
from ._rows import CheckedRows
from ._survey import open_questions, surveyed

BATCH_ROWS = 200_000  # Bounds the memory, and keeps the fixed costs of a batch small.
_SURVEY_ROWS = 20_000  # The first few nearly always settle it.
_TOTAL = r"(?i)^\s*((grand |sub[- ]?)?totals?\b|(sum|summe|gesamt|insgesamt):?\s*$)|\stotal\s*$"

_Result = TypeVar("_Result")


class OpenBook:
    """A file or a frame whose header has been understood."""

    def __init__(
        self, records: Records, layout: Layout, basis: Basis, *, has_inflation: bool, may_be_empty: bool
    ) -> None:
        self._records = records
        self.layout = layout
        self._basis = basis
        self._has_inflation = has_inflation
        self._may_be_empty = may_be_empty
        self.file = layout.file

    def valued(
        self,
        value: Callable[[CheckedRows], _Result],
        remarks: RowWarnings,
        *,
        remedy: str | None,
        size: int = BATCH_ROWS,
        check_first: bool = True,
        overlap: bool = False,
        progress: bool = False,
        limit: Callable[[int], None] | None = None,
    ) -> Generator[tuple[CheckedRows, _Result], None, None]:
        """Yield each batch of checked rows with what `value` makes of it.

        Args:
            remedy: What to suggest on refusing bad rows, all of which are sought once one is met. With `None` they
                stay in their batches.
            check_first: Read the whole book once more, before any is valued, so that a refusal is quick.
            overlap: Read on another thread.
            limit: Called with the number of rows read so far. It raises if they are too many.
        """

        def refuse(batches: Iterable[CheckedRows]) -> None:
            if remedy is not None:
                problems = (rows.problems for rows in batches if rows.bad.any())
                refuse_bad_rows(self.file, problems, remedy, by_id=remarks.by_id)

        if check_first and (remedy is not None or limit):
            checked = self._read("checking", RowWarnings(), size, progress, limit)
            refuse(checked)
            deque(checked, maxlen=0)
        batches = self._read("valuing", remarks, size, progress, limit)
        with closing(batches), closing(read_ahead(batches) if overlap else batches) as ready:
            for rows in ready:
                if rows.bad.any():
                    refuse(chain([rows], ready))
                result = value(rows)
                if rows.bad.any():  # The core may have found some.
                    refuse(chain([rows], ready))
                yield rows, result
                remarks.take(rows.remarks)

    def _read(
        self, label: str, remarks: RowWarnings, size: int, progress: bool, limit: Callable[[int], None] | None
    ) -> Generator[CheckedRows, None, None]:
        """Each batch has remarks of its own. Those given are for the whole book."""
        count, notes = 0, RowWarnings(by_id=remarks.by_id)
        sexes, currencies, indices = set[tuple[str, str]](), set[str](), set[str]()
        with progress_bar(label, 1, show=progress) as advance:
            for batch in self._records.batches(self.layout.wanted, size):
                if rows := self._checked(batch, notes):
                    count, notes = count + rows.row_numbers.size, RowWarnings(by_id=remarks.by_id)
                    if limit:
                        limit(count)
                    sexes |= rows.sex_words
                    currencies |= rows.currencies
                    indices |= rows.indices
                    yield rows
                advance(batch.share)
        if not count and not self._may_be_empty:  # Its export probably failed.
            raise InputError(f"{self.file} has a header but no rows")
        self._require_clear_sexes(sexes)
        if len(currencies) > 1:
            raise InputError(f"{self.file} has amounts in {listing(sorted(currencies))}; value each on its own curve")
        remarks.close_with(
            notes, ["the book names both RPI and CPI, but one curve serves for both"] * (len(indices) > 1)
        )

    def _require_clear_sexes(self, found: set[tuple[str, str]]) -> None:
        """Examine each column, and both together unless a word for women shows what M means."""
        if not any(sex_of(word) == "female" for _, word in found):
            require_clear_sexes(self.file, {word for _, word in found}, self.layout.used.get("sex", ""))
        for name in ("sex", "dependant_sex"):
            require_clear_sexes(self.file, {word for column, word in found if column == name})

    def _checked(self, batch: Batch, remarks: RowWarnings) -> CheckedRows | None:
        """Return a batch's rows, if it has any. A row of totals is a bad one, unless no sex is needed."""
        rows = CheckedRows(batch, self.layout, self._basis, remarks) if batch.rows.size else None
        if rows and (rows.bad.any() or "sex" not in self.layout.places):
            lives = self._without_totals(batch, remarks)
            if lives is not batch:
                return self._checked(lives, remarks)
        if rows:
            if not self._has_inflation:
                rows.require_inflation()
            rows.remark_doubts()
        return rows

    def _without_totals(self, batch: Batch, remarks: RowWarnings) -> Batch:
        """Leave out the rows that are labelled as totals, and that lack the sex or the age that a life would have.

        In a book with no column for the sex the label decides, since a row of totals may have a mean age.
        """
        cells = {name: batch.cells[str(place)] for name, place in self.layout.places.items()}
        ageless = pl.select(
            pl.all_horizontal(_is_empty(cells[name]) for name in ("age", "birth_date") if name in cells)
        )
        lifeless = ageless.to_series() | _is_empty(cells["sex"]) if "sex" in cells else pl.Series([True])
        if not lifeless.any():
            return batch
        labels = [cells[name] for name in ("id", "product", "sex", "age", "birth_date", "status") if name in cells]
        if not (labels := [label for label in labels if label.dtype == pl.String]):
            return batch
        labelled = pl.select(pl.any_horizontal(label.str.contains(_TOTAL) for label in labels)).to_series()
        totals = is_true(labelled) & lifeless.to_numpy()
        if not totals.any():
            return batch
        first = int(totals.argmax())
        its_id = str(cells["id"][first]) if "id" in cells else None
        remarks.add("a row of totals is left out", FracmortWarning, int(totals.sum()), int(batch.rows[first]), its_id)
        return batch.without(totals)


def open_book(
    source: object,
    market: Market,
    reading: ReadingOptions,
    sheet: str | None,
    encoding: str | None,
    *,
    name: str = "book",
    may_be_empty: bool = False,
) -> OpenBook:
    """Find its columns, settle how they are read, and warn of any doubt. A file may never be empty."""
    records = open_records(name, source, sheet, encoding, reading.score)
    layout = reading.layout(records.file, records.headings, ["age", "sex"][: len(market.basis.sexes)], records.titles)
    asked = open_questions(layout)
    batches = records.batches(Wanted([], list(asked.values()), [], []), _SURVEY_ROWS)
    layout = surveyed(layout, ({name: each.cells[str(place)] for name, place in asked.items()} for each in batches))
    market.warn()
    layout.warn()
    return OpenBook(
        records,
        layout,
        market.basis,
        has_inflation=market.inflation is not None,
        may_be_empty=may_be_empty and not isinstance(source, str | os.PathLike),
    )


def _is_empty(cells: pl.Series) -> pl.Series:
    return ((cells == "") | (cells == "-")).fill_null(True) if cells.dtype == pl.String else cells.is_null()
