"""Jumps so large that their integrand turns from linear to flat far out in the rule's tail, where nodes are sparse.

Without memory the response is elementary, so plain quadrature gives the right values.
"""

import mpmath as mp
import numpy as np
import pytest

import fracmort as fm
from examples import NO_INTEREST, PROMISED

pytestmark = pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")

TABLE = np.append(np.minimum(0.002 * np.exp(0.09 * np.arange(99)), 0.7), 1)


def over_life(integrand, maturity):
    """Integrate a function of the time that is left, on panels that shrink towards the maturity."""
    with mp.workdps(25):
        return mp.quad(integrand, [0, *(mp.mpf(maturity) / 4**k for k in range(20, -1, -1))])


def markov(jumps, **fields):
    return fm.Model(**{"mu0": 0.002, "hurst": 0.5, "p1": 0, "jumps": jumps} | fields)


def proportional_response(model, maturity):
    """Return the response to a Gamma jump of rate 1, as a function of the time that is left."""
    size = model.sigma / mp.sqrt(model.jumps.alpha) * mp.exp(mp.mpf(model.a) * maturity) / model.a
    return lambda left: -size * mp.expm1(-model.a * left)


def test_survival_under_rare_poisson_jumps_of_any_size():
    rng = np.random.default_rng(0)
    intensity, size, t = 10 ** rng.uniform(-7, -3, 50_000), 10 ** rng.uniform(-1, 3, 50_000), rng.uniform(1, 30, 50_000)
    model = markov(fm.Poisson(intensity), a=0, sigma=size * np.sqrt(intensity))
    expected = -0.002 * t + intensity * (size * t * t / 2 - t - np.expm1(-size * t) / size)
    np.testing.assert_allclose(np.log(model.survival(t)), expected, rtol=0, atol=PROMISED)


def test_a_forward_on_an_index_in_the_thousands_meets_its_error():
    model, t = markov(fm.Gamma(0.0025), mu0=2e-4, a=0.1334, sigma=4.4e-4, elasticity=1), 55.2
    h = proportional_response(model, t)
    trend = 2e-4 * mp.expm1(mp.mpf(model.a) * t) / model.a
    expected = mp.exp(0.0025 * over_life(lambda left: h(left) - mp.log1p(h(left)), t) - trend)
    found = fm.price(fm.SForward(maturity=t, fixed=0), model, NO_INTEREST, engine=fm.Exact(tol=1e-8))
    assert expected > 1000 and abs(found.value - expected) <= found.error


@pytest.mark.parametrize("elasticity", [0, 1])
def test_the_force_under_tilted_jumps_that_are_vast(elasticity):
    a, t, theta, alpha = 0.24, 58.5, 0.5, 0.01
    model = markov(fm.Gamma(alpha), a=a, sigma=6e-4, elasticity=elasticity).anchored(TABLE).risk_neutral(theta=theta)
    loading = 6e-4 / mp.sqrt(alpha)

    def gain(left):
        h = proportional_response(model, t)(left) if elasticity else loading * mp.expm1(a * left) / a
        return alpha * loading * mp.exp(a * (t if elasticity else left)) * (1 / (1 - theta + h) - 1 / (1 + h))

    assert model.forward_force(t) == pytest.approx(float(over_life(gain, t)) - np.log1p(-TABLE[58]), rel=PROMISED)


def test_the_median_of_a_law_that_seldom_jumps_is_its_top():
    """Nine times in ten the jumps move log survival by under 1e-15, though their compensator adds about 40 to it."""
    model, t = markov(fm.Gamma(2e-5), a=0.2, sigma=6e-4, elasticity=1).anchored(TABLE), 56
    h = proportional_response(model, t)
    top = np.log1p(-TABLE[:t]).sum() + float(2e-5 * over_life(lambda left: mp.log1p(h(left)), t))
    assert np.log(model.quantile(0.5, t)) == pytest.approx(top, abs=PROMISED)


def test_probabilities_that_only_the_last_days_jumps_decide():
    """Any earlier jump passes these levels. The expected values invert the Laplace transform on Talbot's contour."""
    model, t, alpha = markov(fm.Gamma(3e-5), a=0.1, sigma=0.05, elasticity=1), 57, 3e-5
    left = t / (1 + np.exp(-(log_odds := np.arange(-45, 45, 0.1))))
    weight, h = (
        0.1 * left / (1 + np.exp(log_odds)),
        -0.05 / np.sqrt(alpha) * np.exp(0.1 * t) * np.expm1(-0.1 * left) / 0.1,
    )
    top = alpha * weight @ h - 0.002 * np.expm1(0.1 * t) / 0.1
    angle = np.pi * (np.arange(20) + 0.5) / 20  # So many points give about 1e-12.
    path, tangent = angle * (1 / np.tan(angle) + 1j), 1 / np.tan(angle) - angle / np.sin(angle) ** 2 + 1j
    for fall in 0.03, 0.2, 1.0:
        transform = np.exp(-alpha * np.log1p(np.outer(8 * path / fall, h)) @ weight)
        within = np.mean(np.exp(8 * path) * transform * tangent / path).imag
        assert model.cdf(np.exp(top - fall), t) == pytest.approx(1 - within, abs=PROMISED)
