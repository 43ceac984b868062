"""A table of economic scenarios in long form: its columns, and the points of each series in it."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..._checks import Array, instance
from ..._errors import FracmortWarning, InputError, warn
from ..._text import call
from ..._vocabulary import MATURITIES_PER_YEAR, MATURITY_HEADING, SCENARIO_HEADINGS, TIME_STEPS
from ...data.curves import MAX_MATURITY, kind_in_scenarios
from ...tabular import Row, find_columns, key_of, listing, split_words, text_of
from ...tabular.records import Mask, Records, Wanted, as_numbers, as_text, is_true, polars_errors

_MOST_CELLS = 100_000_000  # Ten thousand scenarios of a thousand points, in ten columns. They are held in memory.
_MOST_MARKETS = 200_000


class Series(NamedTuple):
    """The rows of one column that may hold a curve. `words` are its folded heading and variable."""

    name: str
    words: str
    column: int
    rows: Mask


class LongTable:
    """The wanted rows of a file, and which of its columns is which."""

    def __init__(self, records: Records, given: Mapping[str, str], where: Mapping[str, str | float] | None) -> None:
        self.file, self._headings = records.file, records.headings
        if records.cell_count > _MOST_CELLS:
            raise InputError(f"{self.file} has over {_MOST_CELLS:,} cells; keep only the curves of one date")
        example = "cells by heading, such as {'Timestep': 0}"
        cells = {} if where is None else instance("where", where, dict, example)
        wanted = {self._column(key): cell for key, cell in cells.items()}
        found = find_columns([text * (i not in wanted) for i, text in enumerate(self._headings)], SCENARIO_HEADINGS)
        self._places = {role: places[0] for role, places in found.items() if len(places) == 1}
        if len(maturities := [each for each in _maturity_columns(self._headings) if each not in wanted]) == 1:
            self._places["maturity"] = maturities[0]
        self._places |= {role: self._column(given[role]) for role in (*SCENARIO_HEADINGS, "maturity") if role in given}
        for role in (role for role in ("scenario", "maturity") if role not in self._places):
            raise InputError(
                f"{self.file} must have one column for the {role}, but has {listing(self._headings)}; name it, as in "
                f"{call(columns={role: role.title()})}"
            )
        labels = [self._places[role] for role in ("scenario", "variable") if role in self._places]
        numbers = [i for i, text in enumerate(self._headings) if text and i not in labels]
        self._others = [i for i in numbers if i != self._places["maturity"] and i not in wanted]
        self._read(records, Wanted(labels, (), numbers, ()), wanted)

    def _read(self, records: Records, columns: Wanted, wanted: Mapping[int, str | float]) -> None:
        batches = []
        with polars_errors(self.file):
            for batch in records.batches(columns, _MOST_MARKETS):
                if batch.misaligned.any():
                    raise InputError(
                        f"{self.file}, row {batch.rows[batch.misaligned.argmax()]} has too many or too few cells"
                    )
                for column, cell in wanted.items():
                    batch = batch.only(_matches(batch.cells[str(column)], cell, batch.mark))
                batches.append(batch)
        if not sum(batch.rows.size for batch in batches):
            raise InputError(f"{self.file} has no rows" + " that where= (--where) keeps" * bool(wanted))
        self._batches, self._rows = batches, np.concatenate([batch.rows for batch in batches])

    def _column(self, heading: object) -> int:
        key = key_of(instance("a heading", heading, str, "text"))
        if len(found := [i for i, text in enumerate(self._headings) if key_of(text) == key]) != 1:
            raise InputError(f"{self.file} must have one column {heading!r:.60}, but has {listing(self._headings)}")
        return found[0]

    def _texts(self, column: int) -> pl.Series:
        return pl.concat([as_text(batch.cells[str(column)]) for batch in self._batches]).str.strip_chars()

    def _numbers(self, column: int, needed: Mask) -> Array:
        values = np.concatenate([as_numbers(batch.cells[str(column)], batch.mark)[0] for batch in self._batches])
        self._require(~needed | np.isfinite(values), column, "is not a number")
        return values

    def _require(self, holds: Mask, column: int, fault: str) -> None:
        if not holds.all():
            at = int(holds.argmin())
            cell = self._texts(column)[at] or ""
            raise InputError(
                f"{self.file}, row {self._rows[at]}: the {self._headings[column]!r:.40} {cell!r:.40} {fault}"
            )

    def _labels(self, role: str) -> tuple[list[str], NDArray[np.intp]]:
        """Return a column's distinct cells in the file's order, whatever their letter case, and each row's number."""
        texts = self._texts(self._places[role])
        self._require(is_true(texts != ""), self._places[role], "is empty")
        keys = texts.str.to_lowercase()
        firsts = keys.arg_unique()
        if firsts.len() > _MOST_MARKETS:
            raise InputError(f"{self.file} may have at most {_MOST_MARKETS:,} different cells for the {role}")
        numbers = keys.replace_strict(keys.gather(firsts), pl.Series(np.arange(firsts.len())))
        return texts.gather(firsts).to_list(), numbers.to_numpy()

    def scenarios(self) -> tuple[list[str], NDArray[np.intp]]:
        """Return the scenarios' names, and each row's number."""
        return self._labels("scenario")

    def series(self) -> list[Series]:
        """Return all that may be curves."""
        columns = [i for i in self._others if not _is_time_step(self._headings[i])]
        if "variable" not in self._places:
            every = np.ones(self._rows.size, bool)
            return [Series(self._headings[i], split_words(self._headings[i]), i, every) for i in columns]
        columns = [i for i in columns if kind_in_scenarios(split_words(self._headings[i]))] or columns
        if (column := self._places.get("value", columns[0] if len(columns) == 1 else None)) is None:
            raise InputError(
                f"{self.file} must have one column for the value; name it, as in {call(columns={'value': 'Rate'})}"
            )
        names, numbers = self._labels("variable")
        heading = (
            ""
            if key_of(self._headings[column]).startswith("value") and "%" not in self._headings[column]
            else split_words(self._headings[column])
        )
        return [
            Series(name, f"{split_words(name)} {heading}".strip(), column, numbers == i) for i, name in enumerate(names)
        ]

    def points(
        self, series: Series, names: list[str], scenarios: NDArray[np.intp]
    ) -> tuple[NDArray[np.intp], Array, Array, Mask]:
        """Return a curve's scenarios, maturities in years, values and per cent signs, in the order of the first two."""
        key = self._places["maturity"]
        said = re.fullmatch(MATURITY_HEADING, split_words(self._headings[key]))
        times = self._numbers(key, series.rows) / MATURITIES_PER_YEAR[((said and said["unit"]) or "years")[0]]
        fault = f"is not from 0 to {MAX_MATURITY} years; if these are months or days, say so in the heading"
        self._require(~series.rows | ((times >= 0) & (times <= MAX_MATURITY)), key, fault)
        values = self._numbers(series.column, series.rows)
        signed = is_true(self._texts(series.column).str.contains("[%\uff05]"))
        order = np.flatnonzero(series.rows)
        order = order[np.lexsort((times[order], scenarios[order]))]
        if (twice := order[1:][(np.diff(scenarios[order]) == 0) & (np.diff(times[order]) == 0)]).size:
            steps = (text for i, text in enumerate(self._headings) if i in self._others and _is_time_step(text))
            raise InputError(
                f"{self.file}, row {self._rows[twice[0]]}: the scenario {names[scenarios[twice[0]]]!r:.40} has a "
                f"second value of {series.name!r:.40} at this maturity; of several dates or economies, keep "
                f"one, as in {call(where={next(steps, 'Timestep'): '0'})}"
            )
        counts = np.bincount(scenarios[order], minlength=len(names))
        if counts.min() < counts.max():
            warn(
                f"{self.file} gives {series.name!r:.40} at {counts.max()} maturities in some scenarios, but at "
                f"{counts.min()} in {names[counts.argmin()]!r:.40}; check that the file is whole",
                FracmortWarning,
            )
        return scenarios[order], times[order], values[order], signed[order]


def _is_time_step(heading: str) -> bool:
    return bool(re.fullmatch(TIME_STEPS, split_words(heading)))


def _maturity_columns(headings: Row) -> list[int]:
    found = [i for i, text in enumerate(headings) if re.fullmatch(MATURITY_HEADING, split_words(text_of(text)))]
    return [i for i in found if not _is_time_step(text_of(headings[i]))] or found


def header_score(row: Row) -> int:
    """Count the cells of a row that are headings of such a table."""
    return len(find_columns(row, SCENARIO_HEADINGS)) + bool(_maturity_columns(row))


def _matches(cells: pl.Series, wanted: str | float, mark: str) -> Mask:
    """Tell which cells are the wanted one, as a number or as text in any letter case."""
    text = str(wanted).strip()
    as_number = as_numbers(cells, mark)[0] == as_numbers(pl.Series([text]), ".")[0][0]
    return np.asarray(as_number | is_true(as_text(cells).str.strip_chars().str.to_lowercase() == text.lower()))
