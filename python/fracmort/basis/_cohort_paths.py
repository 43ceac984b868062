"""Scenarios of every cohort's survival together, for other systems."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, Seed, instance, integer, numbers, seed_number, thread_count, vector
from .._dates import as_date
from .._errors import InputError, ModelWarning, warn
from .._values import Value
from ..data.tables import MAX_AGE, as_sex
from ._cohorts import native_cohorts, probe_of

if TYPE_CHECKING:
    import polars as pl

_MOST_PATHS = 10_000_000
_MOST_HELD = 1 << 28  # Numbers in memory at once, which take 2 GiB.
_BATCH = 1 << 19  # Numbers in one batch of a file, whose frame takes about 40 MB.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CohortPaths(Value):
    """Equally likely scenarios of some cohorts' mortality, from `Basis.simulate`.

    Attributes:
        date: The valuation date, from which years are counted.
        sexes, ages: The cohorts: each sex at each of these ages on that date.
        survival: The share of each cohort that is alive, by path, sex, age and whole year from 0.
    """

    date: dt.date
    sexes: tuple[str, ...]
    ages: tuple[int, ...]
    survival: Array

    def __post_init__(self) -> None:
        self._set(
            date=as_date("date", self.date),
            sexes=tuple(map(as_sex, instance("sexes", self.sexes, tuple, "a tuple of sexes"))),
            ages=tuple(integer("age", age, least=0) for age in vector("ages", self.ages)),
            survival=numbers("survival", self.survival, least=0),
        )
        if np.ndim(self.survival) != 4 or self.survival.shape[1:3] != (len(self.sexes), len(self.ages)):
            raise InputError("survival must be an array by path, sex, age and year")

    @property
    def death_rates(self) -> Array:
        """The probability of dying in each year for those who begin it, by path, sex, age and year from 1.

        It is NaN once a cohort has died out.
        """
        with np.errstate(invalid="ignore"):
            return np.asarray(1 - self.survival[..., 1:] / self.survival[..., :-1])

    def to_frame(self) -> "pl.DataFrame":
        """Return a Polars frame with a row for each path, cohort and year that the cohort lives to begin.

        Its columns are `path`, from 0; `sex`; `start_age`, on the valuation date; `year`, from 1; `age`, at that year's
        start; `death_rate`, as in `death_rates`; and `survival`, to that year's end.
        """
        return self._frame(0)

    def _frame(self, first_path: int) -> "pl.DataFrame":
        import polars as pl

        rates = self.death_rates
        is_lived = ~np.isnan(rates)
        path, sex, cohort, year = (each.astype(np.int32) for each in np.nonzero(is_lived))
        ages = np.array(self.ages, np.int32)[cohort]
        return pl.DataFrame(
            {
                "path": first_path + path,
                "sex": pl.Series(self.sexes).gather(sex),
                "start_age": ages,
                "year": year + 1,
                "age": ages + year,
                "death_rate": rates[is_lived],
                "survival": self.survival[..., 1:][is_lived],
            }
        )


class CohortSimulator:
    """Checks the arguments of `Basis.simulate`, and draws its paths at once or in batches."""

    def __init__(
        self, basis: Any, horizon: int, paths: int, ages: ArrayLike | None, seed: Seed, threads: int | None
    ) -> None:
        self._basis, self._seed, self._threads = basis, seed_number(seed), thread_count(threads)
        horizon = integer("horizon", horizon, least=1, most=MAX_AGE + 1)
        self.paths = integer("paths", paths, least=1, most=_MOST_PATHS)
        self._ages = _checked_ages(basis, ages)
        self._shape = len(basis.sexes), len(self._ages), horizon + 1
        self._path_size = int(np.prod(self._shape))
        self._rising = 0  # The paths on which some death rate is below 0.
        if not basis._is_physical:
            warn(
                "the scenarios are of the real world, so they leave out the basis's prices of risk; simulate "
                "basis.risk_neutral() (--physical), which has none, to silence this",
                ModelWarning,
            )
        cohorts = native_cohorts(basis, probe_of(basis).risk_neutral())
        self._native = _core.CohortScenarios(cohorts, len(basis.sexes), self._ages, horizon, self._threads)

    def whole(self) -> CohortPaths:
        """Return every path."""
        if self.paths * self._path_size > _MOST_HELD:
            raise InputError(
                f"paths may be at most {_MOST_HELD // self._path_size:,} for these cohorts and this horizon, not "
                f"{self.paths:,}; name fewer ages, or write them to a file with `fracmort simulate`"
            )
        drawn = self._draw(0, self.paths)
        self._warn_if_rising()
        return drawn

    def frames(self) -> Iterator[tuple[int, "pl.DataFrame"]]:
        """Yield the long frame in batches, each with its number of paths."""
        step = max(_BATCH // self._path_size, 1)
        for first in range(0, self.paths, step):
            count = min(step, self.paths - first)
            yield count, self._draw(first, count)._frame(first)
        self._warn_if_rising()

    def _draw(self, first: int, count: int) -> CohortPaths:
        survival = self._native.draw(self._seed, first + np.arange(count), self._threads).reshape(count, *self._shape)
        self._rising += int((survival[..., 1:] > survival[..., :-1]).any(axis=(1, 2, 3)).sum())
        return CohortPaths(date=self._basis.date, sexes=self._basis.sexes, ages=self._ages, survival=survival)

    def _warn_if_rising(self) -> None:
        if self._rising:
            warn(
                f"{self._rising:,} of the {self.paths:,} paths have a death rate below 0 at some age, as the model's "
                "shocks allow. They are kept, since raising them to 0 would lower the mean survival; do so only if "
                "your system needs it",
                ModelWarning,
            )


def _checked_ages(basis: Any, ages: ArrayLike | None) -> tuple[int, ...]:
    if ages is None:
        covered = [age for age in basis.ages if all(basis._main_covers(sex, age) for sex in basis.sexes)]
        ages = covered or basis.ages
    whole = tuple(integer("age", age) for age in vector("ages", ages))
    if len(set(whole)) < len(whole):
        raise InputError("ages must list each age once")
    for sex in basis.sexes:
        for age in whole:
            basis._require_cohort(sex, age)
    return whole
