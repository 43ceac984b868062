"""The paper's figures of the driver, of survival and of the lift. It does not list every value that it plots."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._plotting import new_figure, save_figure
from ..model import Gamma, Model, increment_correlation
from ..pricing import Grid
from . import _published as paper
from ._lift_tables import lifted_engines, prices

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def correlation_figure() -> "Figure":
    """Plot the correlation of the driver's yearly increments against their lag."""
    figure = new_figure()
    lags = np.arange(1, 51)
    (panel,) = figure.axes
    for hurst in (0.6, 0.7, 0.8, 0.9):
        panel.plot(lags, increment_correlation(lags, hurst=hurst, p1=0.2), label=f"H = {hurst}")
    panel.set(xlabel="lag, years", ylabel="correlation", title="Yearly increments of the driver, $p_1$ = 0.2")
    panel.set_ylim(bottom=0)
    panel.legend(ncols=2)
    return figure


def sensitivity_figure() -> "Figure":
    """Plot survival under P as each of four parameters moves from the paper's Gamma baseline."""
    base = Model(mu0=0.0015, a=0.08, sigma=5e-4, hurst=0.65, p1=0.4, jumps=Gamma(alpha=0.2, beta=1.5))
    families = {
        "H": {x: replace(base, hurst=x) for x in (0.55, 0.65, 0.75)},
        r"$\alpha$": {x: replace(base, jumps=Gamma(alpha=x, beta=1.5)) for x in (0.05, 0.2, 0.8)},
        "$p_1$": {x: replace(base, p1=x) for x in (0.3, 0.4, 0.5)},
        r"$\sigma$": {x: replace(base, sigma=x) for x in (3e-4, 5e-4, 7e-4)},
    }
    figure = new_figure(2, 2)
    years = np.linspace(0, 40, 161)
    for panel, letter, (name, models) in zip(figure.axes, "abcd", families.items(), strict=True):
        detail = panel.inset_axes((0.12, 0.1, 0.38, 0.42))
        detail.tick_params(labelsize="small")
        for value, model in models.items():
            survival = model.survival(years)
            panel.plot(years, survival, label=f"{name} = {value:g}")
            detail.plot(years[years >= 38], survival[years >= 38])
        panel.set(xlabel="maturity, years", ylabel="survival probability", title=f"({letter}) Different {name}")
        panel.legend()
    return figure


def correction_figure() -> "Figure":
    """Plot each lifted price's relative distance from that with the whole kernel matrix, against the rank."""
    figure = new_figure(3, 3)
    ranks = (1, 2, 3, 5, 8, 12, 16)
    for label, correction in (("plain", False), ("corrected", True)):
        priced = prices([Grid(paper.STEPS), *lifted_engines(ranks, correction=correction)])
        for panel, ((driver, name), values) in zip(figure.axes, priced.items(), strict=True):
            panel.semilogy(ranks, abs(values[1:] / values[0] - 1), marker="o", label=label)
            panel.set(xlabel="rank", ylabel="relative error", title=f"{driver} {name}", xticks=ranks)
    for panel in figure.axes:
        panel.legend()
    return figure


def save_lift_figures(folder: Path) -> list[Path]:
    """Write the three figures into a folder, and return their paths."""
    drawings = {
        folder / "increment-correlation.png": correlation_figure,
        folder / "sensitivity.png": sensitivity_figure,
        folder / "residual-correction.png": correction_figure,
    }
    for path, draw in drawings.items():
        save_figure(draw(), path)
    return list(drawings)
