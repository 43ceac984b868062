"""A book's longevity risk: its run-off, its value in a year, and the Solvency II shock."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Seed, instance, integer, number, seed_number, thread_count
from ..._errors import FracmortWarning, ModelWarning, warn
from ..._progress import progress_bar
from ...basis import Basis
from ...pricing import Curve
from .._market import Market
from ..reading._layout import Groups, Headings, ReadingOptions
from ..reading._problems import RowWarnings, remedy_unless_skipped
from ..reading._source import OpenBook, open_book
from ._book_risk import VIEWS, BookRisk
from ._outcomes import Outcomes, checked_level
from ._position import NET, OWED, Advance, Position

MOST_SCENARIOS = 10_000_000
_MOST_LEVEL_ERROR = 0.3  # A scheme with a dozen deaths to judge by. The parabola is then good to about 1%.
_MOST_MEMBERS = 20_000_000  # Their rows are held in memory.
_LIFE_DEVIATION = 0.4  # Of one pension's cost, over its mean: from 0.25 at 45 to 0.6 at 85.
_NOTICEABLE = 0.05


def book_risk(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Curve | None = None,
    lives: bool | None = None,
    level_error: float = 0.0,
    by: Groups = None,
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
    Cohorts move together as the basis's `correlation` says.

    Args:
        book, basis, curve, inflation, columns, sheet, encoding, day_first, born_from: As for `value_book`.
        lives: Add the randomness of who dies. Rows with the same `member`, or else `id`, and the same sex, age and
            `count`, die together. By default it is left out, with a warning if it would matter.
        level_error: The standard error of the logarithm of the book's own level of mortality, as in 0.05 for about
            5%. It moves annuities, and no index.
        by: Headings of the book, such as "status", to share the value at risk among.
        level: The probability at which the summary gives value at risk and expected shortfall.
        scenarios: How many to draw, under the physical measure. At least 10 must lie beyond the level.
        seed: A number, or a NumPy `Generator`. With the same number and driver, two books meet the same scenarios.
        bad_rows: "stop" raises `BadRowsError`. "skip" leaves bad rows out, with a warning.
        progress: Show a progress bar, if on a terminal.
        threads: The most to use, by default every CPU. It never changes a result.
    """
    study = CapitalOptions.of(lives, level_error, level, scenarios, seed, bad_rows, progress, threads)
    market = Market(basis, curve, inflation)
    opened = open_book(book, market, ReadingOptions(columns, day_first, born_from, by), sheet, encoding)
    return study.risk(study.position(opened, market))


