"""The fan chart of simulated paths."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, number, vector
from .._dates import DateLike, as_date, calendar_time
from .._plotting import add_clock

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {"intensity": "Force of mortality, per year", "survival": "Survival index"}


def draw_fan(
    axes: "Axes", name: str, times: Array, values: Array, levels: ArrayLike, age: float | None, date: DateLike | None
) -> None:
    """Draw an output's median, and a central band for each level."""
    shares = np.unique(vector("levels", levels, above=0, below=1, hint="write 90% as 0.9"))[::-1]
    clocks = {} if date is None else {"Calendar year": calendar_time(as_date("date", date))}
    clocks |= {} if age is None else {"Age": number("age", age, least=0)}
    (label, start), *above = (clocks or {"Years": 0.0}).items()
    shown = np.isfinite(values[0])
    x = start + times[shown]
    median, *bounds = np.quantile(values[:, shown], [0.5, *(1 - shares) / 2, *(1 + shares) / 2], axis=0)
    for band, share in enumerate(shares):
        depth = (band + 1) / (shares.size + 1)
        colour = 1 - 0.85 * depth, 1 - 0.55 * depth, 1 - 0.3 * depth
        low, high = bounds[band], bounds[band + shares.size]
        axes.fill_between(x, low, high, color=colour, linewidth=0, label=f"{100 * share:g}% of paths")
    axes.plot(x, median, color="black", linewidth=1, label="Median")
    longest_lives = bounds[shares.size if name == "survival" else 0]
    axes.plot(x, longest_lives, "C3--", linewidth=1, label=f"{50 * (1 + shares[0]):g}% point of longevity")
    axes.set(xlabel=label, ylabel=_LABELS[name], xlim=(start, start + times[-1]))
    for other, its_start in above:
        add_clock(axes, other, its_start - start)
