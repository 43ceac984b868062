"""Survival probabilities, the forward force and the diagnostics."""

import numpy as np
import pytest
from scipy import optimize, stats

import fracmort as fm
import reference
from examples import LAWS, PROMISED, random_batch, retiree

# The promised accuracy of log survival. The reference is good to about 1e-11.


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.parametrize(
    ("changes", "maturity"),
    [
        ({}, 1 / 52),
        ({}, 25),
        ({"hurst": 0.5, "p1": 0.0}, 30),
        ({"hurst": 0.5001, "a": 0.0}, 60),
        ({"hurst": 0.99, "a": 1e-9, "sigma": 2e-4}, 20),
        ({"p1": 1.0}, 12),
    ],
)
@pytest.mark.slow
def test_survival_equals_nested_quadrature(jumps, changes, maturity):
    model = retiree(jumps=jumps, **changes).risk_neutral(gamma=-0.2, theta=0.15)
    assert model.survival(maturity) == pytest.approx(reference.survival(model, maturity), rel=PROMISED)


@pytest.mark.parametrize("jumps", [fm.Gamma(2e-6), fm.Poisson(1e-5), fm.Gamma(1e5), fm.TemperedStable(300, 0.97)])
def test_jumps_almost_absent_or_almost_gaussian(jumps):
    model = retiree(jumps=jumps, p1=1e-4)
    assert model.survival(25) == pytest.approx(reference.survival(model, 25), rel=PROMISED)


def test_a_very_active_driver_with_high_hurst():
    """The exponent's knee lies far out in the tail here, where a coarse rule looks converged but is not."""
    model = fm.Model(mu0=0.003, a=0.035, sigma=2e-4, hurst=0.87, p1=0.014, jumps=fm.Poisson(3e4))
    assert model.survival(40) == pytest.approx(reference.survival(model, 40), rel=PROMISED)


def test_a_tiny_probability_keeps_its_relative_accuracy():
    model = retiree(sigma=2e-5)
    expected = reference.survival(model, 80)
    assert expected < 1e-90
    assert model.survival(80) == pytest.approx(expected, rel=PROMISED, abs=0)


def test_without_noise_it_is_gompertz():
    t = np.array([0, 1e-9, 1, 40])
    model = retiree(sigma=0.0)
    # Rounding only.
    np.testing.assert_allclose(model.survival(t), np.exp(-0.011 * np.expm1(0.095 * t) / 0.095), rtol=1e-14)
    np.testing.assert_allclose(model.forward_force(t), 0.011 * np.exp(0.095 * t), rtol=1e-14)


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.slow
def test_the_forward_force_is_the_slope_of_log_survival(jumps):
    model, step = retiree(jumps=jumps).risk_neutral(gamma=0.3, theta=-0.2), 0.01
    logs = [np.log(reference.survival(model, 20 + k * step)) for k in (-2, -1, 1, 2)]
    slope = np.dot(logs, [1, -8, 8, -1]) / (12 * step)
    # The reference's 1e-11, divided by the step.
    assert model.forward_force(20) == pytest.approx(-slope, abs=1e-9)
    assert model.forward_force(0) == 0.011


@pytest.mark.parametrize("law", [fm.Poisson, fm.Gamma, fm.TemperedStable])
@pytest.mark.parametrize("elastic", [False, True])
def test_error_estimates_hold_over_the_whole_range(law, elastic):
    model, maturity, _ = random_batch(law, 1500, seed=1, elastic=elastic)
    bond, curve = fm.SForward(maturity=maturity, fixed=0), fm.FlatCurve(0.0)
    usual, tight = fm.price(bond, model, curve), fm.price(bond, model, curve, engine=fm.Exact(5e-11))
    assert np.all(np.abs(usual.value - tight.value) <= 2 * (usual.error + tight.error))


def test_a_second_premium_replaces_the_first():
    model = retiree()
    assert model.risk_neutral(gamma=0.3, theta=0.1).risk_neutral(gamma=-0.1) == model.risk_neutral(gamma=-0.1)
    assert model.risk_neutral(gamma=0.3, theta=0.1).risk_neutral() == model


def test_a_stepped_premium_integrates_its_steps():
    steps = fm.StepPremium(times=[4, 9.5], values=[0.3, -0.2, 0.1])
    model = retiree()
    u, du = np.concatenate([reference.panels(*ends) for ends in [(0, 4), (4, 9.5), (9.5, 15)]], axis=1)
    drift = 6e-4 * 0.35 * (np.select([u < 4, u < 9.5], [0.3, -0.2], 0.1) * reference.ageing(0.095, 15 - u)) @ du
    # The jump sums are the same on both sides, so only rounding differs.
    assert model.risk_neutral(gamma=steps).survival(15) == pytest.approx(model.survival(15) * np.exp(-drift), rel=1e-13)
    assert model.risk_neutral(gamma=steps).survival(3) == model.risk_neutral(gamma=0.3).survival(3)


def test_diagnostics_of_a_gaussian_model():
    model = retiree(p1=1.0, sigma=4e-3)
    rise = optimize.brentq(lambda t: 0.011 * np.exp(0.095 * t) - (4e-3 * reference.ageing(0.095, t)) ** 2 / 2, 1, 60)
    u, du = reference.panels(0, 10)
    above = stats.norm.cdf(
        -0.011 * reference.ageing(0.095, 10) / (4e-3 * np.sqrt(reference.ageing(0.095, u) ** 2 @ du))
    )
    found = model.diagnose(10)
    assert found.rising_from == pytest.approx(rise, abs=1e-8)  # The bisection stops at 1e-9 years.
    assert found.probability_above_one == pytest.approx(above, abs=PROMISED)
    assert f"rise after {rise:.1f} years" in str(found)
    assert "does not rise within 130 years" in str(retiree(sigma=0.0).diagnose(10))
    assert "does not rise within 50 years" in str(retiree(sigma=0.0).anchored([0.02] * 50).diagnose(10))

    model.survival(rise - 0.01)
    with pytest.warns(fm.ModelWarning, match=r"survival rises.*index 1.*1 more"):
        model.survival([1, rise + 0.01, rise + 1])
    with pytest.warns(fm.ModelWarning, match="survival rises"):
        fm.price(fm.Caplet(maturity=rise + 1, strike=0.5), model, fm.FlatCurve(0.0))


def test_an_exploding_model_is_refused():
    with pytest.raises(fm.InputError, match=r"overflows.*index 1"):
        retiree().survival([10, 200])
    with pytest.raises(fm.InputError, match="at most 60"):
        retiree(p1=0.0).survival(1000)
