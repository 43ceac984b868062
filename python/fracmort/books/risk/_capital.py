"""A book's longevity risk: its run-off, its value in a year, and the Solvency II shock."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..._checks import Seed, instance, integer, number, seed_number, thread_count
from ..._errors import AccuracyWarning, FracmortWarning, ModelWarning, warn
from ..._progress import progress_bar
from ..reading._bound_book import BoundBook
from ..reading._rows import CheckedRows
from ._book_risk import VIEWS, BookRisk, View
from ._plain_sampling import PlainSampling
from ._position import NET, OWED, Case, Position, ValuesToday
from ._precise_sampling import PreciseSampling
from ._sources import Draws, Sources
from .losses import Outcomes, checked_level

MOST_SCENARIOS = 10_000_000
PLAIN_SCENARIOS = 100_000  # The default of the functions that were released without `precision`.
_USUAL_PRECISION = 0.005  # About the error of the scenarios' own time grids.
_LOOSEST_PRECISION = 0.2  # So that 0.5, meant as a per cent, is refused.
_USUAL_BUDGET = 500_000  # Plain scenarios then give 0.5% on a tail twice as long as the normal's, in about a minute.
_FEWEST_IN_BUDGET = 1024
_MOST_LEVEL_ERROR = 0.3  # A scheme with a dozen deaths to judge by. The parabola is then good to about 1%.
_MOST_MEMBERS = 20_000_000  # Their rows are held in memory.
_LIFE_DEVIATION = 0.4  # Of one pension's cost, over its mean: from 0.25 at 45 to 0.6 at 85.
_NOTICEABLE = 0.05
_DOUBTS_ABOUT_MEMBERS = (
    "rows have a member or an id that is used by more than 2 people or 100 rows. It looks like a placeholder, so their "
    "deaths are simulated independently; name the right column with columns={'member': ...} (--column member=...)",
    "row(s) have the member or the id of another row, and its sex, but differ from it in count or by a year or more in "
    "age, so they are taken for another person; correct them, or give each person a member of their own",
    "bought annuities match no pension that the book owes, so they add to the risk of who dies; give each the member "
    "or the id of the row that it covers, as its member, and the same sex, age and count",
)

_Result = TypeVar("_Result")
_Sampling = PlainSampling | PreciseSampling


class CapitalOptions(NamedTuple):
    """The checked options of `Book.risk`. `confidence` is its `level`. Beside `precision`, `scenarios` is a budget."""

    lives: bool | None
    level_error: float
    confidence: float
    precision: float | None
    scenarios: int
    seed: int
    progress: bool
    threads: int

    @classmethod
    def of(
        cls,
        lives: bool | None,
        level_error: float,
        level: float,
        precision: float | None,
        scenarios: int | None,
        seed: Seed,
        progress: bool,
        threads: int | None,
    ) -> "CapitalOptions":
        if precision is not None:
            precision = number("precision", precision, above=0, most=_LOOSEST_PRECISION, hint="write 0.5% as 0.005")
        elif scenarios is None:
            precision = _USUAL_PRECISION
        name, fewest = ("with a precision, scenarios", _FEWEST_IN_BUDGET) if precision else ("scenarios", 1)
        scenarios = integer(name, _USUAL_BUDGET if scenarios is None else scenarios, least=fewest, most=MOST_SCENARIOS)
        return cls(
            None if lives is None else instance("lives", lives, bool, "True or False"),
            number("level_error", level_error, least=0, most=_MOST_LEVEL_ERROR, hint="write 5% as 0.05"),
            checked_level(level, scenarios),
            precision,
            scenarios,
            seed_number(seed),
            progress,
            thread_count(threads),
        )


class Capital:
    """Measures a book's risk. `gather` must have run to its end before anything else is called."""

    def __init__(self, book: BoundBook, options: CapitalOptions) -> None:
        self._book, self._options = book, options
        self.position = Position(
            book.market, options.threads, lives=bool(options.lives), level_error=options.level_error
        )

    @classmethod
    def of(cls, book: BoundBook, options: CapitalOptions) -> "Capital":
        """Return the capital of a book that has been gathered."""
        capital = cls(book, options)
        deque(capital.gather(lambda _: None), maxlen=0)
        return capital

    def gather(
        self, also: Callable[[CheckedRows], _Result], *, wide: bool = False
    ) -> Iterator[tuple[CheckedRows, ValuesToday, _Result]]:
        """Read the book into the position, and yield each batch with its figures and what `also` makes of it."""
        position, options = self.position, self._options
        limit = _require_few_enough if options.lives else None
        for rows, (own, result) in self._book.valued(
            lambda rows: (position.value(rows), also(rows)), wide=wide, progress=options.progress, limit=limit
        ):
            position.add(rows, own)
            yield rows, own, result
        if position.deaths:
            for count, doubt in zip(position.deaths.close(options.threads), _DOUBTS_ABOUT_MEMBERS, strict=True):
                if count:
                    warn(f"{count:,} {doubt}", FracmortWarning)

    def risk(self) -> BookRisk:
        """Draw the scenarios, and return the figures with and without what the book holds."""
        *others, risk = self.compare([OWED, NET] if self.position.rows(NET) != self.position.rows(OWED) else [OWED])
        return replace(risk, unhedged=others[0] if others else None, reading=self._book.reading())

    def compare(self, cases: Sequence[Case]) -> list[BookRisk]:
        """Return the risk of one or two cases, in the same scenarios."""
        position, options = self.position, self._options
        steps = len(VIEWS) * (1 + bool(position.groups.labels) * len(cases))
        with progress_bar("simulating", steps, show=options.progress) as advance:
            draws = Draws(options.seed, np.arange(options.scenarios), advance)
            views = {view: self._sampling(view, cases, draws) for view in VIEWS}
            risks = [self._case(case, views) for case in cases]
        if options.lives is None:
            _warn_if_concentrated(position.squares, risks[-1].run_off)
        return risks

    def _sampling(self, view: View, cases: Sequence[Case], draws: Draws) -> _Sampling:
        sources, options = Sources(self.position, view, cases), self._options
        if not options.precision:
            return PlainSampling(sources, draws)
        sampling = PreciseSampling(sources, draws, options.confidence, options.precision)
        title = VIEWS[view].replace(" ", "-")
        if point := sampling.imprecise:
            warn(
                f"the {title} value at risk is {point.value:,.6g} +/- {point.error:,.3g}, "
                f"which is short of the precision of {100 * options.precision:g}% within the budget of "
                f"{options.scenarios:,} scenarios; ask for a looser precision= (--precision), or give it with a larger "
                "scenarios= (--scenarios)",
                AccuracyWarning,
            )
        if sampling.has_bare_tail:
            warn(
                f"few of the {options.scenarios:,} scenarios lose more than the {title} value at risk. If the book has "
                "sold an option that is seldom exercised, its expected shortfall may be far above the figure and its "
                "error; give precision= (--precision) with a larger scenarios= (--scenarios)",
                AccuracyWarning,
            )
        return sampling

    def _case(self, case: Case, views: dict[View, _Sampling]) -> BookRisk:
        today, basis = self.position.today(case), self._book.market.basis
        return BookRisk(
            date=basis.date,
            level=self._options.confidence,
            precision=self._options.precision,
            rows=self.position.rows(NET._replace(groups=case.groups))[0],
            skipped_rows=self._book.skipped_rows,
            value=float(today.value[0]),
            best_estimate=float(today.best_estimate[0]),
            longevity_shock=max(float(today.shock[0]), 0.0),
            run_off=views["run_off"].outcomes[case],
            one_year=views["one_year"].outcomes[case],
            unhedged=None,
            correlation=basis.correlation,
            level_error=self._options.level_error,
            groups=self._groups(case, views) if self.position.groups.labels else [],
        )

    def _groups(self, case: Case, views: dict[View, _Sampling]) -> list[dict[str, Any]]:
        position, labels = self.position, self.position.groups.labels
        figures: dict[str, list[Any]] = {
            "rows": position.rows(case, by_group=True),
            "value": position.today(case, by_group=True).value.tolist(),
        }
        for view, sampling in views.items():
            shares = sampling.contributions(case, self._options.confidence)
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
