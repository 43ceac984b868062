"""Make the basis at each year in turn, and set what it said of a cohort beside what happened."""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..basis import LEVEL, RiskOptions, expected_value, one_year_losses, revision, value_lost
from ..basis.projection import projected
from ..basis.risk import Country, assemble, measured_risk
from ..data import LifeTable
from ..model import Model
from ._backtest_result import HORIZONS

LAST_FOLLOWED_AGE = 110


class YearsOutcome(NamedTuple):
    """One population and last year of data, with the figures that `Backtest` describes."""

    case: tuple[str, int]
    ranks: Array
    one_year: tuple[float, float, float]


class PastBases:
    """The models of one age that a country's bases held."""

    def __init__(self, country: Country, age: int, options: RiskOptions) -> None:
        self.country = country
        self.age = age
        self.seen = cache(country.seen)
        self._options = options

    def forces(self, year: int, age: int) -> dict[str, Array]:
        """Return each table's best estimate at the end of `year`."""
        return {
            sex: projected(record.projection, year, age, self.country.tables[sex]._lateness)
            for sex, record in self.seen(year).records.items()
        }

    def models(self, year: int, hurst: float | None = None) -> dict[str, Model]:
        """Return each table's model at the end of `year`."""
        forces = {sex: [path] for sex, path in self.forces(year, self.age).items()}
        ages, options = [self.age], self._options._replace(hurst=hurst)
        basis = assemble(measured_risk(self.seen(year), year, ages, options), forces, ages, options, {}, year=year)
        return {sex: basis.model(sex=sex, age=self.age) for sex in forces}


def observed_survival(table: LifeTable, year: int, age: int, unusual: Collection[int]) -> Array:
    """Return it for the longest horizon's years after `year`: NaN from the first that is unknown or unusual."""
    ahead = np.arange(HORIZONS[-1])
    usable = ~np.isin(year + 1 + ahead, list(unusual)) & (age + ahead <= LAST_FOLLOWED_AGE)
    return np.cumprod(np.where(usable, 1 - table._look_up(year + 1 + ahead, age + ahead), np.nan), dtype=np.float64)


def each_year(
    bases: PastBases, years: Collection[int], unusual: Collection[int], advance: Callable[[int], None]
) -> Iterator[YearsOutcome]:
    """Yield an outcome for each table and year whose next year is known, and not among the `unusual` ones."""
    horizons = np.array(HORIZONS)
    for year in years:
        models, later = bases.models(year), bases.forces(year + 1, bases.age + 1)
        for sex, table in bases.country.tables.items():
            observed = observed_survival(table, year, bases.age, unusual)[horizons - 1]
            if not (known := np.isfinite(observed)).any():
                continue
            model = models[sex]
            ranks = np.full(horizons.size, np.nan)
            ranks[known] = model.cdf(observed[known], horizons[known])
            losses = one_year_losses(model)
            loss = revision(expected_value(model), observed[0], value_lost(later[sex])[0])
            figures = float(loss), float(losses.std()), float(np.quantile(losses, LEVEL))
            yield YearsOutcome((bases.country.names[sex], year), ranks, figures)
        advance(1)
