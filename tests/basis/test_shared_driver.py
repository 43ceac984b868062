"""The driver's estimates, on synthetic records whose truth is known."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from fracmort.basis.risk._shared_driver import estimate_hurst

TABLE = fm.synthetic_life_table()
CURVE = fm.FlatCurve(0.02, compounding="annual")
HORIZONS = np.array([1, 5, 10, 20])
ORIGINS = 35


def simulated_squares(hurst, records):
    """Return each record's mean squares. The cohorts of its 35 origins live through the same shocks."""
    model = fm.Model(mu0=0.015, a=0.1, sigma=3e-4, hurst=hurst, p1=0.2, jumps=fm.Gamma(alpha=400.0), elasticity=0.75)
    per_year, years = 4, np.arange(1, 51)
    edges = np.arange(50 * per_year + 1) / per_year
    u = (edges[1:] + edges[:-1]) / 2
    felt = 3e-4 * np.exp(0.075 * u) * np.expm1(0.1 * np.maximum(years[:, None] - u, 0)) / 0.1
    levels = fm.driver_covariance(edges[:, None], edges, hurst=hurst, p1=0.2)
    factor = np.linalg.cholesky(np.diff(np.diff(levels, axis=0), axis=1))
    random = np.random.default_rng(0)
    shocks = (factor @ random.normal(size=(u.size, records)))[: ORIGINS * per_year]
    passing = 4e-4 * random.normal(size=(ORIGINS, records))
    forces = 0.015 * np.expm1(0.1 * years) / 0.1

    def mean_square(horizon):
        errors = [
            felt[horizon - 1, : horizon * per_year] @ shocks[i * per_year : (i + horizon) * per_year]
            + np.exp(0.1 * (np.arange(horizon) + 0.5)) @ passing[i : i + horizon]
            for i in range(ORIGINS + 1 - horizon)
        ]
        return np.mean(np.square(errors), axis=0) / forces[horizon - 1] ** 2

    paths = fm.simulate(replace(model, passing=4e-4), horizon=1, paths=ORIGINS * records)
    values = paths.survival[:, -1] * (1 + paths.survival_curves(years[:25], t=1) @ 1.02 ** -years[:25]) / 1.02
    sensitivity = (np.exp(-forces) * forces)[:26] @ 1.02 ** -years[:26]
    revisions = (values - values.mean()).reshape(ORIGINS, records) / sensitivity
    return np.array([np.mean(revisions**2, axis=0), *map(mean_square, HORIZONS)]).T


@pytest.mark.parametrize("hurst", [0.5, 0.65, 0.8])
def test_the_interval_holds_the_true_hurst(hurst):
    counts = np.append(ORIGINS, (ORIGINS + 1 - HORIZONS) / HORIZONS)
    best, low, high = np.transpose([estimate_hurst(squares, counts, 0.75) for squares in simulated_squares(hurst, 200)])
    assert np.mean((low <= hurst) & (hurst <= high)) > 0.9 - 3 * 0.021  # Standard errors of 200 records.
    assert np.median(best) == pytest.approx(hurst, abs=0.05)  # A third of the interval's half-width.


def basis_with(rises):
    q = 1 - (1 - TABLE.probabilities) ** np.exp(rises[:, None])
    return fm.estimate_basis(replace(TABLE, probabilities=q), year=2019, ages=70, keep_epidemics=True, hurst=0.5)


BAD_YEARS = 0.25 * np.isin(TABLE.years, [1975, 1990, 2005])


@pytest.mark.parametrize("rises", [BAD_YEARS, -BAD_YEARS.cumsum()], ids=["passing rises", "lasting falls"])
def test_neither_bad_years_that_pass_nor_falls_count_as_jumps(rises):
    basis = basis_with(rises)
    assert (basis.evidence.supports_jumps, basis.jumps.alpha) == (False, 400)


def test_lasting_rises_count_as_jumps_and_do_not_thin_the_longevity_tail(monkeypatch):
    skewed = basis_with(BAD_YEARS.cumsum())
    assert (skewed.evidence.supports_jumps, skewed.jumps.alpha, skewed.jumps.beta) == (True, 16, 4)
    monkeypatch.setattr("fracmort.basis.risk._shared_driver._SKEWNESS_OF_X", (0.1, 0.1))
    plain = basis_with(BAD_YEARS.cumsum())
    book = {"sex": ["male"], "age": [70]}
    with_jumps, without = (fm.book_risk(pl.DataFrame(book), each, CURVE, scenarios=20_000) for each in (skewed, plain))
    for view in ("one_year", "run_off"):
        found, least = (getattr(risk, view).value_at_risk() for risk in (with_jumps, without))
        assert found.value > least.value - 3 * np.hypot(found.error, least.error)
