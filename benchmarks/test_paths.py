"""Simulation against the `stochastic` package, and revaluation from the lifted state against the whole history.

`stochastic` pins an old NumPy that it does not need: install it with `pip install --no-deps stochastic`.
"""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm

MODEL = fm.Model(mu0=0.012, a=0.1, sigma=3e-4, hurst=0.65, p1=0.3, jumps=fm.Gamma(alpha=0.3, beta=1.5))
DRIVERS = {
    "Poisson": fm.Poisson(intensity=0.5),
    "Gamma": MODEL.jumps,
    "tempered stable": fm.TemperedStable(c=0.3, kappa=0.5, tempering=1.5),
}
PATHS, STEPS, YEARS = 20_000, 480, 40


def assert_variance(paths):
    """Both sides draw a process of variance t^(2H). Allow four standard errors."""
    squares = paths[:, -1] ** 2 / YEARS ** (2 * MODEL.hurst)
    assert abs(squares.mean() - 1) < 4 * squares.std() / np.sqrt(len(squares))


@pytest.mark.parametrize(
    ("driver", "what", "options"),
    [
        ("Poisson", "the fractional process", {"keep": "fractional"}),
        ("Gamma", "the fractional process", {"keep": "fractional"}),
        ("tempered stable", "the fractional process", {"keep": "fractional"}),
        ("Poisson", "all five outputs", {}),
        ("Gamma", "all five outputs", {}),
        ("Gamma", "all five outputs at rank 10", {"rank": 10}),
    ],
)
def test_paths(race, driver, what, options):
    processes = pytest.importorskip("stochastic.processes.continuous")
    peer = processes.FractionalBrownianMotion(MODEL.hurst, t=YEARS, rng=np.random.default_rng(0))
    model = replace(MODEL, jumps=DRIVERS[driver])
    ours, theirs = race(
        f"a 480-step {driver} path: {what}",
        lambda: fm.simulate(model, horizon=YEARS, steps=STEPS, paths=PATHS, threads=1, **options),
        lambda: np.array([peer.sample(STEPS) for _ in range(PATHS // 10)]),
        against="stochastic, Gaussian fBm",
        items=(PATHS, PATHS // 10),
    )
    assert_variance(ours.fractional)
    assert_variance(theirs)


@pytest.mark.parametrize("rank", [1, 3, 5, 10, 20])
def test_revaluation(race, figure, rank):
    paths = fm.simulate(MODEL, horizon=20, paths=50_000, keep=["increments", "intensity"])
    annuity, curve = fm.Annuity(term=20, frequency=12), fm.FlatCurve(0.02)
    lifted, full = race(
        f"a monthly annuity after 240 steps, from {rank} lifted states",
        lambda: fm.revalue(annuity, paths, curve, t=20, rank=rank, threads=1),
        lambda: fm.revalue(annuity, paths, curve, t=20, threads=1),
        against="the whole history",
        items=len(paths),
    )
    missed = np.sqrt(np.mean((lifted.value - full.value) ** 2))
    figure(f"revaluation at rank {rank}: rms error over the values' deviation", f"{missed / full.value.std():.1e}")
    assert missed == pytest.approx(lifted.error.mean(), rel=0.2)  # The stated error is the root mean square's estimate.
