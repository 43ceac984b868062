"""Yearly death probabilities by calendar year and age, and one cohort's path through them."""

from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._checks import Array, Numbers, Several, as_array, common_shape, instance, integer, numbers, vector
from ..._errors import InputError
from ..._text import spans
from ..._values import Value
from ...model import FEW_LEFT
from ...tabular.formats import Source
from ._sexes import as_sex
from ._summary import description, origin, summary

MAX_AGE = 150
MAX_YEAR = 3000
_NEARLY_ALL = 0.9  # No year's death probability is this high, but a 1 that was capped or scaled may be.

# Notes that describe `by_birth` and `open_age`. Old pickles have only these words, so they must not change.
BY_BIRTH = "years of birth, moved to calendar years (year of birth + age)"
OPEN_GROUP = "the open age group {}+ stands for its first age"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Cohort(Value):
    """The yearly death probabilities of people born in one year.

    `q[k]` is the probability of dying at age `age + k`, in calendar year `born + age + k`. The year of birth and
    the sex may be unknown (`None`).
    """

    q: Array
    age: int
    born: int | None = None
    sex: str | None = None

    def __post_init__(self) -> None:
        self._set(
            q=vector("q", self.q, least=0, most=1, hint="give yearly death probabilities as decimals"),
            age=integer("age", self.age, least=0, most=MAX_AGE),
            born=None if self.born is None else integer("born", self.born, least=0, most=MAX_YEAR),
            sex=None if self.sex is None else as_sex(self.sex),
        )

    @property
    def survival(self) -> Array:
        """The probabilities of surviving 1, 2, ... years from the starting age."""
        return np.cumprod(1 - self.q, dtype=np.float64)

    def where(self, index: int) -> str:
        """Name the age and calendar year of `q[index]`, as in "age 67 in 2002"."""
        age = self.age + range(self.q.size)[index]
        return f"age {age}" if self.born is None else f"age {age} in {self.born + age}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True, init=False)