class CapitalOptions(NamedTuple):
    """The checked options of `book_risk`."""

    lives: bool | None
    level_error: float
    level: float
    scenarios: int
    seed: int
    remedy: str | None
    progress: bool
    threads: int

    @classmethod
    def of(
        cls,
        lives: bool | None,
        level_error: float,
        level: float,
        scenarios: int,
        seed: Seed,
        bad_rows: str,
        progress: bool,
        threads: int | None,
    ) -> "CapitalOptions":
        scenarios = integer("scenarios", scenarios, least=1, most=MOST_SCENARIOS)
        return cls(
            None if lives is None else instance("lives", lives, bool, "True or False"),
            number("level_error", level_error, least=0, most=_MOST_LEVEL_ERROR, hint="write 5% as 0.05"),
            checked_level(level, scenarios),
            scenarios,
            seed_number(seed),
            remedy_unless_skipped(bad_rows),
            progress,
            thread_count(threads),
        )

    def position(self, opened: OpenBook, market: Market) -> Position:
        """Read the whole book."""
        position = Position(market, self.threads, lives=bool(self.lives), level_error=self.level_error)
        remarks = RowWarnings()
        limit = _require_few_enough if self.lives else None
        for rows, own in opened.valued(
            position.value, remarks, remedy=self.remedy, progress=self.progress, limit=limit
        ):
            position.add(rows, own)
        remarks.warn()
        if position.deaths and (unnamed := position.deaths.close(self.threads)):
            warn(
                f"{unnamed:,} rows share a member or an id with over two lives or a hundred rows, so each is taken for "
                "a life of its own; name the right column with columns={'member': ...} (--column member=...)",
                FracmortWarning,
            )
        return position

    def risk(self, position: Position) -> BookRisk:
        is_hedged = bool(position.rows[1::2].any())
        steps = len(VIEWS) * (1 + bool(self.lives) + bool(position.groups.labels) * (1 + is_hedged))
        with progress_bar("simulating", steps, show=self.progress) as advance:
            views = {view: position.outcomes(view, self.seed, np.arange(self.scenarios), advance) for view in VIEWS}
            risk = self._case(position, OWED, {view: both[0] for view, both in views.items()}, None, advance)
            if is_hedged:
                risk = self._case(position, NET, {view: both[1] for view, both in views.items()}, risk, advance)
        if self.lives is None:
            _warn_if_concentrated(position.squares, risk.run_off)
        return risk

    def _case(
        self,
        position: Position,
        outputs: list[int],
        views: dict[str, Outcomes],
        unhedged: BookRisk | None,
        advance: Advance,
    ) -> BookRisk:
        today = position.summed(outputs)
        return BookRisk(
            date=position.market.basis.date,
            level=self.level,
            rows=int(position.rows.sum()),
            skipped_rows=position.skipped_rows,
            value=float(today.value[0]),
            best_estimate=float(today.best_estimate[0]),
            longevity_shock=max(float(today.shock[0]), 0.0),
            run_off=views["run_off"],
            one_year=views["one_year"],
            unhedged=unhedged,
            correlation=position.market.basis.correlation,
            level_error=self.level_error,
            groups=self._groups(position, outputs, views, advance) if position.groups.labels else [],
        )

    def _groups(
        self, position: Position, included: list[int], views: dict[str, Outcomes], advance: Advance
    ) -> list[dict[str, Any]]:
        """Only the scenarios near each value at risk are drawn again, with each group apart."""
        labels = position.groups.labels
        outputs = [account // 2 if included[account] >= 0 else -1 for account in range(2 * len(labels))]
        counts = np.where(np.array(included) >= 0, position.rows, 0).reshape(-1, 2).sum(axis=1)
        figures = {"rows": counts.tolist(), "value": position.summed(outputs).value.tolist()}
        for view, outcomes in views.items():
            near = outcomes._near(self.level)
            losses = position.trend(view, outputs, self.seed, near, advance)
            lives = position.lives(view, outputs, self.seed, near, lambda _: None)
            for more in (lives, position.level(outputs, self.seed, near)):
                losses += 0 if more is None else more
            shares = outcomes._contributions(losses, self.level)
            figures |= {view: [each.value for each in shares], f"{view}_error": [each.error for each in shares]}
        groups = [label | {name: each[i] for name, each in figures.items()} for i, label in enumerate(labels)]
        groups.sort(key=lambda group: [(group[key] is None, group[key]) for key in labels[0]])
        return [group for group in groups if group["rows"]]


def _require_few_enough(rows: int) -> None:
    integer("with lives=True, the number of rows", rows, most=_MOST_MEMBERS)


def _warn_if_concentrated(squares: float, run_off: Outcomes) -> None:
    own, rest = _LIFE_DEVIATION * math.sqrt(squares), float(run_off.losses.std())
    if (both := math.hypot(own, rest)) > (1 + _NOTICEABLE) * rest:
        effect = "more than double" if both >= 2 * rest else f"add roughly {both / rest - 1:.0%} to"
        warn(
            f"the book rests on so few lives that the chance of who dies would {effect} its risk in run-off; "
            "add it with lives=True (--lives), or say lives=False (--no-lives) if each row stands for a crowd",
            ModelWarning,
        )
