"""A basis's several tables: their names, the ages that each covers, and each cohort's path through each.

A table may lack some ages. The core needs a whole path for every cohort, so the gaps are filled in here. A row that
would be paid on a filled age is refused, and the filling then only helps to size the cohort's shocks.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._checks import Array, instance
from .._errors import InputError
from .._text import spans
from .._vocabulary import GAPS
from ..data import LifeTable
from ..data.tables import as_sex
from ..model import force_of, probability_of
from ..tabular import key_of
from ._diagonals import LAST_AGE, diagonal, padded
from ._pension import value_lost
from ._stress import stresses_of

OtherTables: TypeAlias = dict[str, dict[str, LifeTable]]

MAIN = "main"
"""The name by which a row may ask for the basis's own table."""
MOST_TABLES = 30  # A scheme has a handful. Fits are kept for pairs of tables, so memory grows with the square.
_AGEING = 0.09  # The yearly growth of an adult's force of mortality, in most tables.
_HIGHEST_FORCE = 1.0  # About the most that tables give to the oldest ages.


class TablePaths(NamedTuple):
    """Arrays by table, sex and age. The main table is the first."""

    q: Array
    """The death probabilities, by year ahead as well, with every gap filled."""
    scales: Array
    """Each path's shocks over those of the main table."""
    first_ages: Array
    """The first age that the table has for the cohort, or infinity if it has none."""
    end_ages: Array
    """The age at which those end, or infinity if the table closes."""


def checked_names(tables: object) -> Mapping[str, Any]:
    """Return tables by name, if a book's cells can tell the names apart."""
    named: Mapping[str, Any] = instance(
        "other_tables",
        tables,
        Mapping,  # type: ignore[type-abstract]
        'tables by name and then by sex, such as {"employee": {"male": table}}',
    )
    if len(named) > MOST_TABLES:
        raise InputError(f"other_tables may have at most {MOST_TABLES} names, not {len(named)}")
    taken = {MAIN: "the basis's own table", "": "an empty cell", "0": "an empty cell"}
    for name in named:
        key = "" if instance("a table's name", name, str, "text").strip().lower() in GAPS else key_of(name)
        if key in taken:
            raise InputError(f"a book could not tell the table {name!r:.40} from {taken[key]}; give it another name")
        taken[key] = f"the table {name!r:.40}"
    return named


def checked_tables(tables: object, sexes: Sequence[str]) -> OtherTables:
    """Return a copy of a basis's other tables."""
    checked = {}
    for name, by_sex in checked_names(tables).items():
        place = f"other_tables[{name!r:.40}]"
        own = instance(place, by_sex, dict, "life tables by sex").items()
        checked[name] = {as_sex(sex): instance(place, table, LifeTable, "life tables by sex") for sex, table in own}
        if strangers := checked[name].keys() - set(sexes):
            raise InputError(f"{place} has a {min(strangers)} table, but the basis has only {' and '.join(sexes)}")
    return checked


def _known_years(q: Array) -> tuple[int, int]:
    """Return the start and the end of a path's first run of known years. A table that closes at once has none."""
    is_known = ~np.isnan(q)
    first = int(is_known.argmax())
    return (first, first + int(np.append(is_known[first:], False).argmin())) if q[first] < 1 else (0, 0)


def _filled(q: Array, age: int) -> Array | None:
    """Return a path that closes, in which mortality follows Gompertz's law before and after the known years."""
    first, end = _known_years(q)
    if first == end:
        return None
    earlier = probability_of(force_of(q[first]) * np.exp(_AGEING * np.arange(-first, 0)))
    if q[end - 1] == 1:
        return np.append(earlier, q[first:end])
    later = force_of(q[end - 1]) * np.exp(_AGEING * np.arange(1, LAST_AGE - age - end + 1))
    return np.concatenate([earlier, q[first:end], probability_of(np.minimum(later, _HIGHEST_FORCE)), [1]])


def main_path(main: LifeTable, sex: str, others: OtherTables, date: dt.date, age: int) -> Array:
    """Return a cohort's path through the main table. Only a basis with other tables has its gaps filled.

    If the main table has nothing for the cohort, the first that has stands in. Failing those, the path has gaps.
    """
    own = diagonal(main, date, age)
    if not others:
        return own
    stand_ins = (diagonal(each[sex], date, age) for each in others.values() if sex in each)
    paths = (_filled(q, age) for q in chain([own], stand_ins))
    return next((q for q in paths if q is not None), own)


def table_paths(basis: Any) -> TablePaths:
    """Follow every cohort of a basis through each of its tables."""
    tables = basis._tables.values()
    shape = (len(tables), len(basis.sexes), len(basis.ages))
    paths = TablePaths(basis.best_estimate[None], np.ones(shape), np.zeros(shape), np.full(shape, np.inf))
    if not basis.other_tables:
        return paths
    rows: list[list[Array]] = []
    for number, by_sex in enumerate(tables):
        for place, (sex, stress) in enumerate(zip(basis.sexes, stresses_of(basis), strict=True)):
            rows.append(row := list(basis.best_estimate[place]))
            for cohort, age in enumerate(basis.ages) if number or by_sex else ():
                at, main = (number, place, cohort), row[cohort]
                known = diagonal(by_sex[sex], basis.date, age) if sex in by_sex else np.ones(1)
                first, end = _known_years(known)
                paths.first_ages[at] = np.inf if first == end else age + first if first else 0
                paths.end_ages[at] = np.inf if known[end - 1] == 1 else age + end
                if number and (filled := _filled(known, age)) is not None:
                    row[cohort] = stress.of(filled)
                    paths.scales[at] = _relative_level(row[cohort], main, slice(first, end))
    return paths._replace(q=padded(rows).reshape(*shape, -1))


def _relative_level(own: Array, main: Array, years: slice) -> float:
    """Return one path's force over another's in some years, each year weighted by what its deaths cost a pension."""
    count = min(int(np.argmax(own == 1)), int(np.argmax(main == 1)))
    forces, lost = force_of(own[:count]), value_lost(force_of(own[:count]))[years]
    usual = lost @ force_of(main[:count])[years]
    return float(lost @ forces[years] / usual) if usual > 0 else 1.0


def ages_of(table: LifeTable | None) -> str:
    """List the ages at which a table has rates."""
    return "none" if table is None else spans(table.ages[(table.probabilities < 1).any(axis=0)])
