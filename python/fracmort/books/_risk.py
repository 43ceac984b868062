"""A book's longevity risk: its run-off, its value in a year, and the Solvency II shock."""

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._checks import Array, Numbers, Seed, choice, integer, seed_number, thread_count
from .._progress import progress_bar
from ..basis import Basis
from ..pricing._curves import Curve
from ._book import OpenBook
from ._layout import Headings, Reading
from ._market import Market
from ._outcomes import BookRisk, Outcomes, checked_level
from ._problems import Remarks
from ._rows import CheckedRows
from ._valuer import valued

MOST_SCENARIOS = 10_000_000
_REMEDY = 'correct the book, or leave them out with bad_rows="skip" (--bad-rows skip)'


def book_risk(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Curve | None = None,
    level: float = 0.995,
    scenarios: int = 100_000,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: str = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> BookRisk:
    """Simulate the book's cost in run-off and over one year, and apply the Solvency II longevity shock.

    Annuities are liabilities. Every other product, and an annuity with a negative amount, is a hedge that is held.
    One driver moves all cohorts, and each is taken to be large: basis risk and the randomness of individual lives
    are left out, so the risk is understated and hedges look better than they are.

    Args:
        book, basis, curve, inflation, columns, sheet, encoding, day_first, born_from: As for `value_book`.
        level: The probability at which the summary gives value at risk and expected shortfall.
        scenarios: How many to draw, under the physical measure. At least 10 must lie beyond the level.
        seed: A number, or a NumPy `Generator`. With the same number and driver, two books meet the same scenarios.
        bad_rows: "stop" raises `BadRowsError`. "skip" leaves bad rows out, with a warning.
        progress: Show a progress bar, if on a terminal.
        threads: The most to use, by default every CPU. It never changes a result.
    """
    scenarios = integer("scenarios", scenarios, least=1, most=MOST_SCENARIOS)
    level = checked_level(level, scenarios)
    seed = seed_number(seed)
    remedy = _REMEDY if choice("bad_rows", bad_rows, ("stop", "skip")) == "stop" else None
    remarks = Remarks()
    market, reading = Market(basis, curve, inflation), Reading(columns, day_first, born_from)
    position = _Position(market, thread_count(threads))
    opened = OpenBook.of(book, basis, reading, sheet, encoding, has_inflation=inflation is not None)
    market.warn()
    opened.layout.warn()
    for rows, values in opened.valued(position.value, remarks, remedy=remedy, progress=progress):
        position.add(rows, values)
    with progress_bar("simulating", 2, show=progress) as advance:
        run_off = position.simulate(position.physical, math.inf, seed, scenarios)
        advance(1)
        one_year = position.simulate(position.market, 1.0, seed, scenarios)
    remarks.warn()

    def summary(today: _Totals, run_off: Array, one_year: Array, unhedged: BookRisk | None) -> BookRisk:
        return BookRisk(
            date=basis.date,
            level=level,
            rows=position.rows,
            skipped_rows=position.skipped_rows,
            value=float(today.value),
            best_estimate=float(today.best_estimate),
            longevity_shock=max(float(today.shock), 0.0),
            run_off=Outcomes(today=today.best_estimate, losses=run_off),
            one_year=Outcomes(today=today.value, losses=one_year),
            unhedged=unhedged,
        )

    unhedged = summary(position.owed, run_off.owed, one_year.owed, None)
    return summary(position.net, run_off.net, one_year.net, unhedged) if position.is_hedged else unhedged


class _Totals(NamedTuple):
    """The three figures of today, for each row or summed. `shock` is the rise in the best estimate."""

    value: Numbers = 0.0
    best_estimate: Numbers = 0.0
    shock: Numbers = 0.0

    def plus(self, rows: "_Totals", weights: Numbers) -> "_Totals":
        return _Totals(*(total + np.sum(weights * each) for total, each in zip(self, rows, strict=True)))


class _Losses(NamedTuple):
    """In each scenario, the rise in what is owed, and in that less what is held."""

    owed: Array
    net: Array


class _Position:
    """What a book owes and holds, gathered a batch at a time."""

    def __init__(self, market: Market, threads: int) -> None:
        self._threads = threads
        self.physical, self.market = market.valuer(market.physical), market.valuer()
        self._shocked = market.valuer(market.shocked())
        self._ledgers = {valuer: _core.Ledger(valuer) for valuer in (self.physical, self.market)}
        self.owed = self.net = _Totals()
        self.rows = self.skipped_rows = 0
        self.is_hedged = False

    def value(self, rows: CheckedRows) -> _Totals:
        value = valued(self.market, rows, self._threads, remark=True)[0]
        expected = value if self.market is self.physical else valued(self.physical, rows, self._threads)[0]
        return _Totals(value, expected, valued(self._shocked, rows, self._threads)[0] - expected)

    def add(self, rows: CheckedRows, values: _Totals) -> None:
        owed, *_ = [ledger.add(rows.native) for ledger in self._ledgers.values()]
        held = ~owed & ~rows.bad
        # The standard formula shocks only those liabilities that would rise.
        liabilities = values._replace(shock=np.maximum(values.shock, 0))
        self.owed = self.owed.plus(liabilities, owed)
        sign = np.where(rows.holding(["annuity"]), 1, -1)  # A bought annuity's value is negative already.
        self.net = self.net.plus(liabilities, owed).plus(values, sign * held)
        self.is_hedged |= bool(held.any())
        self.rows += int((~rows.bad).sum())
        self.skipped_rows += int(rows.bad.sum())
        rows.remark("a bad row is left out; value the book to see why", rows.bad)

    def simulate(self, valuer: _core.BookValuer, horizon: float, seed: int, scenarios: int) -> _Losses:
        owed, held = self._ledgers[valuer].simulate(horizon, seed, scenarios, self._threads)
        return _Losses(owed, owed - held)
