"""Draw each engine's error against its time, for the paper's Gamma corridor. Pass the picture's path."""

import sys
import timeit

from matplotlib.figure import Figure

import fracmort as fm
from fracmort.studies import _published as paper

MODEL, CURVE = paper.market("Gamma"), paper.CURVE
CORRIDOR = fm.Corridor(maturity=5, lower=0.94, upper=0.99)
ENGINES = {
    "Exact, tol 1e-3 to 1e-12": [fm.Exact(10.0**-digits) for digits in (3, 5, 7, 9, 12)],
    "Grid, 20 to 1,280 steps": [fm.Grid(steps=20 * 4**k) for k in range(4)],
    "Lifted, rank 5, the same steps": [fm.Lifted(rank=5, steps=20 * 4**k) for k in range(4)],
    "MonteCarlo, 1e3 to 1e6 paths (standard error)": [fm.MonteCarlo(paths=10**k, steps=60) for k in range(3, 7)],
}


def measure(engine, truth):
    def run():
        return fm.price(CORRIDOR, MODEL, CURVE, engine=engine, threads=1)

    error = run().error if isinstance(engine, fm.MonteCarlo) else abs(run().value - truth)
    return min(timeit.repeat(run, number=1, repeat=300 if isinstance(engine, fm.Exact) else 3)), max(error, 1e-16)


if __name__ == "__main__":
    truth = fm.price(CORRIDOR, MODEL, CURVE, engine=fm.Exact(1e-13)).value
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for label, engines in ENGINES.items():
        axes.loglog(*zip(*(measure(engine, truth) for engine in engines), strict=True), marker="o", label=label)
    axes.set(xlabel="seconds for one price, on one thread", ylabel="absolute error", title="A corridor worth 0.022")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(sys.argv[1], dpi=100)
