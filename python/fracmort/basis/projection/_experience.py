"""The part of a life table that a basis may learn from."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._errors import InputError
from ..._text import spans
from ...data import LifeTable
from ...model import force_of

YOUNGEST = 15
LAST_FITTED_AGE = 94  # Above it national tables are often smoothed or modelled, not observed.
NEEDED_AGES = range(65, 85)
FEWEST_YEARS = 20
MOST_LAG = 10
_MOST_YEARS = 65
_MOST_BREAKS = 4


@dataclass(frozen=True)
class Experience:
    """Forces of mortality, by usable year and age. Years may be skipped, ages are not, and a gap is NaN."""

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    forces: Array

    def rows(self, start: int, stop: int | None = None) -> "Experience":
        """Return some of the years, by position."""
        return Experience(self.years[start:stop], self.ages, self.forces[start:stop])


def central_forces(table: LifeTable, year: int, exclude: Collection[int]) -> tuple[NDArray[np.int64], Array]:
    """Return the usable years up to `year`, and their forces at the ages 65 to 84.

    A year is usable if it has most of those ages, with some deaths.
    """
    q = _observed(table)[:, np.isin(table.ages, NEEDED_AGES)]
    complete = (np.isfinite(q).sum(axis=1) >= 0.75 * len(NEEDED_AGES)) & (q > 0).any(axis=1)
    usable = complete & (table.years <= year) & ~np.isin(table.years, list(exclude))
    return table.years[usable], force_of(q[usable])


def _observed(table: LifeTable) -> Array:
    """A probability of 1 is a closing convention, or the last death in a small population, and counts as a gap."""
    return np.where(table.probabilities < 1, table.probabilities, np.nan)


def experience(table: LifeTable, name: str, year: int, exclude: Collection[int]) -> Experience:
    """Return the last usable years up to `year`, at the ages from 15 to 94 that they mostly cover."""
    if not np.isin(NEEDED_AGES, table.ages).all():
        raise InputError(f"{name} must cover the ages 65 to 84, but has {spans(table.ages)}")
    q = _observed(table)
    years = central_forces(table, year, exclude)[0][-_MOST_YEARS:]
    rows = years - table.years[0]
    if years.size < FEWEST_YEARS:
        raise InputError(
            f"a basis needs at least {FEWEST_YEARS} years of data up to {year}, but {name} has {years.size} "
            f"({spans(years)}); choose a later year, exclude fewer, or use a longer table"
        )
    if np.count_nonzero(np.diff(years[-FEWEST_YEARS:]) > 1) > _MOST_BREAKS:
        raise InputError(
            f"a basis needs yearly data, with at most {_MOST_BREAKS} breaks in the last {FEWEST_YEARS} years used, "
            f"but {name} has {spans(years[-FEWEST_YEARS:])}"
        )
    if year - years[-1] > MOST_LAG:
        raise InputError(
            f"year must be at most {MOST_LAG} years after the last one used from {name}, {years[-1]}, not {year}"
        )

    # The unbroken run of ages around the needed ones that have data in most of the recent years. Among the oldest, a
    # run of zeros means that nobody was there, not that nobody died.
    recent = q[rows[-FEWEST_YEARS:]]
    present = np.where(table.ages > NEEDED_AGES[-1], recent > 0, np.isfinite(recent))
    covered = (present.mean(axis=0) >= 0.5) & (table.ages >= YOUNGEST) & (table.ages <= LAST_FITTED_AGE)
    covered &= (recent > 0).any(axis=0) | (table.ages < NEEDED_AGES[0])
    if (lacking := np.setdiff1d(NEEDED_AGES, table.ages[covered])).size:
        raise InputError(f"{name} must cover the ages 65 to 84, but lacks recent deaths at {spans(lacking)}")
    run = np.cumsum(~covered)
    columns = covered & (run == run[table.ages == NEEDED_AGES[0]])
    return Experience(years, table.ages[columns], force_of(q[rows][:, columns]))
