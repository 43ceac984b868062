"""What a book owes and holds, gathered a batch at a time, and its losses in any scenarios.

Each group of rows has two accounts, as in the core: one for what is owed, and then one for what is held. Every figure
here is a cost, so a hedge's value counts against it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._checks import Array
from .._market import Market
from ..reading._rows import CheckedRows
from ..valuation._valuer import valued
from ._groups import MOST_RISK_GROUPS, GroupNumbers, member_keys
from ._outcomes import Outcomes

ScenarioNumbers = NDArray[np.intp]
Advance = Callable[[float], None]
"""Told of each share of a step that is done."""

ACCOUNTS = 2 * MOST_RISK_GROUPS
_LEAST_WEIGHT = 1e-30  # So that a book of hedges alone has mean ages too.
_CHUNK = 32_768  # Scenarios between two reports of progress.
_LEVEL_POINT = 2.576  # The normal 99.5% point. The cost of the level is a parabola that is exact on both sides there.


class ValuesToday(NamedTuple):
    """Figures for each row, or each account. The last three are rises in the best estimate."""

    value: Array
    best_estimate: Array
    shock: Array
    level_lower: Array
    level_higher: Array


class Position:
    """A book's accounts: today's figures, and the core's exposures and members. `add` fills it."""

    def __init__(self, market: Market, threads: int, *, lives: bool = False, level_error: float = 0.0) -> None:
        self.market, self._threads, self.level_error = market, threads, level_error
        self._physical, self._priced = market.valuer(market.physical), market.valuer()
        self._shocked = market.valuer(market.shocked)
        steps = (-_LEVEL_POINT, _LEVEL_POINT) if level_error else ()
        self._levels = [market.valuer(market.at_level(math.exp(step * level_error))) for step in steps]
        self._exposures = {valuer: _core.TrendWeights(valuer) for valuer in (self._physical, self._priced)}
        self.deaths = _core.Deaths(self._physical) if lives else None
        self.groups = GroupNumbers()
        self.today = ValuesToday(*np.zeros((len(ValuesToday._fields), ACCOUNTS)))
        self.rows = np.zeros(ACCOUNTS, int)
        self.skipped_rows = 0
        self.squares = 0.0
        """The sum of the squares of the owed lives' best estimates."""
        self.has_bought_annuities = False
        self._by_sex = np.zeros((2, len(market.basis.sexes)))  # Weights, and those times the ages.

    def value(self, rows: CheckedRows) -> ValuesToday:
        """Return the rows' own figures, for `add`."""
        value = valued(self._priced, rows, self._threads, remark=True)[0]
        expected = value if self._priced is self._physical else valued(self._physical, rows, self._threads)[0]
        shock, *levels = (valued(each, rows, self._threads)[0] - expected for each in (self._shocked, *self._levels))
        lower, higher = (each * rows.holding(["annuity"]) for each in levels or [0 * value] * 2)
        return ValuesToday(value, expected, shock, lower, higher)

    def add(self, rows: CheckedRows, own: ValuesToday, groups: NDArray[np.uint32] | None = None) -> None:
        """Take the good rows, in their own groups unless others are given."""
        groups, book, good = self.groups.of(rows) if groups is None else groups, rows.native, ~rows.bad
        owed, *_ = [exposures.add(book, groups) for exposures in self._exposures.values()]
        accounts, annuities = 2 * groups + ~owed, rows.holding(["annuity"])
        # The standard formula shocks only those liabilities that would rise.
        own = own._replace(shock=np.where(owed, np.maximum(own.shock, 0), own.shock))
        sign = good * np.where(annuities, 1, -1)  # A bought annuity's value is negative already.
        for total, each in zip(self.today, own, strict=True):
            total += np.bincount(accounts, sign * each, ACCOUNTS)
        self.rows += np.bincount(accounts[good], minlength=ACCOUNTS)
        self.skipped_rows += rows.skip_bad()
        self.squares += float(
            np.sum((owed * own.best_estimate) ** 2 / np.ceil(rows.columns["count"]).clip(1), where=good)
        )
        self.has_bought_annuities |= bool((annuities & good & ~owed).any())
        sexes, ages = (np.broadcast_to(rows.columns[name], good.shape)[good] for name in ("sex", "age"))
        weights = (owed * own.best_estimate)[good] + _LEAST_WEIGHT
        self._by_sex += [
            np.bincount(sexes.astype(int), each, self._by_sex.shape[1]) for each in (weights, weights * ages)
        ]
        if self.deaths:
            self.deaths.add(book, member_keys(rows), groups, self._threads)

    @property
    def ages(self) -> dict[str, float]:
        """The mean age of each sex that the book has, weighted by what is owed."""
        return {
            sex: aged / weight
            for sex, weight, aged in zip(self.market.basis.sexes, *self._by_sex, strict=True)
            if weight
        }

    def trend(
        self, view: str, outputs: Sequence[int], seed: int, scenarios: ScenarioNumbers, advance: Advance
    ) -> Array:
        """Return the losses from the course of mortality, by the output that each account has. -1 leaves one out."""
        valuer, horizon = (self._priced, 1.0) if view == "one_year" else (self._physical, math.inf)
        losses = _core.TrendLosses(self._exposures[valuer], horizon, list(outputs), self._threads)
        return np.hstack([losses.draw(seed, some, self._threads) for some in _chunks(scenarios, advance)])

    def lives(
        self, view: str, outputs: Sequence[int], seed: int, scenarios: ScenarioNumbers, advance: Advance
    ) -> Array | None:
        """Return the same from who dies, if that was asked for."""
        if not (deaths := self.deaths):
            return None
        chunks = _chunks(scenarios, advance)
        return np.hstack([deaths.draw(view == "one_year", list(outputs), seed, some, self._threads) for some in chunks])

    def level(self, outputs: Sequence[int], seed: int, scenarios: ScenarioNumbers) -> Array | None:
        """Return the same from the error in the level, if it has one."""
        if not self.level_error:
            return None
        *_, lower, higher = (each[:, None] for each in self.summed(outputs))
        x = _core.level_normals(seed, scenarios) / _LEVEL_POINT
        return np.asarray(x * (higher - lower + x * (higher + lower)) / 2)

    def summed(self, outputs: Sequence[int]) -> ValuesToday:
        """Return today's figures by output."""
        places = np.array(outputs)
        return ValuesToday(*np.array(self.today)[:, : places.size] @ (places[:, None] == np.arange(places.max() + 1)))

    def outcomes(self, view: str, seed: int, scenarios: ScenarioNumbers, advance: Advance) -> tuple[Outcomes, Outcomes]:
        """Return those of what is owed, and of that less what is held. Trend and lives are a step each."""
        owed, held = self.trend(view, BY_SIDE, seed, scenarios, advance)
        steps = 2 if self.has_bought_annuities else 1
        lives = [
            self.lives(view, outputs, seed, scenarios, lambda share: advance(share / steps))
            for outputs in (OWED, NET)[:steps]
        ]

        def case(outputs: Sequence[int], trend: Array, lives: Array | None) -> Outcomes:
            today, level = self.summed(outputs), self.level(outputs, seed, scenarios)
            parts = {"from_level": level, "from_lives": lives}
            given = {name: part[0] for name, part in parts.items() if part is not None}
            now = today.value if view == "one_year" else today.best_estimate
            return Outcomes(today=float(now[0]), losses=sum(given.values(), trend), **given)

        return case(OWED, owed, lives[0]), case(NET, owed + held, lives[-1])


BY_SIDE, OWED, NET = ([0, held] * MOST_RISK_GROUPS for held in (1, -1, 0))
"""Outputs: each side apart, what is owed alone, and both together."""


def _chunks(scenarios: ScenarioNumbers, advance: Advance) -> Iterator[ScenarioNumbers]:
    for first in range(0, scenarios.size, _CHUNK):
        yield (some := scenarios[first : first + _CHUNK])
        advance(some.size / scenarios.size)
