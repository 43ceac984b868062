"""Features in combination, each checked by a route that shares little with the one under test."""

from dataclasses import replace
from itertools import product

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

import fracmort as fm
from examples import LAWS, NO_INTEREST, retiree
from hardening import outcome

Q = np.append(-np.expm1(-0.03 * np.exp(0.095 * np.arange(14))), 1)
CURVE = fm.ZeroCurve([0.7, 3, 6, 30], [0.01, 0.03, 0.02, 0.015])
PREMIUMS = [{}, {"gamma": fm.StepPremium(times=[1.5, 4.2, 7], values=[0.5, -0.8, 0.3, -0.2]), "theta": -0.4}]
HISTORIES = [
    "unconditioned",
    None,
    fm.JumpHistory(times=[0.2, 3.5], sizes=[1, 1]),
    fm.IncrementHistory(times=[1, 2, 3.5], increments=[0.1, 2, 0]),
]


def combine(anchored, premium, history, law):
    model = retiree(mu0=0.03, sigma=1.5e-3, jumps=law).risk_neutral(**premium)
    model = model.anchored(Q) if anchored else model
    return model if history == "unconditioned" else model.given(t=3.5, mu=0.045, history=history)


MODELS = [combine(*parts, LAWS[i % 3]) for i, parts in enumerate(product([False, True], PREMIUMS, HISTORIES))]
each_model = pytest.mark.parametrize("model", MODELS)


def contracts(model):
    level = model.survival(5.3)
    return [
        fm.Annuity(term=12, frequency=4, deferral=0.6, guarantee=2, escalation=0.03, timing="advance"),
        fm.Annuity(term=12.4, frequency="continuous", deferral=0.3, guarantee=1.5, escalation=0.03),
        fm.QForward(maturity=[1, 1.4, 6.3], fixed=0.05, settlement=8),
        fm.Floorlet(maturity=5.3, strike=level),
        fm.Corridor(maturity=5.3, lower=level, upper=1.02 * level),
    ]


def gauss(edges, order=12):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


@each_model
def test_simulation_agrees_with_the_exact_engine(model):
    for contract in contracts(model):
        exact = fm.price(contract, model, CURVE).value
        sample = fm.price(contract, model, CURVE, engine=fm.MonteCarlo(paths=3000, steps=24))
        assert np.all(np.abs(sample.value - exact) < 4.5 * sample.error)  # 112 comparisons of standard errors.


@each_model
def test_the_grid_closes_in_on_the_exact_engine(model):
    for contract in contracts(model):
        coarse, fine = (np.max(fm.price(contract, model, CURVE, engine=fm.Grid(steps)).error) for steps in (16, 256))
        # Sixteen times the steps gain a factor of 16^(2 - 2 hurst) = 4.7 at least. An error of form gains nothing.
        # The error also holds up to 2e-6 for the exact price that it is measured from.
        assert fine < coarse / 3 + 2e-6


@each_model
def test_a_continuous_annuity_integrates_survival(model):
    times, weights = gauss(np.append([0, 1e-4, 1e-3, 1e-2], np.arange(1, 151) / 10))
    expected = weights @ (CURVE.discount(times) * model.survival(times))
    value = fm.price(fm.Annuity(term=15, frequency="continuous"), model, CURVE).value
    assert_allclose(value, expected, atol=15e-9, rtol=0)  # The engine's tolerance.


@each_model
def test_the_forward_force_integrates_to_survival(model):
    times, weights = gauss(np.append([0, 1e-4, 1e-3, 1e-2], np.arange(1, 91) / 10))
    assert_allclose(weights @ model.forward_force(times), -np.log(model.survival(9)), atol=2e-9, rtol=0)


@each_model
def test_options_moments_and_quantiles_share_one_law(model):
    low, high = model.quantile([0.1, 0.9], 6)
    assert_allclose(model.cdf([low, high], 6), [0.1, 0.9], atol=1e-7, rtol=0)  # 1e-9 times a density below 100.
    levels, weights = gauss(np.linspace(low, high, 5))
    corridor = fm.price(fm.Corridor(maturity=6, lower=low, upper=high), model, NO_INTEREST).value
    assert_allclose(corridor, weights @ (1 - model.cdf(levels, 6)), atol=2e-9, rtol=0)
    assert_allclose(model.characteristic_function(-1j, 6), model.survival(6), atol=2e-9, rtol=0)


@pytest.mark.parametrize("model", [model for model in MODELS if model.mu is None])
@pytest.mark.parametrize(("horizon", "steps", "t"), [(6, 24, 2.5), (4.9, 49, 3), (3.3, 33, 3)])
def test_survival_is_the_mean_of_conditional_survival(model, horizon, steps, t):
    paths = fm.simulate(model, horizon=horizon, steps=steps, paths=4000)
    later = paths.survival_curves(7, t=t)
    sample = paths.survival[:, round(t / horizon * steps)] * later
    assert abs(sample.mean() - model.survival(t + 7)) < 4.5 * sample.std() / np.sqrt(sample.size)
    assert_allclose(paths.given(0, t).survival(7), later[0], rtol=1e-8)


@pytest.mark.parametrize("t", [np.nextafter(3, 0), np.nextafter(3, 4), 3 - 1e-12])
def test_a_date_that_rounding_has_moved_is_in_the_same_year_of_the_table(t):
    model = retiree(sigma=0).anchored(Q)
    force = -np.log1p(-Q[3])
    assert_allclose(model.forward_force(t), force, rtol=1e-12)
    assert_allclose(model.given(t=t, mu=force, history=None).survival(5), np.prod(1 - Q[3:8]), rtol=1e-9)


@pytest.mark.parametrize("jumps", LAWS)
def test_two_lives_of_one_cohort_survive_with_the_second_moment(jumps):
    basis = fm.estimate_basis(fm.synthetic_life_table(), ages=[70], hurst=0.9)
    basis = replace(basis, jumps=jumps, p1=0.4).risk_neutral(**PREMIUMS[1])
    model, times = basis.model(sex="male", age=70), np.arange(1, 31)
    life = {"sex": ["male"], "age": [70], "amount": [1], "term": [30]}
    couple = life | {"dependant_sex": ["male"], "dependant_age": [70], "dependant_share": [1]}
    either = 2 * model.survival(times) - model.characteristic_function(-2j, times).real
    value = fm.value_book(pl.DataFrame(couple), basis, CURVE)["value"][0]
    assert_allclose(value, CURVE.discount(times) @ either, atol=30e-9, rtol=0)  # The tolerance of 30 payments.


@pytest.mark.parametrize(
    "model", [retiree(sigma=0), retiree(sigma=0).anchored(Q), retiree(p1=0, jumps=fm.Poisson(1e-3))]
)
def test_an_atom_counts_as_at_most_its_own_level(model):
    times = np.linspace(0, 12, 9)
    levels, _ = outcome(model.quantile, 0.5, times)
    assert np.all(outcome(model.cdf, levels, times)[0] >= 0.5)
