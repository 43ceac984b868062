"""Draw the panels of a backtest."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._plotting import add_clock

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = ("C0-", "C1--", "C2-.", "C7:")


def draw_methods(left: "Axes", right: "Axes", methods: Mapping[str, tuple[Array, ...]], age: int, level: float) -> None:
    """Draw each method's errors, and its distances outside the interval, which are by case and year ahead."""
    for (method, (errors, missed, *_)), style in zip(methods.items(), _STYLES, strict=False):
        ahead = np.arange(1, errors.shape[1] + 1)
        left.plot(ahead, np.median(np.abs(errors), axis=0), style, marker=".", label=method)
        right.plot(ahead, 100 * np.mean(missed == 0, axis=0), style, marker=".")
    left.set(title="Each method's error", ylabel="Median absolute error of survival", ylim=(0, None))
    left.legend(frameon=False)
    _mark_level(right, "Each method's intervals", level)
    for axes in left, right:
        axes.set(xlabel=f"Years ahead, from age {age}")
        add_clock(axes, "Age reached", age)


def draw_coverage(axes: "Axes", coverage: Mapping[int, Mapping[str, float]], age: int, level: float) -> None:
    """Draw a bar for each horizon."""
    rows = coverage.values()
    bars = axes.bar(list(map(str, coverage)), [100 * row["held"] for row in rows], alpha=0.6)
    axes.bar_label(bars, [f"{row['held']:.0%}\nof {row['cases']}" for row in rows], label_type="center")
    axes.set(xlabel=f"Years ahead, from age {age}")
    _mark_level(axes, "The basis's intervals, from every year", level)


def draw_revisions(axes: "Axes", years: NDArray[np.int64], revisions: Array, capital: Array, ratio: float) -> None:
    """Draw each year's revision against the capital, both in standard deviations."""
    breached = revisions > capital
    axes.plot(years[~breached], revisions[~breached], "C0.")
    axes.plot(years[breached], revisions[breached], "C3o")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.axhline(float(np.median(capital)), color="C3", linestyle="--", label="99.5% point")
    axes.legend(frameon=False, loc="lower right")
    axes.locator_params(axis="x", integer=True)
    axes.set(title=f"One-year revisions: {ratio:.2f} of the deviation", xlabel="Calendar year")
    axes.set(ylabel="Loss on a pension, in the basis's deviations")


def _mark_level(axes: "Axes", title: str, level: float) -> None:
    axes.axhline(100 * level, color="black", linewidth=0.6)
    axes.set(title=title, ylabel=f"Outcomes inside the {100 * level:g}% interval (%)", ylim=(0, 102))
