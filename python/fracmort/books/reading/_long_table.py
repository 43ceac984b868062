"""A table of economic scenarios in long form: its columns, and the points of each series in it."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..._checks import Array, instance
from ..._errors import FracmortWarning, InputError, warn
from ..._text import call
from ..._vocabulary import MATURITIES_PER_YEAR, SCENARIO_HEADINGS, TENOR_UNITS
from ...data.curves import MAX_MATURITY, kind_in_scenarios
from ...tabular import find_columns, fold, key_of, listing, split_words
from ...tabular.records import Mask, Records, Wanted, as_numbers, as_text, is_true, polars_errors
from ._scenario_words import is_time_step, maturity_columns, maturity_unit

_MOST_CELLS = 100_000_000  # Ten thousand scenarios of a thousand points, in ten columns. They are held in memory.
_MOST_MARKETS = 200_000
_BATCH_ROWS = 200_000  # Rows that `where` filters at a time, so that a file's other dates are never held whole.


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
        self.titles = " | ".join(map(fold, [*records.titles, *map(str, cells.values())]))
        """The folded words that describe every series: the file's titles, and the cells that `where` keeps."""
        found = find_columns(self._headings, SCENARIO_HEADINGS) | {"maturity": maturity_columns(self._headings)}
        self._places = {role: places[0] for role, places in found.items() if len(places) == 1}
        self._places |= {role: self._column(given[role]) for role in (*SCENARIO_HEADINGS, "maturity") if role in given}
        for role in (role for role in ("scenario", "maturity") if role not in self._places):
            of_paths = ". A path of one-period rates by date also needs quantity='forward'" * (role == "maturity")
            raise InputError(
                f"{self.file} must have one column for the {role}, but has {listing(self._headings)}; name it, as in "
                f"{call(columns={role: 'Heading'})}{of_paths}"
            )
        labels = [self._places[role] for role in ("scenario", "variable") if role in self._places]
        numbers = [i for i, text in enumerate(self._headings) if text and i not in labels]
        self._others = [i for i in numbers if i != self._places["maturity"] and i not in wanted]
        self._steps = [i for i in self._others if is_time_step(self._headings[i])]
        self._read(records, Wanted(labels, (), numbers, ()), wanted)

    def _read(self, records: Records, columns: Wanted, wanted: Mapping[int, str | float]) -> None:
        batches = []
        with polars_errors(self.file):
            for batch in records.batches(columns, _BATCH_ROWS):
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
        names, numbers = self._labels("scenario")
        if 0 < len(words := [name for name in names if not name[-1].isdigit()]) < len(names) / 10:
            warn(
                f"{self.file} has numbered scenarios, and also {listing(words)}; remove any that are summaries",
                FracmortWarning,
            )
        return names, numbers

    def series(self) -> list[Series]:
        """Return all that may be curves, and warn of any other column that could change what they mean."""
        for step in self._steps:
            heading, dates = self._headings[step], self._texts(step).drop_nulls()
            if (later := dates.filter(~dates.str.contains(r"^0+([.,]0*)?$"))).len():
                warn(
                    f"{self.file} has curves for the {heading!r:.40} {later[0]!r:.40}, and every curve is taken for "
                    f"the valuation date's; say which date you mean, as in {call(where={heading: dates[0]})}",
                    FracmortWarning,
                )
        columns = [i for i in self._others if i not in self._steps]
        if "variable" not in self._places:
            every = np.ones(self._rows.size, bool)
            return [Series(self._headings[i], split_words(self._headings[i]), i, every) for i in columns]
        likely = [i for i in columns if kind_in_scenarios(split_words(self._headings[i]))] or columns
        if (column := self._places.get("value", likely[0] if len(likely) == 1 else None)) is None:
            raise InputError(
                f"{self.file} must have one column for the value; name it, as in {call(columns={'value': 'Rate'})}"
            )
        if unused := [self._headings[i] for i in columns if i != column]:
            warn(f"{self.file} has columns that are not used: {listing(unused)}", FracmortWarning)
        names, numbers = self._labels("variable")
        heading = split_words(self._headings[column])
        return [Series(name, f"{split_words(name)} {heading}", column, numbers == i) for i, name in enumerate(names)]

    @cached_property
    def _maturities(self) -> Array:
        """Each row's maturity in years, for all the series. A cell may have a unit of its own, as in 6M."""
        key = self._places["maturity"]
        heading, texts = self._headings[key], self._texts(key)
        tenors = texts.str.extract_groups(rf"(?i)^([0-9.,]+) ?({TENOR_UNITS})$").struct.unnest()
        counts, units = tenors[:, 0].fill_null(texts), tenors[:, 1].str.head(1).str.to_lowercase()
        if not (usual := maturity_unit(heading)) and units.has_nulls():
            warn(f"{self.file} gives no known unit for {heading!r:.40}, so it is taken to be in years", FracmortWarning)
        per_year = units.fill_null(usual or "y").replace_strict(MATURITIES_PER_YEAR, return_dtype=pl.Float64)
        mark = "," if any(batch.mark == "," for batch in self._batches) else "."
        return np.asarray(as_numbers(counts, mark)[0] / per_year.to_numpy())

    def points(
        self, series: Series, names: list[str], scenarios: NDArray[np.intp]
    ) -> tuple[NDArray[np.intp], Array, Array, Mask]:
        """Return a curve's scenarios, maturities in years, values and per cent signs, in the order of the first two."""
        times = self._maturities
        fault = f"is not a number of years from 0 to {MAX_MATURITY}; if these are months or days, say so in the heading"
        self._require(~series.rows | ((times >= 0) & (times <= MAX_MATURITY)), self._places["maturity"], fault)
        values = np.concatenate([as_numbers(batch.cells[str(series.column)], batch.mark)[0] for batch in self._batches])
        self._require(~series.rows | np.isfinite(values), series.column, "is not a number")
        signed = is_true(self._texts(series.column).str.contains("[%\uff05]"))
        order = np.flatnonzero(series.rows)
        order = order[np.lexsort((times[order], scenarios[order]))]
        if (twice := order[1:][(np.diff(scenarios[order]) == 0) & (np.diff(times[order]) == 0)]).size:
            step = self._headings[self._steps[0]] if self._steps else "Timestep"
            raise InputError(
                f"{self.file}, row {self._rows[twice[0]]}: the scenario {names[scenarios[twice[0]]]!r:.40} has a "
                f"second value of {series.name!r:.40} at this maturity; of several dates or economies, keep "
                f"one, as in {call(where={step: '0'})}"
            )
        counts = np.bincount(scenarios[order], minlength=len(names))
        if counts.min() < counts.max():
            warn(
                f"{self.file} gives {series.name!r:.40} at {counts.max()} maturities in some scenarios, but at "
                f"{counts.min()} in {names[counts.argmin()]!r:.40}; check that the file is whole",
                FracmortWarning,
            )
        return scenarios[order], times[order], values[order], signed[order]


def _matches(cells: pl.Series, wanted: str | float, mark: str) -> Mask:
    """Tell which cells are the wanted one, as a number or as text in any letter case."""
    text = str(wanted).strip()
    as_number = as_numbers(cells, mark)[0] == as_numbers(pl.Series([text]), ".")[0][0]
    return np.asarray(as_number | is_true(as_text(cells).str.strip_chars().str.to_lowercase() == text.lower()))
