"""The kernel and the driver's second moments, against many-digit arithmetic and their own identities."""

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad

import fracmort as fm

HURSTS = (0.5001, 0.51, 0.65, 0.75, 0.9, 0.99)


@mp.workdps(40)
def precise_kernel(t, v, hurst):
    t, v, d = mp.mpf(t), mp.mpf(v), mp.mpf(hurst) - mp.mpf(0.5)
    constant = mp.sqrt((2 * d + 1) * d / mp.beta(1 - 2 * d, d))
    return float(constant / d * (t - v) ** d * mp.hyp2f1(-d, d, d + 1, 1 - t / v))


@pytest.mark.parametrize("hurst", HURSTS)
def test_kernel_is_accurate_to_both_ends(hurst):
    v = 3 * np.array([1e-200, 1e-12, 1e-4, 0.1, 0.4999, 0.5, 0.8, 1 - 1e-6, 1 - 1e-14])
    np.testing.assert_allclose(fm.kernel(3, v, hurst=hurst), [precise_kernel(3, x, hurst) for x in v], rtol=1e-12)


@pytest.mark.parametrize("hurst", [0.55, 0.75, 0.9])
def test_kernel_products_integrate_to_the_covariance(hurst):
    # v = 2 x^10 removes the singularity at 0; 1e-8 is what is asked of quad.
    def overlap(t):
        return quad(lambda x: 20 * x**9 * fm.kernel([2, t], 2 * x**10, hurst=hurst).prod(), 0, 1, epsabs=1e-9)[0]

    assert overlap(2) == pytest.approx(2 ** (2 * hurst), rel=1e-8)
    assert overlap(7) == pytest.approx(fm.driver_covariance(2, 7, hurst=hurst, p1=0), rel=1e-8)


def test_kernel_is_self_similar_causal_and_broadcasts():
    random = np.random.default_rng(1)
    t, v, hurst = random.uniform(0, 9, (20, 1, 1)), random.uniform(0, 9, (10, 1)), np.array([0.5, *HURSTS])
    values = fm.kernel(t, v, hurst=hurst)
    np.testing.assert_allclose(fm.kernel(8 * t, 8 * v, hurst=hurst), 8 ** (hurst - 0.5) * values, rtol=1e-14)
    assert np.array_equal(values > 0, np.broadcast_to(v <= t, values.shape))
    assert np.array_equal(values[..., :1], v <= t)


@pytest.mark.parametrize("hurst", [0.5, *HURSTS])
@pytest.mark.parametrize("steps", [1, 3, 4, 9, 300])
def test_matrix_holds_the_kernel(hurst, steps):
    ends = np.arange(1, steps + 1) / 4
    matrix = fm.kernel_matrix(hurst=hurst, horizon=steps / 4, steps=steps)
    # An entry is a running sum of up to 300 positive terms.
    np.testing.assert_allclose(matrix, fm.kernel(ends[:, None], ends - 1 / 8, hurst=hurst), rtol=1e-13)


@mp.workdps(80)
def precise_covariance(s, t, hurst, p1):
    s, t, power, p1 = mp.mpf(s), mp.mpf(t), 2 * mp.mpf(hurst), mp.mpf(p1)
    return p1**2 * min(s, t) + (1 - p1) ** 2 * (s**power + t**power - abs(t - s) ** power) / 2


@pytest.mark.parametrize("hurst", HURSTS)
def test_second_moments_keep_their_digits_at_any_distance(hurst):
    for s, t in [(0, 0), (0, 2), (1e-12, 50), (3, 3), (7, 2)]:
        expected = float(precise_covariance(s, t, hurst, 0.2))
        assert fm.driver_covariance(s, t, hurst=hurst, p1=0.2) == pytest.approx(expected, rel=1e-13, abs=0)
    for lag in (0, 0.1, 0.25, 0.3, 0.4999, 0.5, 3, 1e4, 1e12):
        with mp.workdps(80):
            later, first = (precise_covariance(0.25, mp.mpf(lag) + x, hurst, 0.2) for x in (0.25, 0))
            expected = float((later - first) / precise_covariance(0.25, 0.25, hurst, 0.2))
        found = fm.increment_correlation([lag, -lag], hurst=hurst, p1=0.2, length=0.25)
        np.testing.assert_allclose(found, expected, rtol=1e-13)


def test_disjoint_increments_are_uncorrelated_without_memory():
    assert not fm.increment_correlation([1, 1.5, 9], hurst=[[0.5], [0.8]], p1=[[0.2], [1]]).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fm.kernel(1, 0, hurst=0.7), "infinite at 0"),
        (lambda: fm.kernel(np.nan, 1, hurst=0.7), "t must be"),
        (lambda: fm.kernel(1, 1, hurst=1), "hurst must be"),
        (lambda: fm.kernel([1, 2], [1, 2, 3], hurst=0.7), "do not broadcast"),
        (lambda: fm.kernel_matrix(hurst=0.7, horizon=1, steps=10**6), "at most 8,192"),
        (lambda: fm.driver_covariance(1e300, 1e300, hurst=0.9, p1=0), "too large"),
        (lambda: fm.increment_correlation(1, hurst=0.7, p1=0, length=0), "length must be"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(fm.InputError, match=message):
        call()
