"""Draw a backtest."""

from typing import TYPE_CHECKING

import numpy as np

from .._plotting import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._backtest_result import Backtest

_STYLES = ("C0-", "C1--", "C2-.", "C7:")


def plot_backtest(result: "Backtest") -> "Figure":
    """Return the comparison of the methods, and below it the basis's own tests."""
    figure = new_figure(rows=2 if result.yearly_cases else 1, columns=2)
    left, right, *below = figure.axes
    ahead = np.arange(1, result.observed.shape[1] + 1)
    for (method, (errors, missed, _)), style in zip(result._by_method().items(), _STYLES, strict=False):
        left.plot(ahead, np.median(np.abs(errors), axis=0), style, marker=".", label=method)
        right.plot(ahead, 100 * np.mean(missed == 0, axis=0), style, marker=".")
    left.set(title="Each method's error", ylabel="Median absolute error of survival", ylim=(0, None))
    right.set(title="Each method's intervals")
    left.legend(frameon=False)
    for axes in (right, *below[:1]):
        axes.axhline(100 * result.level, color="black", linewidth=0.6)
        axes.set(ylabel=f"Outcomes inside the {100 * result.level:g}% interval (%)", ylim=(0, 108))
    for axes in (left, right, *below[:1]):
        axes.set(xlabel=f"Years ahead, from age {result.age}")
        axes.locator_params(axis="x", integer=True)
    if below:
        _coverage(result, below[0])
        _one_year(result, below[1])
    return figure


def _coverage(result: "Backtest", axes: "Axes") -> None:
    held = [100 * row["held"] for row in result.coverage.values()]
    bars = axes.bar(np.arange(len(held)), held, alpha=0.6)
    axes.bar_label(
        bars, [f"{row['held']:.0%}\nof {row['cases']}" for row in result.coverage.values()], label_type="center"
    )
    axes.set_xticks(np.arange(len(held)), map(str, result.coverage))
    axes.set(title="The basis's intervals, from every year")


def _one_year(result: "Backtest", axes: "Axes") -> None:
    years = np.array([year + 1 for _, year in result.yearly_cases])
    scores, breached = result._in_deviations(result.revisions), result.revisions > result.capital
    axes.plot(years[~breached], scores[~breached], "C0.")
    axes.plot(years[breached], scores[breached], "C3o")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.axhline(
        float(np.median(result._in_deviations(result.capital))), color="C3", linestyle="--", label="99.5% point"
    )
    axes.legend(frameon=False, loc="lower right")
    axes.locator_params(axis="x", integer=True)
    axes.set(
        title=f"One-year revisions: {result.one_year['ratio']:.2f} of the deviation",
        xlabel="Year",
        ylabel="Loss on a pension, in the basis's deviations",
    )
