"""What the demo shows a reader of the paper: its contracts' prices, and this machine's speed."""

import time
from collections.abc import Callable

import numpy as np

from .._text import text_table
from ..pricing import Caplet, instruction_set, price
from . import _published as paper


def paper_prices() -> str:
    """Return a table of the exact prices at the paper's test point."""
    contracts = paper.contracts()
    results = {
        driver: [price(contract, paper.market(driver), paper.CURVE) for contract in contracts.values()]
        for driver in paper.DRIVERS
    }
    rows = (
        [name, *(f"{p.value:.9f}" for p in row), f"{max(p.error for p in row):.0e}"] for name, row in results.items()
    )
    return (
        "The five-year contracts of He, Hu, Kwok and Ye's numerical study, from the exact engine\n\n"
        f"{text_table(['driver', *contracts, 'error below'], rows)}\n\n"
        "Those parameters are far more volatile than real mortality. With Gamma jumps:\n"
        f"{paper.market('Gamma').diagnose(5)}"
    )


def throughput() -> str:
    """Time two batches, and return a table."""
    model = paper.market("Gamma")
    maturities = np.linspace(0.5, 5, 200_000)
    caplets = Caplet(maturity=maturities[::40], strike=model.survival(maturities[::40]))

    def rate(count: int, work: Callable[[], object]) -> str:
        start = time.perf_counter()
        work()
        return f"{count / (time.perf_counter() - start):,.0f}"

    rows = [
        ("survival probabilities", rate(maturities.size, lambda: model.survival(maturities, threads=1))),
        ("Gamma caplets", rate(caplets.maturity.size, lambda: price(caplets, model, paper.CURVE, threads=1))),
    ]
    title = f"Throughput to 1e-9 on one thread, with the {instruction_set()} instruction set"
    return f"{title}\n\n{text_table(['each with its own maturity', 'a second'], rows)}"
