"""A backtest's forecasts and outcomes, as a table and a plot."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._checks import Array, instance
from .._errors import InputError
from .._plotting import new_figure
from .._text import spans, text_table
from .._values import Value
from ..basis import Basis
from ._plot import draw_coverage, draw_methods, draw_revisions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HORIZONS = (1, 2, 5, 10, 20)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Backtest(Value):
    """Forecasts of survival beside what happened. Print it for a table.

    Attributes:
        age, level: The starting age, and the probability that an interval should hold the outcome.
        cases: The population and last year of data of each case.
        observed: Survival, by case and year ahead.
        expected, low, high: The forecast and its interval, by method (in the order of `methods`), case and year
            ahead. They are NaN where the paper's calibration could not be made, as when the cohort's past has a zero.
        yearly_cases: The population and last year of data of each of the basis's own tests.
        ranks: By such case and each of `horizons`, the basis's probability of survival at most as high as the
            observed. It is NaN where the outcome is unknown, or has an excluded year or an epidemic in it.
        revisions, deviations, capital: By such case, the next year's loss on a yearly pension at 2%, from the deaths
            seen and the basis made anew; and the basis's standard deviation and 99.5% point of that loss, from 20,000
            paths. All are shares of the pension's value.
    """

    methods: ClassVar[tuple[str, ...]] = ("basis", "basis at H = 1/2", "Lee-Carter", "paper's calibration")
    horizons: ClassVar[tuple[int, ...]] = HORIZONS

    age: int
    level: float
    cases: tuple[tuple[str, int], ...]
    observed: Array
    expected: Array
    low: Array
    high: Array
    yearly_cases: tuple[tuple[str, int], ...] = ()
    ranks: Array = field(default_factory=lambda: np.empty((0, len(HORIZONS))))
    revisions: Array = field(default_factory=lambda: np.empty(0))
    deviations: Array = field(default_factory=lambda: np.empty(0))
    capital: Array = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        for name in ("observed", "expected", "low", "high", "ranks", "revisions", "deviations", "capital"):
            array = np.array(getattr(self, name), dtype=np.float64)
            array.flags.writeable = False
            self._set(**{name: array})

    @property
    def coverage(self) -> dict[int, dict[str, float]]:
        """The basis's intervals by horizon, for those with any outcome.

        "cases" counts them, "held" is the share inside, and "above" the share in which more survived than the interval
        allowed.
        """
        known = {horizon: ranks[np.isfinite(ranks)] for horizon, ranks in zip(HORIZONS, self.ranks.T, strict=True)}
        return {
            horizon: {
                "cases": ranks.size,
                "held": float(np.mean(abs(ranks - 0.5) <= self.level / 2)),
                "above": float(np.mean(ranks - 0.5 > self.level / 2)),
            }
            for horizon, ranks in known.items()
            if ranks.size
        }

    @property
    def one_year(self) -> dict[str, float]:
        """The test of one-year risk. It is empty if there is no case.

        "cases" counts them, "ratio" is the root mean square of the revisions over the basis's deviations, which should
        be near 1, and "breaches" counts the revisions above its 99.5% point.
        """
        if not self.yearly_cases:
            return {}
        return {
            "cases": self.revisions.size,
            "ratio": float(np.sqrt(np.mean(self._in_deviations(self.revisions) ** 2))),
            "breaches": int(np.sum(self.revisions > self.capital)),
        }

    def attached_to(self, basis: Basis) -> Basis:
        """Return a basis from the same tables with `coverage` and `one_year` in its provenance, for its reports."""
        instance("basis", basis, Basis, "a basis, from fm.estimate_basis")
        if not self.yearly_cases:
            raise InputError("the backtest made no basis whose next year is known; give tables with more years")
        if not np.isfinite(self.one_year["ratio"]):
            raise InputError("the backtest made a basis with no risk, so it has no ratio to store; raise risk_scale")
        names, years = zip(*self.yearly_cases, strict=True)
        record = {
            "age": self.age,
            "level": self.level,
            "populations": list(dict.fromkeys(names)),
            "years": spans(np.unique(years)),
            "coverage": [{"horizon": horizon, **row} for horizon, row in self.coverage.items()],
            "one_year": self.one_year,
        }
        return replace(basis, provenance=basis.provenance | {"backtest": record})

    def _in_deviations(self, losses: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):  # A basis may have no risk.
            return losses / self.deviations

    @property
    def scores(self) -> dict[str, dict[str, float]]:
        """Figures by method, for those with any case.

        "cases" counts them. "mse" is the median over cases of the mean squared error of survival. "coverage" is the
        share of intervals that held the outcome in the last year, and "coverage_all" in all years. "width" is the
        intervals' mean width in all years. "interval_score" adds to that 2 / (1 - level) times the mean distance by
        which outcomes fell outside: it rewards intervals that are both narrow and honest, and lower is better.
        It is from Gneiting and Raftery, "Strictly proper scoring rules, prediction, and estimation" (2007).
        """
        scores = {}
        for method, (errors, missed, widths) in self._by_method().items():
            scores[method] = {
                "cases": len(errors),
                "mse": float(np.median(np.mean(errors**2, axis=1))),
                "coverage": float(np.mean(missed[:, -1] == 0)),
                "coverage_all": float(np.mean(missed == 0)),
                "width": float(widths.mean()),
                "interval_score": float(np.mean(widths + 2 / (1 - self.level) * missed)),
            }
        return scores

    def _by_method(self) -> dict[str, tuple[Array, Array, Array]]:
        """Return errors, distances outside the interval and widths, for the cases that each method made."""
        missed = np.maximum(np.maximum(self.low - self.observed, self.observed - self.high), 0)
        parts = self.expected - self.observed, missed, self.high - self.low
        made = np.asarray(np.isfinite(parts).all(axis=(0, 3)))
        return {
            method: (parts[0][i, made[i]], parts[1][i, made[i]], parts[2][i, made[i]])
            for i, method in enumerate(self.methods)
            if made[i].any()
        }

    def __repr__(self) -> str:
        count, horizon = self.observed.shape
        return f"<Backtest of survival from age {self.age} for {horizon} years, in {count} case{'s' * (count != 1)}>"

    def __str__(self) -> str:
        names, years = zip(*self.cases, strict=True)
        header = ("method", "cases", "median MSE", "held at end", "held in all", "width", "interval score")
        forms = ("d", ".2e", ".0%", ".0%", ".4f", ".4f")
        rows = [(method, *map(format, score.values(), forms)) for method, score in self.scores.items()]
        return (
            f"{repr(self)[1:-1]}\nPopulations: {', '.join(dict.fromkeys(names))}\n"
            f"Last years of data: {spans(np.unique(years))}\n\n{text_table(header, rows)}\n\n{self._own_tests()}"
            f"Intervals should hold {100 * self.level:g}% of outcomes. A lower score is better. Cases overlap in time, "
            "so small differences mean little."
        )

    def _own_tests(self) -> str:
        if not (test := self.one_year):
            return ""
        years = spans(np.unique([year for _, year in self.yearly_cases]))
        rows = [(ahead, *map(format, row.values(), ("d", ".0%", ".0%"))) for ahead, row in self.coverage.items()]
        return (
            f"The basis, made at the end of {years}, against outcomes with no year that it leaves out\n\n"
            f"{text_table(('years ahead', 'cases', 'held', 'more survived'), rows, left=0)}\n\n"
            f"One-year revisions of a pension were {test['ratio']:.2f} of the basis's deviation, and "
            f"{test['breaches']} of {test['cases']} passed its 99.5% point.\n\n"
        )

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of the comparison, and of the basis's own two tests."""
        figure = new_figure(rows=2 if self.yearly_cases else 1, columns=2)
        left, right, *below = figure.axes
        draw_methods(left, right, self._by_method(), self.age, self.level)
        if below:
            draw_coverage(below[0], self.coverage, self.age, self.level)
            years = np.array([year + 1 for _, year in self.yearly_cases])
            scaled = self._in_deviations(self.revisions), self._in_deviations(self.capital)
            draw_revisions(below[1], years, *scaled, self.one_year["ratio"])
        return figure
