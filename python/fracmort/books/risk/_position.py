"""What a book owes and holds, gathered a batch at a time.

Each group of rows has an account for what it owes, and one for what it holds. Every figure here is a cost, so a hedge's
value counts against it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._checks import Array
from .._market import Market
from ..reading._rows import CheckedRows
from ..valuation._groups import GroupNumbers
from ._risk_margin import falls

Held = _core.Held
MOST_RISK_GROUPS = 100  # Each takes up to 20 MB.
_SIDES = (MOST_RISK_GROUPS, 2)  # The shape of the accounts: what each group owes, and then what it holds.
_LEAST_WEIGHT = 1e-30  # So that a book of hedges alone has mean ages too.
_LEVEL_POINT = 2.576  # The normal 99.5% point. The cost of the level is a parabola that is exact on both sides there.


class ValuesToday(NamedTuple):
    """Figures for each row, or each account. The last three are rises in the best estimate."""

    value: Array
    best_estimate: Array
    shock: Array
    level_lower: Array
    level_higher: Array


class Case(NamedTuple):
    """The accounts that count: whether what is held does, and how many of the groups, if not all."""

    held: Held
    groups: int | None = None

    @property
    def sides(self) -> range:
        return range(1 if self.held == Held.left_out else 2)


OWED, NET = Case(Held.left_out), Case(Held.netted)


class Position:
    """A book's accounts: today's figures, and the core's weights and members. `add` fills it.

    Where a method takes `by_group`, that gives each group a row of results.
    """

    def __init__(self, market: Market, threads: int, *, lives: bool = False, level_error: float = 0.0) -> None:
        self.market, self.threads, self.level_error = market, threads, level_error
        fits = market._fits
        self._physical = fits.valuer(fits.physical)
        self._priced = self._physical if fits.priced is fits.physical else fits.valuer()
        self._shocked = fits.valuer(fits.shocked)
        steps = (-_LEVEL_POINT, _LEVEL_POINT) if level_error else ()
        self._levels = [fits.valuer(fits.at_level(math.exp(step * level_error))) for step in steps]
        self._weights = {valuer: _core.TrendWeights(valuer) for valuer in {self._physical, self._priced}}
        self.deaths = _core.Deaths(self._physical) if lives else None
        self.groups = GroupNumbers(MOST_RISK_GROUPS, "risk")
        self.group_count = 1
        self._today = np.zeros((len(ValuesToday._fields), *_SIDES))
        self._rows = np.zeros(_SIDES, int)
        self.squares = 0.0
        """The sum of the squares of the owed lives' best estimates."""
        self.has_bought_annuities = False
        self._by_sex = np.zeros((2, len(market.basis.sexes)))  # Weights, and those times the ages.

    def value(self, rows: CheckedRows) -> ValuesToday:
        """Return the rows' own figures, for `add`."""
        value = rows.values(self._priced, self.threads, warn=True)[0]
        expected = value if self._priced is self._physical else rows.values(self._physical, self.threads)[0]
        shock, *levels = (rows.values(each, self.threads)[0] - expected for each in (self._shocked, *self._levels))
        lower, higher = (each * rows.holding(_core.BENEFITS) for each in levels or [0 * value] * 2)
        return ValuesToday(value, expected, shock, lower, higher)

    def add(self, rows: CheckedRows, own: ValuesToday, groups: NDArray[np.uint32] | None = None) -> None:
        """Take the good rows, in their own groups unless others are given."""
        groups, book, good = self.groups.of(rows) if groups is None else groups, rows.native, ~rows.bad
        self.group_count = max(self.group_count, int(groups.max()) + 1)
        owed, *_ = [weights.add(book, groups) for weights in self._weights.values()]
        accounts, benefits = np.ravel_multi_index((groups, ~owed), _SIDES), rows.holding(_core.BENEFITS)
        own = own._replace(shock=np.where(benefits & falls(own.best_estimate, own.shock), 0, own.shock))
        sign = good * np.where(benefits, 1, -1)  # A bought annuity's value is negative already.
        self._today += [np.bincount(accounts, sign * each, self._rows.size).reshape(_SIDES) for each in own]
        self._rows += np.bincount(accounts[good], minlength=self._rows.size).reshape(_SIDES)
        has_life = rows.has_life
        sexes, ages, counts = (book.column(name)[has_life] for name in ("sex", "age", "count"))
        owing = (owed * own.best_estimate)[has_life]
        self.squares += float(np.sum(owing**2 / np.ceil(counts).clip(1)))
        self.has_bought_annuities |= bool((benefits & ~owed).any())
        weights = owing + _LEAST_WEIGHT
        self._by_sex += [
            np.bincount(sexes.astype(int), each, self._by_sex.shape[1]) for each in (weights, weights * ages)
        ]
        if self.deaths:
            self.deaths.add(book, *rows.parsed.names, groups, self.threads)

    @property
    def ages(self) -> dict[str, float]:
        """The mean age of each sex that the book has, weighted by what is owed."""
        return {
            sex: aged / weight
            for sex, weight, aged in zip(self.market.basis.sexes, *self._by_sex, strict=True)
            if weight
        }

    def _summed(self, accounts: NDArray[Any], case: Case, by_group: bool) -> NDArray[Any]:
        sums = accounts[..., : case.groups or self.group_count, case.sides].sum(axis=-1)
        return np.asarray(sums if by_group else sums.sum(axis=-1, keepdims=True))

    def rows(self, case: Case = NET, *, by_group: bool = False) -> list[int]:
        """Return the numbers of good rows."""
        return list(map(int, self._summed(self._rows, case, by_group)))

    def today(self, case: Case = NET, *, by_group: bool = False) -> ValuesToday:
        """Return today's figures."""
        return ValuesToday(*self._summed(self._today, case, by_group))

    def trend(self, view: str, held: Held, *, by_group: bool = False) -> _core.TrendLosses:
        """Return what draws the losses from the course of mortality."""
        valuer, horizon = (self._priced, 1.0) if view == "one_year" else (self._physical, math.inf)
        return _core.TrendLosses(self._weights[valuer], horizon, held, by_group * self.group_count, self.threads)

    def level(self, case: Case, normals: Array, *, by_group: bool = False) -> Array:
        """Return the losses from the error in the book's own level of mortality, at points of the normal law."""
        *_, lower, higher = (each[:, None] for each in self.today(case, by_group=by_group))
        x = normals / _LEVEL_POINT
        return np.asarray(x * (higher - lower + x * (higher + lower)) / 2)
