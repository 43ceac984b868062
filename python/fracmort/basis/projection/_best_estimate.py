"""Best estimates up to age 120, from the built-in projection or from the user's own table."""

import datetime as dt
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._dates import last_whole_year, share_of_year
from ..._errors import InputError
from ..._text import spans
from ...data import LifeTable
from ...data.tables import MAX_AGE, MAX_YEAR
from ...model import FEW_LEFT, force_of, probability_of
from .._diagonals import LAST_AGE, diagonal
from ._lee_carter import Projection, extend

REACH = 10
"""The years by which a basis's date can be moved."""

_CLOSING_AGE, _CLOSING_Q = 110, 0.5  # A table that is meant to close has passed one of these by then.

_Whole = NDArray[np.int64]


def projected(projection: Projection, year: int, age: int, lateness: float = 0.0) -> Array:
    """Return the forces of those aged `age` at the end of `year`, from data that are `lateness` years late."""
    ahead = np.arange(LAST_AGE - age)
    return projection.forces(year + 1 + ahead - lateness, age + ahead)


def built_in_table(
    projection: Projection, lateness: float, sex: str, year: int, date: dt.date, youngest: int
) -> LifeTable:
    """Return the projection after `year`, as a table that closes."""
    return _closed(
        lambda years, ages: projection.forces(years - lateness, ages), sex, date, year + 1, range(youngest, LAST_AGE)
    )


def completed(table: LifeTable, sex: str, date: dt.date, youngest: int) -> LifeTable:
    """Return the user's table likewise. Its last year's rates hold afterwards, and its last age is extended."""
    last = table._last_yearly_age

    def forces(years: _Whole, ages: _Whole) -> Array:
        inside = np.minimum(years, table.years[-1]), np.minimum(ages, last)
        found = force_of(table._look_up(*inside)) * (_half_year_before(table, *inside) if table._lateness else 1)
        found[ages > last] = extend(found[ages > last], last, ages[ages > last])
        return np.asarray(found)

    return _closed(forces, sex, date, int(table.years[0]), range(youngest, min(max(LAST_AGE, last + 1), MAX_AGE)))


def _closed(
    forces: Callable[[_Whole, _Whole], Array], sex: str, date: dt.date, first_year: int, ages: range
) -> LifeTable:
    """It holds what the youngest cohort needs from any date within reach, and a probability of 1 after those ages."""
    now = last_whole_year(date) + 1
    all_years = np.arange(max(min(first_year, now), now - REACH), min(now + REACH + len(ages) + 1, MAX_YEAR) + 1)
    years, attained = np.meshgrid(all_years, ages, indexing="ij")
    needed = years <= now + REACH + 1 + attained - ages[0]
    q = np.full((all_years.size, len(ages) + 1), np.nan)
    q[:, :-1][needed], q[:, -1] = probability_of(forces(years[needed], attained[needed])), 1
    return LifeTable(years=all_years, ages=[*ages, ages.stop], probabilities=q, sex=sex)


def _half_year_before(table: LifeTable, years: _Whole, ages: _Whole) -> Array:
    """Return the factor on the force that gives someone born on 1 January the geometric mean of two years of birth.

    The table's first year of birth has none before it, so the step to the next is carried back.
    """
    with np.errstate(all="ignore"):
        before, now, after = (force_of(table._look_up(years + step, ages)) for step in (-1, 0, 1))
        ratio = np.where(np.isnan(before), now / after, before / now)
    return np.sqrt(np.where(np.isfinite(ratio) & (ratio > 0), ratio, 1))


def cohort_forces(table: LifeTable, date: dt.date, ages: Sequence[int]) -> list[Array]:
    """Return each cohort's forces until a table closes."""
    return [force_of(diagonal(table, date, age)[:-1]) for age in ages]


def checked_forces(
    given: LifeTable, table: LifeTable, name: str, date: dt.date, ages: Sequence[int], notes: list[str]
) -> list[Array]:
    """Return the same from a table that completes a `given` one, and add to the `notes` what is doubtful in it."""
    first = last_whole_year(date) + 1
    paths = cohort_forces(table, date, ages)
    for age, forces in zip(ages, paths, strict=True):
        if (gaps := np.isnan(forces)).any():
            ahead = int(gaps.argmax())
            year = first + ahead
            year += bool(share_of_year(date) and table._look_up(np.array(year), np.array(age + ahead)) >= 0)
            absence = given._absence(min(year, given.years[-1]), min(age + ahead, given._last_yearly_age))
            raise InputError(
                f"{name} must cover those aged {age} in {first} for the rest of their lives, but {absence}; "
                "complete it, or ask for other ages"
            )
        if not forces.any():
            raise InputError(
                f"{name} gives those aged {age} no year with a death probability between 0 and 1; omit that age"
            )
    covered = max(given.years[-1] - first + 1, 0)
    left = np.array([np.exp(-forces[:covered].sum()) * (forces.size > covered) for forces in paths])
    if (outliving := np.array(ages)[left > FEW_LEFT]).size:
        notes.append(
            f"{name} ends in {given.years[-1]}, when over 1% of those aged {spans(outliving)} are still "
            "alive; that year's rates are held, with no more improvement"
        )
    ends = {age + path.size for age, path in zip(ages, paths, strict=True) if probability_of(path[-1]) < _CLOSING_Q}
    if ends and min(ends) < _CLOSING_AGE:
        notes.append(
            f"{name} jumps to a death probability of 1 at age {min(ends)}, so nobody outlives that birthday; "
            f"if that row is an open age group, write its age as {min(ends)}+"
        )
    return paths
