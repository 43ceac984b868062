"""A cohort's path through a projected table, from any day."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from .._checks import Array
from .._dates import last_whole_year, share_of_year
from ..data import LifeTable
from ..data.tables import MAX_AGE, MAX_YEAR
from ..model import force_of, probability_of

LAST_AGE = 120


def diagonal(table: LifeTable, date: dt.date, age: int) -> Array:
    """Return the death probabilities of those aged `age` at the end of a day, up to the first 1, with NaN for gaps.

    A year of age that straddles two calendar years takes its force from both, in proportion.
    """
    ages = np.arange(age, max(age, table.ages[-1]) + 2)
    years = last_whole_year(date) + 1 + ages - age
    q = table._look_up(years, ages)
    if later := share_of_year(date):
        blend = probability_of(
            (1 - later) * force_of(q) + later * force_of(following := table._look_up(years + 1, ages))
        )
        q = np.where((q == 1) | (following == 1), 1, blend)
    return q[: np.argmax(np.append(q, 1) == 1) + 1]


def table_through(paths: Array, year: int, ages: Sequence[int]) -> LifeTable:
    """Return the table that has these paths, for those of these ages at the end of `year`, and gaps elsewhere."""
    years = np.arange(year + 1, year + 1 + paths.shape[1])
    q = np.full((years.size, max(MAX_AGE, *ages) + years.size + 1), np.nan)
    for age, path in zip(ages, paths, strict=True):
        q[years - year - 1, age + years - year - 1] = path
    kept = years <= MAX_YEAR
    return LifeTable(
        years=years[kept], ages=range(min(ages), MAX_AGE + 1), probabilities=q[kept, min(ages) : MAX_AGE + 1]
    )


def padded(paths: Sequence[Sequence[Array]]) -> Array:
    """Stack paths of death probabilities by sex and age, with ones after each to a common length."""
    length = max(q.size for row in paths for q in row)
    return np.array([[np.append(q, np.ones(length - q.size)) for q in row] for row in paths])
