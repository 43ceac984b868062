"""The size given to a cohort's risk, on made-up errors whose answer is known."""

import numpy as np
import pytest

import fracmort as fm
from fracmort.basis.projection._experience import experience
from fracmort.basis.risk._error_scale import ErrorScale
from fracmort.basis.risk._past_errors import HORIZON, Forecasts, PastErrors, past_errors

AGES = np.arange(60, 90)
ERRORS = PastErrors(np.arange(1990, 2000), AGES, np.full((10, AGES.size, HORIZON), 0.02), *[np.empty(0)] * 3)
ROUNDING = 1e-12


def variance(weights, noise=0.0, lag=0):
    return ErrorScale(ERRORS, np.full(AGES.size, noise)).variance(np.array(weights), age=65, span=10, lag=lag)


@pytest.mark.parametrize("lag", [0, 3])
def test_years_covary_as_a_random_walk_whose_drift_was_estimated_from_20_steps(lag):
    years = lag + np.arange(1, 9)
    covariance = np.minimum.outer(years, years) + np.outer(years, years) / 20
    weights, first = np.random.default_rng(0).random(8), np.eye(8)[0]
    expected = weights @ covariance @ weights / covariance[0, 0]
    assert variance(weights, lag=lag) / variance(first, lag=lag) == pytest.approx(expected, rel=ROUNDING)


def test_sampling_noise_is_taken_out_until_a_quarter_of_the_variance_is_left():
    clean, little, twice, swamped = (variance([1.0, 2.0], noise) for noise in (0.0, 2e-4, 4e-4, 1.0))
    assert swamped < twice < little < clean
    assert clean - twice == pytest.approx(2 * (clean - little), rel=ROUNDING)
    assert swamped == pytest.approx(clean / 4, rel=ROUNDING)


def test_a_past_revision_is_what_two_bases_and_the_deaths_between_them_give():
    table, curve = fm.synthetic_life_table(), fm.FlatCurve(0.02, compounding="annual")
    errors = past_errors(experience(table, "", 1975, [1970]), Forecasts())
    then, later = (
        fm.price(
            fm.Annuity(), fm.estimate_basis(table, year=year, ages=age, exclude=1970).model(sex="male", age=age), curve
        ).value
        for year, age in ((1974, 70), (1975, 71))
    )
    expected = (1 - table.q(year=1975, age=70)) * (1 + later) / 1.02 / then - 1
    assert errors.revisions[-1, 70 - 15] == pytest.approx(expected, abs=ROUNDING)
    # From 1959, the first year with 20 of data, but not into the excluded year or across it.
    assert len(errors.revisions) == len([*range(1959, 1969), *range(1971, 1975)])
    assert errors.weights.sum() == pytest.approx(1) and np.all(np.diff(errors.weights) > 0)