class LifeTable(Value):
    """One sex's yearly death probabilities, by calendar year and single year of age.

    `probabilities[i, j]` is the probability that someone aged exactly `ages[j]` in `years[i]` dies within a year,
    or NaN where there are no data. Years and ages run in steps of one: any that the arguments skip become gaps.
    `sex` is "male", "female", "total" (both together) or `None` (not stated). `sources` lists the files that were
    read, and `notes` says how they were understood. Printing a table shows all this, and its gaps.

    Two more fields bear on values, and `read_life_table` sets both. `by_birth` says that the rates were by year of
    birth, and now stand under year of birth + age: a basis then allows for their being half a year late. `open_age`
    says that the last age is an open group, as 110 for "110+": a probability near 1 there is then not one year's.
    """

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    probabilities: Array
    sex: str | None = None
    sources: tuple[Source, ...] = ()
    notes: tuple[str, ...] = ()
    by_birth: bool = False
    open_age: int | None = None

    def __init__(
        self,
        *,
        years: ArrayLike,
        ages: ArrayLike,
        probabilities: ArrayLike,
        sex: str | None = None,
        sources: tuple[Source, ...] = (),
        notes: tuple[str, ...] = (),
        by_birth: bool = False,
        open_age: int | None = None,
    ) -> None:
        rows = whole_years("years", vector("years", years, increasing=True, least=0, most=MAX_YEAR))
        columns = whole_years("ages", vector("ages", ages, increasing=True, least=0, most=MAX_AGE))
        given = as_array("probabilities", probabilities)
        if given.shape != (rows.size, columns.size):
            raise InputError(
                f"probabilities must have a row per year and a column per age, shape {(rows.size, columns.size)}, "
                f"not {given.shape}"
            )
        if (wrong := np.argwhere((given < 0) | (given > 1))).size:
            i, j = wrong[0]
            raise InputError(
                f"probabilities must lie from 0 to 1, or be NaN for a gap, not {given[i, j]:g} "
                f"at age {columns[j]} in {rows[i]}"
            )
        if np.isnan(given).all():
            raise InputError("probabilities must hold at least one number, but all are NaN")
        all_years, all_ages = np.arange(rows[0], rows[-1] + 1), np.arange(columns[0], columns[-1] + 1)
        grid = np.full((all_years.size, all_ages.size), np.nan)
        grid[np.ix_(rows - rows[0], columns - columns[0])] = given
        for array in (all_years, all_ages, grid):
            array.flags.writeable = False
        self._set(years=all_years, ages=all_ages, probabilities=grid, **description(sex, sources, notes))
        self._set(by_birth=instance("by_birth", by_birth, bool, "True or False"), open_age=as_open_age(open_age))

    @classmethod
    def _upgraded(cls, arguments: dict[str, Any]) -> dict[str, Any]:
        return {"by_birth": BY_BIRTH in arguments["notes"]} | with_open_age(arguments)

    @overload
    def q(self, *, year: float | np.integer[Any], age: float | np.integer[Any]) -> float: ...
    @overload
    def q(self, *, year: Several, age: ArrayLike) -> Array: ...
    @overload
    def q(self, *, year: ArrayLike, age: Several) -> Array: ...
    @overload
    def q(self, *, year: ArrayLike, age: ArrayLike) -> Numbers: ...
    def q(self, *, year: ArrayLike, age: ArrayLike) -> Numbers:
        """Return the probability of dying within a year at `age` in `year`. Arrays broadcast; a gap is an error."""
        common_shape(year=(year := whole_years("year", year)), age=(age := whole_years("age", age)))
        years, ages = np.broadcast_arrays(year, age)
        found = self._look_up(years, ages)
        if (gaps := np.isnan(found)).any():
            raise InputError(self._absence(years[gaps][0], ages[gaps][0]))
        return found if found.ndim else float(found)

    def cohort(self, *, born: int, age: int, years: int | None = None) -> Cohort:
        """Follow those born in `born` from `age` for `years` years, by default until their data end.

        Age x is read from calendar year `born + x`. A gap on the way is an error that says what is available.
        The default stops before an open group such as "100+" with q = 1, unless under 1% of the cohort reach it.
        """
        born = integer("born", born, least=0, most=MAX_YEAR)
        age = integer("age", age, least=0, most=MAX_AGE)
        every_age = np.arange(2 * MAX_AGE + 1)
        path = self._look_up(born + every_age, every_age)
        known = every_age[~np.isnan(path)]
        if years is None:
            years = max(1, int(known.max(initial=0)) - age + 1)
            last = age + years - 1
            if years > 1 and last > self._last_yearly_age and np.prod(1 - path[age:last]) > FEW_LEFT:
                years -= 1
        window = path[age : age + integer("years", years, least=1, most=MAX_AGE + 1)]
        if (gaps := np.isnan(window)).any():
            usable = int(gaps.argmax())
            available = f"data at ages {spans(known)} (years {spans(born + known)})" if known.size else "no data"
            remedy = f"use at most {usable} years from age {age}" if usable else "choose another age or year of birth"
            raise InputError(
                f"{self._absence(born + age + usable, age + usable)}; those born in {born} have {available}: {remedy}"
            )
        return Cohort(q=window, age=age, born=born, sex=self.sex)

    def __repr__(self) -> str:
        return f"<LifeTable: {self.sex or 'sex not stated'}, {self._extent()}{origin(self.sources)}>"

    def __str__(self) -> str:
        rows = [("years", spans(self.years)), ("ages", spans(self.ages))]
        rows += [("gaps", self._describe(np.isnan(self.probabilities)))]
        rows += [("zeros", self._describe(self.probabilities == 0))]
        return summary("Life table", self.sources, self.notes, self.sex, rows)

    @property
    def _lateness(self) -> float:
        """Those born in a year reach each age half-way through a calendar year, so their rates are half a year late."""
        return 0.5 if self.by_birth else 0.0

    @property
    def _last_yearly_age(self) -> int:
        """All of an open group such as "100+" die in the end, so its probability of 1 is not that of one year."""
        last, q = int(self.ages[-1]), self.probabilities[:, -1]
        return last - int(self.open_age == last and not (q < _NEARLY_ALL).any())

    def _look_up(self, years: NDArray[np.int64], ages: NDArray[np.int64]) -> Array:
        i, j = years - self.years[0], ages - self.ages[0]
        inside = (i >= 0) & (i < self.years.size) & (j >= 0) & (j < self.ages.size)
        return np.where(inside, self.probabilities[i * inside, j * inside], np.nan)

    def _extent(self) -> str:
        return f"years {spans(self.years)}, ages {spans(self.ages)}"

    def _absence(self, year: int, age: int) -> str:
        name = self.sources[0].name if self.sources else "the life table"
        if year in self.years and age in self.ages:
            known = self.years[~np.isnan(self.probabilities[:, age - self.ages[0]])]
            return f"{name} has a gap at age {age} in {year} (years with that age: {spans(known)})"
        return f"{name} has nothing for age {age} in {year} (it covers {self._extent()})"

    def _describe(self, cells: NDArray[np.bool_]) -> str:
        whole = np.asarray(cells.all(axis=1))
        parts = [f"all of {spans(self.years[whole])}"] if whole.any() else []
        if (rest := cells & ~whole[:, None]).any():
            ages, years = spans(self.ages[rest.any(axis=0)]), spans(self.years[rest.any(axis=1)])
            parts.append(f"{rest.sum():,} of {rest.size:,} cells, among ages {ages} and years {years}")
        return "; ".join(parts) or "none"


def as_open_age(value: object) -> int | None:
    """Return a checked `open_age`. It need not be among a table's ages, which may have been cut short."""
    return None if value is None else integer("open_age", value, least=0, most=MAX_AGE)


def with_open_age(arguments: dict[str, Any]) -> dict[str, Any]:
    """Add `open_age` to the arguments of a table pickled by 0.2.0 or earlier, which recorded it only in a note."""
    last = int(arguments["ages"][-1])
    return {"open_age": last if OPEN_GROUP.format(last) in arguments["notes"] else None} | arguments


def probability_from_rate(rate: Array) -> Array:
    """Convert central death rates by q = m/(1 + m/2), which spreads deaths evenly over the year. Past m = 2, q is 1."""
    return np.minimum(rate / (1 + rate / 2), 1)


def whole_years(name: str, value: object) -> NDArray[Any]:
    """Return ages or years as whole numbers."""
    given = np.asarray(numbers(name, value, above=-1e9, below=1e9))
    if (fractional := given % 1 != 0).any():
        raise InputError(f"{name} must be in whole years, not {given[fractional][0]:g}")
    return given.astype(np.int64)
