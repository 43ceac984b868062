"""Shocks that grow with mortality and shocks that pass, against nested quadrature."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST, PROMISED, random_batch, retiree
from sampling import assert_mean

PATHS = 40_000
each_elasticity = pytest.mark.parametrize("elasticity", [0.4, 1.0])


def elastic(**changes):
    return retiree(**{"sigma": 3e-4, "elasticity": 0.6, "passing": 5e-4} | changes)


@pytest.mark.parametrize(
    ("changes", "maturity"),
    [
        ({}, 1 / 52),
        ({"jumps": LAWS[0], "elasticity": 1.0}, 35),
        ({"jumps": LAWS[2], "elasticity": 0.2, "hurst": 0.95}, 20),
        ({"hurst": 0.5, "elasticity": 0.5}, 30),
        ({"p1": 1.0, "elasticity": 1 - 1e-12}, 25),
        ({"a": 1e-9, "elasticity": 1.0}, 40),
        ({"sigma": 0.0}, 25),
        # An alternating series would lose every digit here.
        ({"a": 1.0, "mu0": 1e-26, "sigma": 2e-28, "passing": 1e-27, "elasticity": 1.0}, 59.5),
        ({"a": 1.0, "mu0": 1e-26, "sigma": 1e-27, "passing": 1e-27, "elasticity": 0.9}, 59.5),
    ],
)
def test_survival_equals_nested_quadrature(changes, maturity):
    model = elastic(**changes).risk_neutral(gamma=-0.2, theta=0.15)
    assert model.survival(maturity) == pytest.approx(reference.survival(model, maturity), rel=PROMISED)


def test_without_ageing_elasticity_changes_nothing():
    assert elastic(a=0.0).survival(20) == elastic(a=0.0, elasticity=0.0).survival(20)


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.slow
def test_options_and_probabilities_equal_a_plain_fourier_integral(jumps):
    model = elastic(jumps=jumps).risk_neutral(gamma=-0.2, theta=0.15)
    strike = 1.01 * model.survival(20)
    caplet = fm.price(fm.Caplet(maturity=20, strike=strike), model, NO_INTEREST).value
    assert caplet == pytest.approx(reference.caplet(model, 20, strike), abs=PROMISED)
    assert model.cdf(strike, 20) == pytest.approx(reference.cdf(model, 20, strike), abs=PROMISED)


@pytest.mark.parametrize("law", [fm.Poisson, fm.Gamma, fm.TemperedStable])
@pytest.mark.slow
def test_an_options_error_estimate_holds_over_the_whole_range(law):
    model, maturity, strike = random_batch(law, 200, seed=2, elastic=True)
    model = replace(model, p1=np.maximum(model.p1, 0.01))  # Poisson jumps alone can warn, at a kink of the law.
    caplet = fm.Caplet(maturity=maturity, strike=strike)
    usual, tight = (fm.price(caplet, model, NO_INTEREST, engine=fm.Exact(tol)) for tol in (1e-7, 1e-9))
    assert np.all(np.abs(usual.value - tight.value) <= usual.error + tight.error)


@pytest.mark.parametrize(
    ("mu0", "a", "sigma", "p1", "maturity"), [(4.2e-4, 0.112, 2.3e-5, 0.05, 50), (1.9e-4, 0.099, 1.7e-5, 0.02, 63)]
)
def test_unit_jumps_in_proportion_make_a_law_that_is_nearly_a_lattice(mu0, a, sigma, p1, maturity):
    model = fm.Model(mu0=mu0, a=a, sigma=sigma, hurst=0.5, p1=p1, jumps=fm.Poisson(0.23), elasticity=1)
    caplet = fm.price(fm.Caplet(maturity=maturity, strike=0.3), model, NO_INTEREST).value
    assert caplet == pytest.approx(reference.caplet(model, maturity, 0.3), abs=PROMISED)
    assert model.cdf(0.3, maturity) == pytest.approx(reference.cdf(model, maturity, 0.3), abs=PROMISED)


def test_passing_shocks_alone_leave_no_atom():
    model = elastic(sigma=0.0)
    assert model.cdf(np.exp(-0.011 * reference.ageing(0.095, 10)), 10) == pytest.approx(0.5, abs=PROMISED)


@each_elasticity
def test_the_forward_force_is_the_slope_of_log_survival(elasticity):
    history = fm.JumpHistory(times=[1.0, 2.5], sizes=[0.8, 0.3])
    model = elastic(elasticity=elasticity, gamma=0.3, theta=-0.2).given(t=3, mu=0.016, history=history)
    slope = np.log(model.survival(20 + 0.01 * np.array([-2, -1, 1, 2]))) @ [1, -8, 8, -1] / 0.12
    assert model.forward_force(20) == pytest.approx(-slope, abs=1e-9)  # Neighbours share a rule, and so its error.


@each_elasticity
@pytest.mark.parametrize(
    "history",
    [fm.JumpHistory(times=[1.0, 6.5], sizes=[0.8, 1.3]), fm.IncrementHistory(times=[3, 8], increments=[1.5, 0.1])],
)
@pytest.mark.slow
def test_a_later_date_keeps_the_models_own_clock(elasticity, history):
    model = elastic(elasticity=elasticity, gamma=-0.2, theta=0.1).given(t=8, mu=0.025, history=history)
    assert model.survival(15) == pytest.approx(reference.survival(model, 15), rel=PROMISED)


@each_elasticity
@pytest.mark.slow
def test_a_years_survival_equals_nested_quadrature(elasticity):
    model = elastic(elasticity=elasticity, gamma=-0.2, theta=0.1)
    noise = reference.cumulant_function(model, [(1, model, 15), (-1, model, 14)], [0, 14, 15])(1.0)
    expected = np.exp(noise - 0.011 * (reference.ageing(0.095, 15) - reference.ageing(0.095, 14)))
    assert fm.price(fm.QForward(maturity=15, fixed=1), model, NO_INTEREST).value == pytest.approx(
        expected, abs=PROMISED
    )


def test_a_stepped_premium_acts_on_the_grown_shocks():
    model, steps = elastic(), fm.StepPremium(times=[4, 9.5], values=[0.3, -0.2, 0.1])
    u, du = np.concatenate([reference.panels(*ends) for ends in [(0, 4), (4, 9.5), (9.5, 15)]], axis=1)
    felt = 3e-4 * 0.35 * np.exp(0.6 * 0.095 * u) * reference.ageing(0.095, 15 - u)
    expected = model.survival(15) * np.exp(-(np.select([u < 4, u < 9.5], [0.3, -0.2], 0.1) * felt) @ du)
    assert model.risk_neutral(gamma=steps).survival(15) == pytest.approx(expected, rel=1e-13)  # Rounding only.


def test_anchoring_takes_out_the_convexity_of_both_kinds_of_shock():
    q = 0.011 * 1.1 ** np.arange(20)
    model = elastic(passing=3e-3).anchored(q)
    # Through the index's transform, since `survival` itself just reads the table.
    assert model.characteristic_function(-1j, 20).real == pytest.approx(np.prod(1 - q), abs=PROMISED)


@each_elasticity
@pytest.mark.parametrize("rank", [None, 12])
def test_paths_have_the_exact_law_and_their_later_values_average_to_todays(elasticity, rank):
    model = elastic(elasticity=elasticity, passing=2e-3, jumps=fm.Gamma(4.0), gamma=0.2, theta=-0.2)
    paths = fm.simulate(model, horizon=20, steps=40, paths=PATHS, rank=rank, seed=4)
    for level in (0.05, 0.5, 0.95):
        assert_mean(paths.survival[:, -1] <= model.quantile(level, 20), level)
    # Given the state at 12 years, what follows is independent of what went before.
    surprise = paths.survival[:, -1] / paths.survival[:, 24] / paths.survival_curves(8, t=12) - 1
    assert_mean(surprise, 0)
    assert_mean(surprise * (paths.intensity[:, 24] - paths.intensity[:, 24].mean()), 0)
    later = paths.given(7, 12).survival(8)
    assert paths.survival_curves(8, t=12)[7] == pytest.approx(later, rel=PROMISED)


@each_elasticity
@pytest.mark.parametrize("rank", [None, 64])
def test_without_passing_shocks_survival_falls_by_the_integral_of_the_intensity(elasticity, rank):
    model = elastic(elasticity=elasticity, passing=0.0, p1=0.0)
    paths, calm = (fm.simulate(m, horizon=20, steps=480, paths=20, rank=rank) for m in (model, replace(model, sigma=0)))
    excess = paths.intensity - calm.intensity
    integral = (excess[:, 1:] + excess[:, :-1]).sum(axis=1) / 48
    fall = np.log(calm.survival[:, -1] / paths.survival[:, -1])
    assert fall == pytest.approx(integral, abs=2e-3 * fall.std())  # The trapezoid rule, across a jump's kink.


def test_passing_shocks_leave_the_intensity_alone():
    calm, noisy = (fm.simulate(elastic(passing=passing), horizon=5, paths=3) for passing in (0.0, 1e-3))
    assert np.array_equal(calm.intensity, noisy.intensity)
    assert not np.allclose(calm.survival, noisy.survival, rtol=1e-4)


@each_elasticity
def test_observed_years_are_weighed_against_their_passing_shocks(elasticity):
    model = elastic(elasticity=elasticity, p1=1.0)
    v = (np.arange(5000) + 0.5) / 1000
    scale = 3e-4 * np.exp(elasticity * 0.095 * v) / np.sqrt(1000)
    yearly = scale * np.diff(reference.ageing(0.095, np.maximum(np.arange(6)[:, None] - v, 0)), axis=0)
    passing = 5e-4**2 * np.diff(reference.ageing(0.19, np.arange(6)))
    surprise = np.array([2e-4, -1e-4, 5e-4, 9e-4, 3e-4])
    weights = np.linalg.solve(yearly @ yearly.T + np.diag(passing), surprise)
    later = model.given_rates(-np.expm1(-surprise - 0.011 * np.diff(reference.ageing(0.095, np.arange(6)))))
    expected = weights @ yearly @ (scale * np.exp(0.095 * (5 - v)))
    assert later.mu - 0.011 * np.exp(0.475) == pytest.approx(expected, rel=3e-3)  # As monthly cells allow.


def test_a_batch_may_mix_the_papers_model_with_others():
    fields = {"elasticity": [0, 0.5, 1, 0], "passing": [0, 0, 1e-3, 1e-3]}
    each = [elastic(elasticity=e, passing=p).survival(20) for e, p in zip(*fields.values(), strict=True)]
    assert np.array_equal(elastic(**fields).survival(20), each)


@pytest.mark.parametrize("fields", [{"elasticity": 1.1}, {"elasticity": -0.1}, {"passing": -1e-4}, {"passing": np.nan}])
def test_bad_values_are_named(fields):
    with pytest.raises(fm.InputError, match=f"{next(iter(fields))} must be"):
        elastic(**fields)
