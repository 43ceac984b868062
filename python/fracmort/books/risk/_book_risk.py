"""The summary of a book's risk."""

import datetime as dt
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ..._text import printable, text_table, valued_at
from ..._values import Value
from ...basis import ONE_DRIVER, Correlation
from ...pricing import Price
from ..reading._reading import with_reading
from ._risk_plot import loss_chart
from .losses import Outcomes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

View: TypeAlias = Literal["one_year", "run_off"]

VIEWS: dict[View, str] = {"one_year": "one year", "run_off": "run-off"}
GROUP_FIGURES = ("rows", "value", *(f"{view}{part}" for view in VIEWS for part in ("", "_error")))


def contributions_of(group: dict[str, Any]) -> list[Price[float]]:
    """Return a group's contribution to the value at risk in each view."""
    return [Price(group[view], group[f"{view}_error"]) for view in VIEWS]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BookRisk(Value):
    """The longevity risk of a book's annuities less its hedges. Print it for a table. A loss is a rise in cost.

    Attributes:
        level: The probability used by the table, `groups`, `to_dict` and `plot`.
        rows, skipped_rows: The book's good rows, its hedges included even in `unhedged`, and the bad ones left out.
        value, best_estimate: Today's value under the basis's pricing measure, and under the physical one.
        longevity_shock: The rise in the best estimate if every death probability falls by 20% for good, summed over
            the annuities whose value rises, less the hedges' gain, and at least 0.
        run_off: All payments to the last, against `best_estimate`.
        one_year: The first year's payments and the value of the rest given that year's history, against `value`.
        unhedged: The same for the annuities alone, in the same scenarios, or `None` if the book has no hedges.
        date, correlation: The basis's.
        level_error: As it was given.
        precision: The relative standard error that was wanted for the values at risk, or `None` for a plain sample.
        groups: For each group that `by` makes, its cells in those columns, its `rows` and `value`, and its
            contributions to the `one_year` and `run_off` values at risk, each with its `_error`. They add up.
        reading: What was understood of the book and the curves, as in a `BookSummary`.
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
    correlation: Correlation = ONE_DRIVER
    level_error: float = 0.0
    groups: list[dict[str, Any]] = field(default_factory=list)
    precision: float | None = None
    reading: dict[str, Any] | None = field(default=None, repr=False)

    def _views(self) -> dict[View, Outcomes]:
        return {view: getattr(self, view) for view in VIEWS}

    def _measures(self) -> dict[View, dict[str, Price[float]]]:
        return {
            view: {
                "value_at_risk": each.value_at_risk(self.level),
                "expected_shortfall": each.expected_shortfall(self.level),
            }
            for view, each in self._views().items()
        }

    def _cases(self) -> dict[str, "BookRisk"]:
        return {"without hedges": self.unhedged, "with hedges": self} if self.unhedged else {"book": self}

    def _sample(self, noun: str = "scenarios") -> str:
        """Say how many scenarios there are, or what decided that."""
        if self.precision:
            return f"{noun} drawn for a precision of {100 * self.precision:g}%"
        return f"{self.run_off.losses.size:,} {noun}"

    def _limits(self) -> str:
        """Say what is left out."""
        left_out = {
            "the differences between cohorts, which all move as one": self.correlation == ONE_DRIVER,
            "any error in the book's own level of mortality": not self.level_error,
            "the randomness of individual lives": self.run_off.from_lives is None,
            "interest rates and inflation": True,
        }
        return f"Left out: {'; '.join(name for name, holds in left_out.items() if holds)}."

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, without the scenarios, ready for JSON."""

        def plain(prices: dict[str, Price[float]]) -> dict[str, Any]:
            return {name: each._arguments() for name, each in prices.items()}

        tails = {view: plain(each) for view, each in self._measures().items()}
        parts = {
            view: {part: plain(figures) for part, figures in each.breakdown(self.level).items()}
            for view, each in self._views().items()
        }
        rest = {
            "unhedged": self.unhedged and self.unhedged.to_dict(),
            "scenarios": self.run_off._law.scenarios,
            "date": self.date and self.date.isoformat(),
            "correlation": self.correlation._arguments(),
            "breakdown": parts,
        }
        return self._arguments() | tails | rest

    def _shown(self, amount: Price[float] | float) -> str:
        """Return money as the terminal and the report both show it. It has decimals only in a small book."""
        digits = 0 if max(abs(case.value) for case in self._cases().values()) >= 1e5 else 4
        parts = (amount.value, amount.error) if isinstance(amount, Price) else (amount,)
        return " +/- ".join(f"{each:,.{digits}f}" for each in parts)

    def _tails(self, *, with_parts: bool = False) -> dict[str, Price[float]]:
        """Return the measures of both views under their labels, and perhaps each source's share of a value at risk."""
        tails = {}
        for view, measures in self._measures().items():
            parts = self._views()[view].breakdown(self.level) if with_parts else {}
            for name, tail in measures.items():
                tails[f"{VIEWS[view]}: {name.replace('_', ' ')}"] = tail
                if name == "value_at_risk" and len(parts) > 1:
                    tails |= {f"{VIEWS[view]}:   of which {part}": ways["contribution"] for part, ways in parts.items()}
        return tails

    def _group_keys(self) -> list[str]:
        return [key for key in self.groups[0] if key not in GROUP_FIGURES]

    def _column(self, case: "BookRisk") -> dict[str, str]:
        sums = {"value": case.value, "best estimate": case.best_estimate, "longevity shock": case.longevity_shock}
        return {name: self._shown(amount) for name, amount in (sums | case._tails(with_parts=True)).items()}

    def _group_table(self) -> str:
        keys = self._group_keys()
        rows = (
            [*(printable(group[key]) for key in keys), *map(self._shown, (group["value"], *contributions_of(group)))]
            for group in self.groups
        )
        table = text_table([*map(printable, keys), "value", *VIEWS.values()], rows, left=len(keys))
        return f"\nContributions to the value at risk\n{table}\n"

    def __str__(self) -> str:
        columns = [self._column(case) for case in self._cases().values()]
        table = text_table(["", *self._cases()], ([label, *(each[label] for each in columns)] for label in columns[0]))
        method = f"Losses at {100 * self.level:g}% in {self._sample()}, +/- one standard error."
        lines = [valued_at(self.date) + table, *([self._group_table()] if self.groups else []), method, self._limits()]
        return with_reading("\n".join(lines), self.reading)

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of both distributions of loss, with their value at risk."""
        panels = {
            title: {name: case._views()[view] for name, case in self._cases().items()} for view, title in VIEWS.items()
        }
        return loss_chart(panels, self.level, (self.unhedged or self).best_estimate, self._limits())
