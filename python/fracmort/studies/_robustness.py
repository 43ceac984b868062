"""How often the residual correction helps. The paper reports 972 comparisons, but not its grid, so this is our own."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import median
from typing import NamedTuple

from .._errors import InputError, ModelWarning
from .._text import text_table
from ..model import Model
from ..pricing import Contract, Grid, Lifted, price
from . import _published as paper
from ._lift_tables import lifted_engines

HURSTS = (0.55, 0.7, 0.85)
MATURITIES = (5, 10)
SIGMAS = (0.01, 0.03)
THETAS = (-0.1, 0.0, 0.1)
RANKS = (1, 5, 16)


class Comparison(NamedTuple):
    """A lifted price's distances from the one with the whole kernel matrix. A refused price is infinitely far."""

    driver: str
    contract: str
    rank: int
    plain: float
    corrected: float


def sweep() -> list[Comparison]:
    """Return every comparison on the grid."""
    with warnings.catch_warnings():
        # With shocks this large survival soon rises, which does not bear on a comparison of two methods.
        warnings.simplefilter("ignore", ModelWarning)
        return [comparison for hurst in HURSTS for comparison in _at(hurst)]


def _at(hurst: float) -> Iterator[Comparison]:
    engines = [lifted_engines(RANKS, correction=correction, hurst=hurst) for correction in (False, True)]
    for maturity, sigma, theta, driver in product(MATURITIES, SIGMAS, THETAS, paper.DRIVERS):
        model = paper.market(driver, hurst=hurst, sigma=sigma, theta=theta)
        for name, contract in paper.contracts(maturity).items():
            full = float(price(contract, model, paper.CURVE, engine=Grid(paper.STEPS)).value)
            for rank, *pair in zip(RANKS, *engines, strict=True):
                yield Comparison(driver, name, rank, *(abs(_value(contract, model, e) - full) for e in pair))


def _value(contract: Contract, model: Model, engine: Lifted) -> float:
    try:
        return float(price(contract, model, paper.CURVE, engine=engine).value)
    except InputError:
        return math.inf


def sweep_report(comparisons: Sequence[Comparison]) -> str:
    """Return the grid, the counts by driver and contract, and their total, as text."""
    axes = {"H": HURSTS, "maturity": MATURITIES, "sigma": SIGMAS, "theta": THETAS, "rank": RANKS}
    rows = [
        [driver, name, *_counts([c for c in comparisons if (c.driver, c.contract) == (driver, name)])]
        for driver, name in product(paper.DRIVERS, paper.contracts())
    ]
    total, helps, harms, diverges, _ = _counts(comparisons)
    parts = (
        "Does the residual correction bring the lifted price nearer to that with the whole kernel matrix?",
        "\n".join(f"{name}: {', '.join(f'{x:g}' for x in values)}" for name, values in axes.items()),
        text_table(["driver", "contract", "cases", "helps", "does not", "diverges", "median gain"], rows, left=2),
        f"It helps in {helps} of {total} comparisons, does not in {harms}, and diverges in {diverges}.\n"
        "The paper reports 972 of 972, on a grid that it does not list.",
    )
    return "\n\n".join(parts)


def _counts(comparisons: Sequence[Comparison]) -> tuple[int, int, int, int, str]:
    priced = [c for c in comparisons if c.corrected < math.inf]
    helps = sum(c.corrected < c.plain for c in priced)
    gain = median(c.plain / c.corrected if c.corrected else math.inf for c in comparisons)
    return len(comparisons), helps, len(priced) - helps, len(comparisons) - len(priced), f"{gain:,.0f}x"
