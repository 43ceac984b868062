"""A batch of a book's cells as numbers in our units, and a record of what is wrong or doubtful in them."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..._checks import Array
from ..._errors import FracmortWarning
from ...tabular import RECALCULATE, UNCALCULATED, key_of, why_unreadable
from ...tabular.records import NO_LISTS, NOWHERE, Batch, Lists, Mask, as_codes, as_lists, as_numbers, as_text, is_true
from .._columns import COLUMNS, bounds_of
from ._layout import IN_MONTHS, Layout
from ._problems import PROBLEMS, RowWarnings

_BREACHES = {"least": ("at least", operator.lt), "above": ("above", operator.le), "most": ("at most", operator.gt)}
_EMPTY = np.full(1, np.nan)
_FACTORS = ("rating", "dependant_rating")  # To an underwriter, a plus sign means extra mortality or years.
_NEVER_SMALL = ("dependant_share", "dependant_probability", *_FACTORS)  # Not all of about 1%.


class Cells:
    """An array of one entry stands for a whole column."""

    def __init__(self, batch: Batch, layout: Layout, remarks: RowWarnings) -> None:
        self._batch = batch
        self.layout = layout
        self._wordless: dict[str, pl.Series] = {}
        self.remarks = remarks
        self._faults: list[pl.DataFrame] = []
        self.bad: Mask = np.zeros(batch.rows.size, bool)
        self.row_numbers = batch.rows
        ids = self.cells("id")
        self.ids = as_text(pl.Series(batch.rows) if ids is None else ids).alias("id")
        self.currencies = set[str]()
        self.doubts = list(batch.doubts)

    @property
    def problems(self) -> pl.DataFrame:
        """The first fault of each bad cell, by row."""
        if not self._faults:
            return pl.DataFrame(schema=PROBLEMS)
        faults = pl.concat(self._faults).unique(["row", "column"], keep="first", maintain_order=True)
        faults = faults.with_columns(reason=pl.when(value=UNCALCULATED).then(pl.lit(RECALCULATE)).otherwise("reason"))
        return faults.sort("row", maintain_order=True)

    def refuse(self, at: NDArray[Any], column: str, reason: str | list[str]) -> None:
        """Mark the rows at these indices as bad."""
        if at.size:
            cells = self.cells(column)
            value = None if cells is None else as_text(cells.gather(at))
            found = {"row": self.row_numbers[at], "id": self.ids.gather(at), "column": column, "value": value}
            self._faults.append(pl.DataFrame(found | {"reason": reason}).cast(PROBLEMS))
            self.bad[at] = True

    def remark(self, message: str, where: Mask, category: type[FracmortWarning] = FracmortWarning) -> None:
        """Note some rows for a warning."""
        if where.any() and (at := np.flatnonzero(np.broadcast_to(where, self.bad.shape))).size:
            self.remarks.add(message, category, at.size, int(self.row_numbers[at[0]]), self.ids[int(at[0])])

    def remark_doubts(self) -> None:
        """Note what is doubtful in the rows that are not bad anyway."""
        for message, where in self.doubts:
            if where.any():
                self.remark(message, where & ~self.bad)

    def aligned(self, where: Mask) -> NDArray[np.intp]:
        """Return the indices of those of some rows whose cells match the header."""
        return np.flatnonzero(np.broadcast_to(where & ~self._batch.misaligned, self.bad.shape))

    def flag(self, where: Mask, column: str, reason: str) -> None:
        """Mark some rows as bad."""
        if where.any():
            self.refuse(self.aligned(where), column, reason)

    def _source(self, name: str) -> str:
        """Return the column that gives a field, which may be one in months."""
        return next(
            (months for months, years in IN_MONTHS.items() if years == name and months in self.layout.places), name
        )

    def cells(self, name: str) -> pl.Series | None:
        place = self.layout.places.get(self._source(name))
        return None if place is None else self._batch.cells[str(place)]

    def codes(self, name: str, code: Callable[[str], float | None]) -> tuple[Array, Mask]:
        cells = self.cells(name)
        return (_EMPTY, NOWHERE) if cells is None else as_codes(cells, code)

    def take_words(self, name: str, code: Callable[[str], float | None]) -> Array:
        """Return the codes of the known words in a column of numbers, to which those cells are then empty."""
        cells = self.cells(name)
        if cells is None or cells.dtype.is_numeric():
            return _EMPTY
        text = as_text(cells)
        worded = text.str.contains(r"^\s*[A-Za-z]").fill_null(False)
        if not worded.any():
            return _EMPTY
        codes = as_codes(text.set(~worded, None), code)[0]
        self._wordless[name] = text.set(pl.Series(codes >= 0), None)
        return codes

    def labels(self) -> dict[str, pl.Series]:
        """Return the columns to total by, as text."""
        texts = {name: as_text(self._batch.cells[str(place)]) for name, place in self.layout.groups.items()}
        return {name: text.str.strip_chars().str.normalize("NFC").replace("", None) for name, text in texts.items()}

    def values(self, name: str, used: Mask) -> Array:
        """Return a column, within its bounds where it is `used`, and NaN where it is empty."""
        cells = self._wordless.get(name, self.cells(name))
        if cells is None:
            return _EMPTY
        column = COLUMNS[name]
        currencies = self.currencies if column.measure == "money" else None
        values, unreadable = as_numbers(cells, self._batch.mark, currencies=currencies)
        worded = NOWHERE
        if column.words and unreadable.any():
            codes, unknown = as_codes(cells.set(pl.Series(~unreadable), None), vocabulary(column.words))
            values = np.where(unreadable, codes, values)
            worded, unreadable = unreadable, unknown
        if unreadable.any():
            texts = as_text(cells.gather(at := self.aligned(unreadable)))
            reasons = {text: why_unreadable(text.strip(), self._batch.mark) for text in texts.unique()}
            words = ", ".join(spellings.split()[0] for spellings in column.words.values())
            words = "inflation" if name in ("escalation", "revaluation") else words
            self.refuse(at, name, [reasons[text] + (words and f" (or write {words})") for text in texts])
        self.flag(np.isinf(values), name, "must be finite")
        if name in _FACTORS and not cells.dtype.is_numeric():
            signed = is_true(as_text(cells).str.contains(r"^\s*\+"))
            self.flag(signed & used, name, "is a factor, and takes no sign; write +50% as 1.5")
        values = self._scaled(name, values)
        if self.layout.units[self._source(name)].per_cent:
            values = self._from_per_cents(name, cells, values)
        bounds = bounds_of(name)
        for key, (phrase, breaches) in _BREACHES.items():
            if key in bounds and (outside := breaches(values, bounds[key])).any():
                hint = f"; {bounds['hint']}" if "hint" in bounds and key == "most" else ""
                self.flag(outside & used & ~worded, name, f"must be {phrase} {bounds[key]:g}{hint}")
        if (large := _is_implausible(name, values)).any():
            self._doubt_size(name, large & used)
        return values

    def lists(self, name: str) -> Lists:
        cells = self.cells(name)
        if cells is None:
            return NO_LISTS
        lists, unreadable = as_lists(cells, self._batch.mark)
        self.flag(unreadable, name, "must be a number, or a list of numbers such as [0.99; 0.97]")
        lists = lists._replace(pool=self._scaled(name, lists.pool))
        if (least := bounds_of(name).get("least")) is not None:
            self.flag(lists.holding(lists.pool < least), name, f"must be at least {least:g}")
        if (large := _is_implausible(name, lists.pool)).any():
            self._doubt_size(name, lists.holding(large))
        return lists

    def _scaled(self, name: str, values: Array) -> Array:
        unit = self.layout.units[self._source(name)]
        return values if unit.times == unit.per else values * unit.times / unit.per

    def _from_per_cents(self, name: str, cells: pl.Series, values: Array) -> Array:
        """Under a heading that says "%", exports write 3 for 3%, but also 0.03. Only size tells them apart."""
        bare = ~is_true(as_text(cells).str.contains("%", literal=True))
        large = _is_implausible(name, values)
        if name not in _NEVER_SMALL or (bare & large).any():
            message = f"the heading of {name} says per cent, but the number is taken as a decimal; write its % sign"
            self.doubts.append((message, bare & ~large & (np.abs(values) > 0)))
        return np.where(bare & large, values / 100, values)

    def _doubt_size(self, name: str, where: Mask) -> None:
        column = COLUMNS[name]
        meaning = "in years from now" if column.measure == "years" else "a decimal, so write 1% as 0.01"
        self.doubts.append((f"{name} is above {column.plausible:g}, which is unlikely; it is {meaning}", where))


def vocabulary(words: Mapping[float, str]) -> Callable[[str], float | None]:
    """Return a look-up from a cell to the code of the word that it holds."""
    codes = {word: code for code, spellings in words.items() for word in spellings.split()}
    return lambda cell: codes.get(key_of(cell))


def _is_implausible(name: str, values: Array) -> Mask:
    limit = COLUMNS[name].plausible
    return NOWHERE if limit == np.inf else (values > limit) | (values < -limit)
