"""Move a basis's cohorts to another day, with no new estimate."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Array
from .._dates import last_whole_year, share_of_year
from .._errors import FracmortWarning, InputError, warn
from .._text import spans
from ..data import LifeTable
from ._diagonals import padded, table_through
from ._other_tables import main_path
from ._pension import shock_ratio
from ._stress import Stress, stresses_of

_ROUNDING = 1e-12  # Of a probability that was made a force and back.


def moved_fields(basis: Any, date: dt.date) -> dict[str, Any]:
    """Return the fields that change. Each cohort's shocks keep their size relative to its mortality."""
    tables, stresses = _projection(basis)
    stresses = [stress.moved(basis.date, date) for stress in stresses]
    paths = _paths(basis, tables, stresses, date)
    kept = np.array([all(q[0] < 1 and not np.isnan(q).any() for q in each) for each in zip(*paths, strict=True)])
    ages = np.array(basis.ages)
    cause = f"the basis of {basis.date} has no projection"
    begins = (
        max(table.years[0] for by_sex in basis._tables.values() for table in by_sex.values())
        if basis.other_tables
        else 0
    )
    if not kept.any() or last_whole_year(date) + 1 < begins:
        raise InputError(f"{cause} for {date}; make it again with that date")
    if not kept.all():
        lost = spans(np.sort(ages[~kept]))
        warn(f"{cause} for those aged {lost} on {date}, who are left out; make it again to keep them", FracmortWarning)
    q = padded([[path for path, keep in zip(row, kept, strict=True) if keep] for row in paths])
    a = basis.a[:, kept]
    ratio = shock_ratio(basis.best_estimate[:, kept], q, a)
    shocks = {name: getattr(basis, name)[:, kept] * ratio for name in ("sigma", "passing")}
    projected = {"projection": tables, "stress": () if set(stresses) == {Stress()} else stresses}
    return {"date": date, "ages": ages[kept], "best_estimate": q, "a": a, **projected, **shocks}


def _paths(basis: Any, tables: Sequence[LifeTable], stresses: Sequence[Stress], date: dt.date) -> list[list[Array]]:
    return [
        [stress.of(main_path(table, sex, basis.other_tables, date, age)) for age in basis.ages]
        for sex, table, stress in zip(basis.sexes, tables, stresses, strict=True)
    ]


def _projection(basis: Any) -> tuple[Sequence[LifeTable], list[Stress]]:
    """Return each sex's table and its stress. A basis that was made by hand, or changed, has only its own paths."""
    if len(basis.projection) == len(basis.sexes):
        q = padded(_paths(basis, basis.projection, stresses_of(basis), basis.date))
        if q.shape == basis.best_estimate.shape and np.allclose(q, basis.best_estimate, rtol=_ROUNDING, atol=0):
            return tuple(basis.projection), stresses_of(basis)
    if share_of_year(basis.date) or basis.other_tables:
        raise InputError(f"the basis of {basis.date} has no projection that gives its best estimates; make it again")
    tables = [table_through(paths, basis.date.year, basis.ages) for paths in basis.best_estimate]
    return tables, [Stress()] * len(tables)
