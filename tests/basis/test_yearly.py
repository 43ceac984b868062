"""The law of yearly shocks, against the exact engine and the kernel, which share no formula with it."""

import numpy as np
import pytest

import fracmort as fm
import reference
from fracmort import _core


@pytest.mark.parametrize(("hurst", "p1", "a"), [(0.5, 0, 0.1), (0.55, 0, 0.0), (0.75, 0, 0.12), (0.75, 0.3, 0.12)])
@pytest.mark.parametrize("elasticity", [0, 0.5, 0.75, 1])
def test_cumulated_variances_equal_those_of_log_survival(hurst, p1, a, elasticity):
    years = np.array([1, 2, 7, 40])
    covariance = _core.yearly_covariance(hurst, p1, a, elasticity, 40)
    found = np.array([covariance[:n, :n].sum() for n in years])
    shape = {"a": a, "hurst": hurst, "p1": p1, "elasticity": elasticity}
    model = fm.Model(mu0=0.01, sigma=1 / np.sqrt(found), jumps=fm.Gamma(alpha=1e9), **shape)
    # With so many jumps the law is Gaussian to 1e-8, and its modulus at 1 is exp(-variance / 2).
    assert -2 * np.log(abs(model.characteristic_function(1.0, years))) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("elasticity", [0, 0.6])
def test_strong_memory_against_a_sum_over_a_fine_grid(elasticity):
    u = (np.arange(800) + 0.5) / 200
    brownian = (u**1.9 + u[:, None] ** 1.9 - abs(u - u[:, None]) ** 1.9) / 2
    ahead = np.arange(5)[:, None] - u
    slopes = np.exp(0.1 * elasticity * u) * (np.exp(0.1 * ahead) - elasticity * np.expm1(0.1 * ahead))
    weights = np.diff(slopes * (ahead > 0), axis=0) / 200
    # The midpoint rule's error is of the order of 1 / 200^2.
    found = _core.yearly_covariance(0.95, 0, 0.1, elasticity, 4)
    assert found == pytest.approx(weights @ brownian @ weights.T, rel=3e-5)


@pytest.mark.parametrize("hurst", [0.5, 0.65, 0.8])
def test_the_first_years_variance_against_nested_quadrature(hurst):
    weights, (v, dv) = np.array([3.0, 2.0, 0.5]), reference.panels(0, 1, order=8)

    def variance(h):
        felt = [[reference.exposure(h, 0.1, end, x, b=0.075) for x in v] for end in (1, 2, 3)]
        return (weights @ np.diff(felt, axis=0, prepend=0)) ** 2 @ dv

    expected = 0.3**2 * variance(0.5) + 0.7**2 * variance(hurst)
    assert _core.first_year_variance(hurst, 0.3, 0.1, 0.75, weights) == pytest.approx(expected, rel=3e-5)  # As stated.
