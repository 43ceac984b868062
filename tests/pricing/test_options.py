"""Caplets, floorlets and corridors on the exact engine."""

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST, PROMISED, random_batch, retiree


def caplet(model, maturity, strike, **options):
    return fm.price(fm.Caplet(maturity=maturity, strike=strike), model, NO_INTEREST, **options)


def assert_honest(result, expected):
    """The references here are good to 1e-11."""
    assert np.all(result.error <= PROMISED)
    assert np.all(np.abs(result.value - expected) <= result.error + 1e-11)


@pytest.mark.parametrize("jumps", [*LAWS, fm.Gamma(3000.0), fm.Poisson(3000.0), fm.TemperedStable(2, 0.97)])
@pytest.mark.parametrize(("hurst", "maturity"), [(0.5, 0.5), (0.72, 10)])
@pytest.mark.slow
def test_caplets_equal_a_plain_inversion(jumps, hurst, maturity):
    model = retiree(jumps=jumps, hurst=hurst).risk_neutral(gamma=0.2, theta=0.01)
    strikes = model.survival(maturity) * np.exp(3e-4 * maturity**1.8 * np.array([-3, -0.3, 0, 1.5]))
    assert_honest(caplet(model, maturity, strikes), [reference.caplet(model, maturity, k) for k in strikes])


def linear_exposure(jumps):
    """A model with no noise whose exposure is `slope` (4 - v), and the top of its law at 4 years."""
    model = fm.Model(mu0=0.05, a=0.0, sigma=0.004, hurst=0.5, p1=0.0, jumps=jumps)
    slope = reference.loading(model)
    return model, slope, -0.05 * 4 + reference.subordinator(jumps)[1] * slope * 8


def uniform_jumps(intensity, depth):
    """Each jump's effect is uniform, so n of them follow the Irwin-Hall law. Return a model, a strike and its price."""
    model, slope, top = linear_exposure(fm.Poisson(intensity))
    largest = 4 * slope
    strike = np.exp(top - depth * largest)

    def below(x):
        count, total = mpmath.mpf(4 * intensity), 0
        for n in range(25):
            volume = sum((-1) ** k * mpmath.binomial(n, k) * (x - k) ** n for k in range(min(int(x), n) + 1))
            total += count**n * volume / mpmath.factorial(n) ** 2
        return float(total * mpmath.exp(-count))

    area = integrate.quad(lambda x: np.exp(top - x * largest) * below(x), 0, depth, points=[1, 2], epsabs=1e-13)[0]
    return model, strike, largest * area


@pytest.mark.parametrize("intensity", [1e-3, 0.4])
@pytest.mark.parametrize("depth", [1e-4, 0.3, 0.99, 1.01, 2.0, 2.7])
@pytest.mark.slow
def test_poisson_jumps_with_no_noise(intensity, depth):
    model, strike, expected = uniform_jumps(intensity, depth)
    assert_honest(caplet(model, 4, strike), expected)


@pytest.mark.parametrize("intensity", [1e-3, 0.4])
@pytest.mark.parametrize("tol", [1e-8, PROMISED])
def test_a_strike_on_the_sharpest_kink_meets_the_tolerance_or_warns(intensity, tol, recwarn):
    """Sums of two nodes line up with this strike, and convergence is at its slowest."""
    model, strike, expected = uniform_jumps(intensity, 1.0)
    result = caplet(model, 4, strike, engine=fm.Exact(tol))
    assert abs(result.value - expected) <= result.error < 1e-8
    assert [warning.category for warning in recwarn] == [fm.AccuracyWarning] * int(result.error > tol)


@pytest.mark.parametrize("alpha", [1e-5, 0.05, 2.0])
@pytest.mark.parametrize("depth", [1e-7, 1e-3, 0.05])
def test_gamma_jumps_with_no_noise(alpha, depth):
    """The transform has a closed form, which mpmath inverts as a Laplace transform in the depth below the top."""
    model, slope, top = linear_exposure(fm.Gamma(alpha))

    def transform(s):
        z = (s + 1) * 4 * slope
        return mpmath.exp(-4 * alpha * ((1 + z) * mpmath.log1p(z) / z - 1)) / (s * (s + 1))

    with mpmath.workdps(25):
        expected = float(mpmath.exp(top) * mpmath.invertlaplace(transform, depth))
    assert_honest(caplet(model, 4, np.exp(top - depth)), expected)


