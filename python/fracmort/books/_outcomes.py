"""Simulated losses, their tail measures, and the summary of a book's risk.

With n sorted losses and a level p, the value at risk is the loss of rank ceil(n p). That rank's standard deviation is
sqrt(n p (1 - p)), which the slope of the sorted losses turns into money. The expected shortfall is the value at risk
plus the mean excess over it divided by 1 - p; to first order, only the excess adds to its sampling error.
"""

import datetime as dt
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Array, number, vector
from .._errors import InputError
from .._plotting import new_figure
from .._text import text_table
from .._values import Value
from ..pricing import Price
from ._summary import valued_at

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_IN_TAIL = 10
_VIEWS = {"one_year": "one year", "run_off": "run-off"}
_LIMITS = "One driver moves all cohorts: basis risk and the randomness of individual lives are left out."


def checked_level(level: float, scenarios: int) -> float:
    """Return a probability that leaves enough scenarios on each side to judge the sampling error."""
    level = number("level", level, above=0, below=1, hint="it is a probability, so write 99.5% as 0.995")
    if scenarios < (needed := np.ceil(_FEWEST_IN_TAIL / min(level, 1 - level) - 1e-6)):
        raise InputError(f"a level of {level:g} needs at least {needed:,.15g} scenarios, not {scenarios:,}")
    return level


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outcomes(Value):
    """A book's cost in each scenario, discounted to now: `today` plus that scenario's entry in `losses`."""

    today: float
    losses: Array

    def __post_init__(self) -> None:
        self._set(today=number("today", self.today), losses=vector("losses", self.losses))

    def value_at_risk(self, level: float = 0.995) -> Price:
        """Return the loss that is exceeded with probability 1 - `level`, with its standard error as `error`."""
        count = self.losses.size
        level = checked_level(level, count)
        rank = math.ceil(count * level - 1e-6) - 1
        spread = math.sqrt(count * level * (1 - level))
        reach = math.ceil(2 * spread)
        ranks = [rank - reach, rank, rank + reach]
        low, loss, high = np.partition(self.losses, ranks)[ranks]
        return Price(float(loss), float(high - low) * spread / (2 * reach))

    def expected_shortfall(self, level: float = 0.995) -> Price:
        """Return the mean loss in the worst 1 - `level` of scenarios, with its standard error as `error`."""
        threshold = self.value_at_risk(level).value
        excess = np.maximum(self.losses - threshold, 0) / (1 - level)
        return Price(threshold + float(excess.mean()), float(excess.std(ddof=1)) / math.sqrt(excess.size))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BookRisk(Value):
    """The longevity risk of a book's annuities less its hedges. Print it for a table. A loss is a rise in cost.

    Attributes:
        level: The probability used by the table, `to_dict` and `plot`.
        rows, skipped_rows: The rows that count, and the bad ones left out.
        value, best_estimate: Today's value under the basis's pricing measure, and under the physical one.
        longevity_shock: The rise in the best estimate if every death probability falls by 20% for good, summed over
            the annuities whose value rises, less the hedges' gain, and at least 0.
        run_off: All payments to the last, against `best_estimate`.
        one_year: The first year's payments and the value of the rest given that year's history, against `value`.
        unhedged: The same for the annuities alone, in the same scenarios, or `None` if the book has no hedges.
        date: The valuation date.
    """

    level: float
    rows: int
    skipped_rows: int
    value: float
    best_estimate: float
    longevity_shock: float
    run_off: Outcomes
    one_year: Outcomes
    unhedged: "BookRisk | None"
    date: dt.date | None = None

    def _measures(self) -> dict[str, dict[str, Price]]:
        views: dict[str, Outcomes] = {view: getattr(self, view) for view in _VIEWS}
        return {
            view: {
                "value_at_risk": each.value_at_risk(self.level),
                "expected_shortfall": each.expected_shortfall(self.level),
            }
            for view, each in views.items()
        }

    def _cases(self) -> dict[str, "BookRisk"]:
        return {"without hedges": self.unhedged, "with hedges": self} if self.unhedged else {"annuities": self}

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, without the scenarios, ready for JSON."""
        tails = {
            view: {name: tail._arguments() for name, tail in each.items()} for view, each in self._measures().items()
        }
        rest = {"unhedged": self.unhedged and self.unhedged.to_dict(), "scenarios": self.run_off.losses.size}
        return self._arguments() | tails | rest | {"date": self.date and self.date.isoformat()}

    def __str__(self) -> str:
        columns: list[dict[str, str]] = []
        digits = 0 if max(abs(case.value) for case in self._cases().values()) >= 1e5 else 4
        for case in self._cases().values():
            sums = {"value": case.value, "best estimate": case.best_estimate, "longevity shock": case.longevity_shock}
            columns.append({name: f"{amount:,.{digits}f}" for name, amount in sums.items()})
            for view, measures in case._measures().items():
                for name, tail in measures.items():
                    label = f"{_VIEWS[view]}: {name.replace('_', ' ')}"
                    columns[-1][label] = f"{tail.value:,.{digits}f} +/- {tail.error:,.{digits}f}"
        table = text_table(["", *self._cases()], ([label, *(each[label] for each in columns)] for label in columns[0]))
        method = f"Losses at {100 * self.level:g}% in {self.run_off.losses.size:,} scenarios, +/- one standard error."
        return f"{valued_at(self.date)}{table}\n{method}\n{_LIMITS}"

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of both distributions of loss, with their value at risk. Needs the plot extra."""
        figure = new_figure(1, 2)
        cases = self._cases()
        for axes, (view, title) in zip(figure.axes, _VIEWS.items(), strict=True):
            outcomes: list[Outcomes] = [getattr(case, view) for case in cases.values()]
            tail = min(0.001, self.level / 5, (1 - self.level) / 5)
            ends = np.quantile([each.losses for each in outcomes], [tail, 1 - tail], axis=1)
            for name, each, colour in zip(cases, outcomes, ("tab:blue", "tab:orange"), strict=False):
                shares, edges = np.histogram(each.losses, 100, (ends.min(), ends.max()))
                axes.stairs(100 * shares / each.losses.size, edges, fill=True, alpha=0.45, color=colour, label=name)
                axes.axvline(each.value_at_risk(self.level).value, color=colour, linestyle="--")
            axes.set(title=title.capitalize(), xlabel="loss, discounted to now", ylabel="% of scenarios")
        figure.axes[0].legend(loc="upper left", frameon=False, fontsize="small")
        figure.supxlabel(f"Dashed: {100 * self.level:g}% value at risk. {_LIMITS}", fontsize="small")
        return figure
