"""Conditioning on observed yearly rates."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm

MODEL = fm.Model(mu0=0.02, a=0.08, sigma=4e-4, hurst=0.9, p1=0.1, jumps=fm.Gamma(alpha=20.0, beta=1.0))


def death_probabilities(survival):
    return 1 - survival[..., 1:] / survival[..., :-1]


def test_with_long_memory_the_observed_years_beat_ignoring_the_history():
    paths = fm.simulate(MODEL, horizon=18, steps=72, paths=200, seed=3)
    observed = death_probabilities(paths.survival[:, :33:4])
    outcome = paths.survival[:, -1] / paths.survival[:, 32]
    predicted = np.array([MODEL.given_rates(q).survival(10) for q in observed])
    forgetful = MODEL.given(t=8, mu=paths.intensity[:, 32], history=None).survival(10)
    knowing = paths.survival_curves(10, t=8)
    errors = [np.mean(np.log(forecast / outcome) ** 2) for forecast in (knowing, predicted, forgetful)]
    # The forgetful forecast is even told the true intensity.
    assert errors[0] < errors[1] < 0.7 * errors[2]


@pytest.mark.parametrize("noise", [0.0, 0.05])
def test_the_predictor_is_that_of_the_models_covariance(noise):
    """With a = 0 the intensity is mu0 + sigma M, whose covariance has a closed form."""
    model, years, fine = replace(MODEL, a=0.0, hurst=0.7, p1=0.4), 4, 200
    s = (np.arange((years + 2) * fine) + 0.5) / fine
    t = s[:, None]
    covariance = 4e-4**2 * (0.4**2 * np.minimum(s, t) + 0.6**2 * (s**1.4 + t**1.4 - abs(s - t) ** 1.4) / 2)
    yearly = covariance.reshape(years + 2, fine, years + 2, fine).mean(axis=(1, 3))
    surprise = np.array([2e-4, -1e-4, 5e-4, 9e-4])
    weights = np.linalg.solve(yearly[:years, :years] + (0.02 * noise) ** 2 * np.eye(years), surprise)
    expected = yearly[years:, :years].sum(axis=0) @ weights

    later, calm = (model.given_rates(-np.expm1(-0.02 - y), noise=noise) for y in (surprise, 0 * surprise))
    # Monthly cells lose about 1 / (4 * 12^2) of a year's own variance.
    assert np.log(calm.survival(2) / later.survival(2)) == pytest.approx(expected, rel=3e-3)


def test_years_at_their_mean_leave_no_memory():
    q = -np.expm1(-np.diff(0.02 * np.expm1(0.08 * np.arange(6)) / 0.08))
    later = MODEL.given_rates(q)
    assert later.mu == pytest.approx(0.02 * np.exp(0.4), rel=1e-10)
    assert later.survival(10) == pytest.approx(MODEL.given(t=5, mu=later.mu, history=None).survival(10), rel=1e-9)


def test_the_premium_is_kept_and_does_not_change_what_is_inferred():
    anchored, q = MODEL.anchored(np.linspace(0.02, 0.2, 20)), [0.021, 0.031, 0.038]
    premium = {"gamma": -0.3, "theta": 0.2}
    assert anchored.risk_neutral(**premium).given_rates(q) == anchored.given_rates(q).risk_neutral(**premium)


def test_a_model_without_noise_learns_nothing():
    assert replace(MODEL, sigma=0.0).given_rates([0.5, 0.1]).mu == pytest.approx(0.02 * np.exp(0.16))


@pytest.mark.parametrize(
    ("model", "q", "noise", "message"),
    [
        (MODEL, [0.1, 1.0], 0, "q must be a finite number below 1"),
        (MODEL, [], 0, "one or more"),
        (MODEL, [0.1] * 300, 0, "at most 200"),
        (MODEL, [0.1] * 3, [0.1, 0.1], "one for each of the 3"),
        (replace(MODEL, a=1.0), [0.1] * 30, 0, "a times the years"),
        (replace(MODEL, a=[0.1, 0.2]), [0.1], 0, "not a batch"),
        (MODEL.anchored([0.1, 0.1]), [0.1] * 2, 0, "before the best estimate"),
        (MODEL.given(t=1, mu=0.1, history=None), [0.1], 0, "already conditioned"),
    ],
)
def test_bad_observations_are_refused(model, q, noise, message):
    with pytest.raises(fm.InputError, match=message):
        model.given_rates(q, noise=noise)
