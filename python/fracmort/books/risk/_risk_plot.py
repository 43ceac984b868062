"""The distributions of a book's losses."""

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..._plotting import MoneyUnit, new_figure, top_axis
from .losses import Outcomes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BINS, _TILTED_BINS = 80, 30  # Tilted scenarios are few outside the tail.


def loss_chart(panels: Mapping[str, Mapping[str, Outcomes]], level: float, best_estimate: float, note: str) -> "Figure":
    """Draw each view's cases, in money and, where there are annuities, as a share of their best estimate."""
    figure = new_figure(1, len(panels))
    tail = min(0.001, level / 5, (1 - level) / 5)
    for axes, (title, cases) in zip(figure.axes, panels.items(), strict=True):
        ends = np.quantile([each.losses for each in cases.values()], [tail, 1 - tail], axis=1)
        unit = MoneyUnit.of(abs(ends).max())
        for (name, each), colour in zip(cases.items(), ("tab:blue", "tab:orange"), strict=False):
            bins = _TILTED_BINS if each._law.scenarios < each.losses.size else _BINS
            counts, edges = np.histogram(
                each.losses / unit.size, bins, (ends.min() / unit.size, ends.max() / unit.size)
            )
            axes.stairs(100 * counts / each.losses.size, edges, fill=True, alpha=0.4, color=colour)
            point = float(each.value_at_risk(level).value)
            share = f", or {point / best_estimate:.1%}" if best_estimate > 0 else ""
            label = f"{100 * level:g}% point{f' {name}' * (len(cases) > 1)}: {unit.shown(point)}{share}"
            axes.axvline(point / unit.size, color=colour, linestyle="--", label=label)
        axes.set(title=title.capitalize(), xlabel=unit.label("Loss, discounted to now"), ylabel="% of scenarios")
        axes.locator_params(axis="x", nbins=6)
        axes.set_ylim(0, axes.get_ylim()[1] * (1.1 + 0.1 * len(cases)))
        axes.legend(loc="upper left", fontsize="small", framealpha=1, edgecolor="none")
        if best_estimate > 0:
            top_axis(axes, "% of the annuities' best estimate", factor=100 * unit.size / best_estimate)
    figure.supxlabel(textwrap.fill(note, 140), fontsize="small")
    return figure
