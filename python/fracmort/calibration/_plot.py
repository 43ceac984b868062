"""Fitted against observed survival, and the errors."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._checks import Array
from .._plotting import add_clock, new_figure
from ..data import Cohort
from ..model import LAWS
from ._report import title_of, who

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Fits often coincide, so each has its own dashes as well as its own colour.
_DASHES = ("-", "--", ":")
_STYLES = {law: f"C{i}{_DASHES[i % len(_DASHES)]}" for i, law in enumerate(LAWS)} | {"gompertz": "C7-."}


class Fits(NamedTuple):
    """Fits of one cohort and window, each as its errors of survival, and perhaps a band of nearly equal fits."""

    cohort: Cohort
    train: int
    errors: Mapping[str, Array]
    band: tuple[Array, Array] | None = None


def draw(curves: "Axes", errors: "Axes", fits: Fits) -> None:
    """Draw them on two panels."""
    cohort = fits.cohort
    observed = cohort.survival
    ages = cohort.age + np.arange(1, observed.size + 1)
    curves.plot(ages, observed, "k.", label="Observed", zorder=3)
    errors.axhline(0, color="black", linewidth=0.6)
    for name, misses in fits.errors.items():
        curves.plot(ages, observed + misses, _STYLES[name], label=title_of(name))
        errors.plot(ages, misses, _STYLES[name])
    if fits.band is not None:
        low, high = np.minimum(fits.band, 2)
        for axes, base in ((curves, 0 * observed), (errors, observed)):
            axes.fill_between(ages, low - base, high - base, color="0.75", linewidth=0, label="Nearly equal fits")
    for axes, label in ((curves, f"Survival from age {cohort.age}"), (errors, "Fitted less observed survival")):
        if fits.train < observed.size:
            axes.axvspan(cohort.age + fits.train + 0.5, ages[-1] + 0.5, color="0.94", zorder=0, label="Held out")
        axes.set(xlabel="Age reached", ylabel=label, xlim=(cohort.age, ages[-1] + 0.5))
        axes.locator_params(axis="x", integer=True)
        if cohort.born is not None:
            add_clock(axes, "Calendar year", cohort.born)
    # An inadmissible curve can leave the page, and must not take the scale with it.
    curves.set_ylim(max(curves.get_ylim()[0], -0.02), min(curves.get_ylim()[1], 1.02))
    errors.set_ylim(max(errors.get_ylim()[0], -1), min(errors.get_ylim()[1], 1))
    curves.legend(frameon=False, loc="lower left")


def plot_fits(fits: Fits) -> "Figure":
    """Return those two panels as a figure."""
    figure = new_figure(columns=2)
    draw(figure.axes[0], figure.axes[1], fits)
    figure.suptitle(f"Survival of {who(fits.cohort)}")
    return figure
