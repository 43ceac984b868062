"""Tables 1 to 3 of the paper, recomputed and set beside the published figures."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._checks import Array
from .._text import text_table
from ..model import KernelLift
from ..pricing import Engine, Exact, Grid, Lifted, price
from . import _published as paper

Case = tuple[str, str]
"""A driver's name and a contract's."""


def prices(engines: Sequence[Engine]) -> dict[Case, Array]:
    """Return the price of each of the paper's nine cases under each engine."""
    models = {driver: paper.market(driver) for driver in paper.DRIVERS}
    contracts = paper.contracts()
    return {
        (driver, name): np.array([price(contract, model, paper.CURVE, engine=engine).value for engine in engines])
        for driver, model in models.items()
        for name, contract in contracts.items()
    }


def lifted_engines(ranks: Sequence[int], *, correction: bool, hurst: float = paper.HURST) -> list[Lifted]:
    """Return an engine on the paper's grid for each rank, all on one decomposition."""
    lift = KernelLift(hurst=hurst, horizon=paper.MATURITY, steps=paper.STEPS, rank=max(ranks))
    return [Lifted(rank=rank, steps=paper.STEPS, correction=correction, lift=lift) for rank in ranks]


def lift_tables() -> str:
    """Return the three tables as text."""
    priced = prices([Exact(), Grid(paper.STEPS), *lifted_engines(paper.RANKS, correction=False)])
    rank_errors = {case: abs(values[2:] - values[1]) for case, values in priced.items()}
    total_errors = {case: 100 * abs(values[2:] / values[0] - 1) for case, values in priced.items()}
    parts = (
        f"Table 1. Singular values and cumulative energy, with H = {paper.HURST}, T = {paper.MATURITY} and "
        f"N = {paper.STEPS}",
        _spectrum(),
        "Table 2. Distance of the lifted price from that with the whole kernel matrix",
        _beside(rank_errors, paper.RANK_ERRORS, ".3e"),
        "Table 3. Distance of the lifted price from the exact one, in per cent",
        _beside(total_errors, paper.TOTAL_ERRORS, ".4f"),
    )
    return "\n\n".join(parts)


def _spectrum() -> str:
    lift = KernelLift(hurst=paper.HURST, horizon=paper.MATURITY, steps=paper.STEPS)
    rows = (
        [index, *(f"{x:.6f}" for x in (lift.singular_values[index - 1], value, lift.energy[index - 1], energy))]
        for index, (value, energy) in paper.SPECTRUM.items()
    )
    return text_table(["index", "value", "paper", "energy", "paper"], rows, left=0)


def _beside(ours: Mapping[Case, Array], published: Mapping[Case, Sequence[float]], style: str) -> str:
    names = list(paper.contracts())
    rows = (
        [driver, rank, *(format(side[driver, name][i], style) for name in names for side in (ours, published))]
        for driver in paper.DRIVERS
        for i, rank in enumerate(paper.RANKS)
    )
    table = text_table(["driver", "rank", *(title for name in names for title in (name, "paper"))], rows)
    gap = max(abs(ours[case] / published[case] - 1).max() for case in published)
    return f"{table}\n\nThe largest relative difference from the paper is {gap:.2%}."