def test_rare_poisson_jumps_with_memory():
    """Two jumps have a probability of 5e-11, and either would take the index below the strike."""
    model = retiree(jumps=fm.Poisson(1e-6), p1=0.0, sigma=1e-5)

    def h(v):
        return reference.loading(model) * reference.exposure(0.72, 0.095, 10, v)

    v, dv = reference.panels(0, 10)
    top = np.exp(-0.011 * reference.ageing(0.095, 10) + 1e-6 * dv @ [h(x) for x in v])
    strike = 0.95 * top
    first = optimize.brentq(lambda x: top * np.exp(-h(x)) - strike, 0.1, 9.9)
    one_jump = integrate.quad(lambda x: top * np.exp(-h(x)) - strike, first, 10)[0]
    assert_honest(caplet(model, 10, strike), np.exp(-1e-5) * (top - strike + 1e-6 * one_jump))


def test_a_strike_just_below_the_end_of_a_poisson_law():
    """A line scaled to so short a distance would overflow."""
    model = retiree(jumps=fm.Poisson(1e-5), p1=0.003)
    strikes = model.survival(8) * np.exp(np.linspace(0, 2e-3, 400))
    values = caplet(model, 8, strikes).value
    assert values[0] > 0 == values[-1] and np.all(np.diff(values) <= PROMISED)


@pytest.mark.parametrize(("law", "size"), [(fm.Poisson, 150), (fm.Gamma, 1500), (fm.TemperedStable, 1500)])
def test_error_estimates_hold_over_the_whole_range(law, size):
    model, maturity, strike = random_batch(law, size, seed=3)
    for tol in 1e-5, PROMISED:
        rough, tight = (caplet(model, maturity, strike, engine=fm.Exact(t)) for t in (tol, 5e-11))
        assert np.all(np.abs(rough.value - tight.value) <= 2 * (rough.error + tight.error))


@pytest.mark.parametrize(("law", "size"), [(fm.Poisson, 15), (fm.Gamma, 100), (fm.TemperedStable, 100)])
def test_prices_are_positive_monotone_and_convex(law, size):
    model, maturity, strike = random_batch(law, size, seed=4)
    mean = model.survival(maturity)
    strikes = mean + np.linspace(-1, 1, 21)[:, None] * np.clip(3 * np.abs(strike - mean), 1e-4 * mean, mean)
    values = caplet(model, maturity, strikes).value
    assert np.all(values >= 0) and np.all(values >= mean - strikes - 2 * PROMISED)
    assert np.all(np.diff(values, axis=0) <= PROMISED)
    assert np.all(np.diff(values, 2, axis=0) >= -2 * PROMISED)


@pytest.mark.parametrize("jumps", LAWS)
def test_floorlets_and_corridors_follow_from_caplets(jumps):
    model, curve = retiree(jumps=jumps), fm.FlatCurve(0.03)
    low, high = (np.exp(-0.3) * reference.caplet(model, 10, strike) for strike in (0.8, 0.86))
    corridor = fm.price(fm.Corridor(maturity=10, lower=0.8, upper=0.86, notional=-50), model, curve)
    floorlet = fm.price(fm.Floorlet(maturity=10, strike=0.8), model, curve)
    assert corridor.value == pytest.approx(-50 * (low - high), abs=50 * PROMISED)
    assert floorlet.value == pytest.approx(low - np.exp(-0.3) * (reference.survival(model, 10) - 0.8), abs=PROMISED)


@pytest.mark.parametrize("jumps", LAWS)
def test_extreme_strikes(jumps):
    model, strikes = retiree(jumps=jumps), np.array([0, 1e-300, 1e-8, 50, 1e300])
    expected = np.maximum(model.survival(10) - strikes, 0)
    np.testing.assert_allclose(caplet(model, 10, strikes).value, expected, rtol=0, atol=PROMISED)
    assert caplet(model, 0, 0.25).value == 0.75


def test_a_tolerance_out_of_reach_warns():
    with pytest.warns(fm.AccuracyWarning, match="tolerance was not reached"):
        result = caplet(retiree(), 10, 0.8, engine=fm.Exact(1e-15))
    assert result.error > 1e-15
    assert_honest(result, reference.caplet(retiree(), 10, 0.8))
