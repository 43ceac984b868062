"""What is wrong with a book's rows, and what deserves a warning."""

from collections.abc import Iterable
from typing import Literal, TypeAlias, get_args

import polars as pl

from ..._checks import choice
from ..._errors import FracmortWarning, InputError, warn
from ..._text import printable, text_table

BadRows: TypeAlias = Literal["stop", "mark", "skip"]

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


def refuse_bad_rows(file: str, found: Iterable[pl.DataFrame], advice: str, *, by_id: bool) -> None:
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
        error = BadRowsError(f"{file} has {count:,} bad row{'s' * (count > 1)}; {advice}\n{table}{more}")
        error.problems = problems
        error.count = count
        raise error


def checked_bad_rows(bad_rows: str) -> str:
    """Return what is to become of bad rows."""
    return str(choice("bad_rows", bad_rows, get_args(BadRows)))


class RowWarnings:
    """Counts the rows that deserve each warning, so that it is given once for the whole book."""

    def __init__(self, *, by_id: bool) -> None:
        self._by_id = by_id
        self._seen: dict[tuple[str, type[FracmortWarning]], tuple[int, str]] = {}

    def add(self, message: str, category: type[FracmortWarning], count: int, row: int, its_id: str | None) -> None:
        """Note some rows, given the first of them."""
        before, first = self._seen.get((message, category), (0, f"id {its_id!r:.40}" if self._by_id else f"row {row}"))
        self._seen[message, category] = before + count, first

    def warn(self) -> None:
        """Give the warnings."""
        for (message, category), (count, first) in self._seen.items():
            warn(f"{first}{f' and {count - 1:,} more' if count > 1 else ''}: {message}", category)
