"""What is wrong with a book's rows, and what deserves a warning."""

from collections.abc import Iterable

import polars as pl

from ..._checks import choice
from ..._errors import FracmortWarning, InputError, warn
from ..._text import printable, text_table

PROBLEMS = pl.Schema({"row": pl.Int64(), **dict.fromkeys(("id", "column", "value", "reason"), pl.String())})
_MOST_KEPT = 10_000
_MOST_SHOWN = 50


class BadRowsError(InputError):
    """A book has rows that cannot be valued. The message lists the first 50 faults.

    Attributes:
        problems: A Polars frame of the first 10,000 faults: `row`, `id`, `column`, `value` and `reason`.
        count: The number of bad rows in the whole book.
    """

    problems: pl.DataFrame
    count: int


def refuse_bad_rows(file: str, found: Iterable[pl.DataFrame], remedy: str, *, by_id: bool) -> None:
    """Raise `BadRowsError` if any batch has a problem. Rows that are known `by_id` have no numbers."""
    problems = pl.DataFrame(schema=PROBLEMS)
    count = 0
    faults = 0
    for each in found:
        if each.height:
            count = count + each["row"].n_unique()
            faults = faults + each.height
            problems = pl.concat([problems, each.head(_MOST_KEPT - problems.height)], rechunk=True)
    if count:
        problems = problems.with_columns(row=pl.lit(None, pl.Int64)) if by_id else problems
        shown = ([*map(printable, row[:-1]), row[-1]] for row in problems.head(_MOST_SHOWN).iter_rows())
        more = f"\nand {faults - _MOST_SHOWN:,} more" if faults > _MOST_SHOWN else ""
        table = text_table(list(PROBLEMS), shown, left=len(PROBLEMS))
        error = BadRowsError(f"{file} has {count:,} bad row{'s' * (count > 1)}; {remedy}\n{table}{more}")
        error.problems = problems
        error.count = count
        raise error


def remedy_unless_skipped(bad_rows: str) -> str | None:
    """Return what a measure of risk suggests on refusing bad rows, or `None` if it is to leave them out."""
    remedy = 'correct the book, or leave them out with bad_rows="skip" (--bad-rows skip)'
    return remedy if choice("bad_rows", bad_rows, ("stop", "skip")) == "stop" else None


class RowWarnings:
    """Counts the rows that deserve each warning, so that it is given once for the whole book."""

    def __init__(self, *, by_id: bool = False) -> None:
        self.by_id = by_id
        """Whether rows are named by their ids, because they have no order."""
        self._seen: dict[tuple[str, type[FracmortWarning]], tuple[int, str]] = {}
        self._last: list[RowWarnings] = []
        self._general: list[str] = []

    def close_with(self, last: "RowWarnings", general: list[str]) -> None:
        """Keep those that follow every batch's, and any about the whole book."""
        self._last += [last] if last._seen else []
        self._general += [message for message in general if message not in self._general]

    def add(self, message: str, category: type[FracmortWarning], count: int, row: int, its_id: str | None) -> None:
        """Note some rows, given the first of them."""
        before, first = self._seen.get((message, category), (0, f"id {its_id!r:.40}" if self.by_id else f"row {row}"))
        self._seen[message, category] = before + count, first

    def take(self, other: "RowWarnings") -> None:
        """Add those of later rows."""
        for key, (count, first) in other._seen.items():
            before, first = self._seen.get(key, (0, first))
            self._seen[key] = before + count, first

    def warn(self) -> None:
        """Give the warnings."""
        while self._last:
            self.take(self._last.pop(0))
        for message in self._general:
            warn(message, FracmortWarning)
        for (message, category), (count, first) in self._seen.items():
            warn(f"{first}{f' and {count - 1:,} more' if count > 1 else ''}: {message}", category)
