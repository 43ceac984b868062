"""A country's tables, and what a basis may learn from them by a given year."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ..._errors import InputError
from ...data import LifeTable
from ..projection._epidemics import PeriodIndex, epidemics
from ..projection._experience import Experience, experience
from ._past_errors import Forecasts
from ._relative_risk import Record


@dataclass(frozen=True)
class KnownRecord:
    """Each sex's record, and the yearly changes of log mortality in it.

    `left_out` and `kept` give each epidemic year's excess over the trend.
    """

    records: dict[str, Record]
    changes: Array
    left_out: dict[int, float]
    kept: dict[int, float]


class Country:
    """Observed tables by sex. `names` are what errors call them."""

    def __init__(
        self, tables: Mapping[str, LifeTable], names: Mapping[str, str], exclude: Collection[int], keep_epidemics: bool
    ) -> None:
        self.tables = tables
        self.names = names
        self._exclude = exclude
        self._keep_epidemics = keep_epidemics
        self._forecasts = {sex: Forecasts() for sex in tables}

    def unusual_years(self) -> list[int]:
        """Return those that a basis from all the data would leave out."""
        last = max(int(table.years[-1]) for table in self.tables.values())
        return [*self._exclude, *(() if self._keep_epidemics else epidemics(self._index(last)))]

    def data(self, year: int, more_excluded: Collection[int] = ()) -> dict[str, Experience]:
        """Return the usable years up to `year`, epidemics included unless they are given. Too few are refused."""
        excluded = [*self._exclude, *more_excluded]
        return {sex: experience(table, self.names[sex], year, excluded) for sex, table in self.tables.items()}

    def seen(self, year: int) -> KnownRecord:
        """Do the fits, without the epidemics unless they are to be kept or too few years would be left."""
        data = self.data(year)
        index = self._index(year)
        found, keep = epidemics(index), self._keep_epidemics
        try:
            data = self.data(year, found) if found and not keep else data
        except InputError:
            keep = True
        found = {when: excess for when, excess in found.items() if when >= min(one.years[0] for one in data.values())}
        changes = index.changes(np.concatenate([one.years for one in data.values()]))
        records = {sex: Record.of(one, self._forecasts[sex]) for sex, one in data.items()}
        return KnownRecord(records, changes, {} if keep else found, found if keep else {})

    def _index(self, year: int) -> PeriodIndex:
        return PeriodIndex.of(self.tables.values(), year, self._exclude)
