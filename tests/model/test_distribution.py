"""The law of the survival index: its transform, cdf and quantiles."""

import numpy as np
import pytest
from scipy import stats

import fracmort as fm
import reference
from examples import LAWS, PROMISED, random_batch, retiree


@pytest.mark.parametrize("jumps", LAWS)
def test_the_characteristic_function_at_complex_arguments(jumps):
    model = retiree(jumps=jumps).risk_neutral(gamma=0.2, theta=0.1)
    u = np.array([0, 0.5, -3, -1j, 12 - 4j, -40 - 15j])
    expected = np.exp(reference.log_moment(model, 10)(1j * u))
    np.testing.assert_allclose(model.characteristic_function(u, 10), expected, rtol=0, atol=PROMISED)


def test_negative_moments_exist_only_without_memory():
    markov = retiree(hurst=0.5)
    expected = np.exp(reference.log_moment(markov, 10)(-2.0))
    assert markov.characteristic_function(2j, 10) == pytest.approx(expected, rel=PROMISED)
    for model, u in [(retiree(), 1e-3j), (markov, 1e4j)]:
        with pytest.raises(fm.InputError, match="infinite"):
            model.characteristic_function(u, 10)


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.slow
def test_the_cdf_equals_a_plain_inversion(jumps):
    model = retiree(jumps=jumps).risk_neutral(gamma=0.2, theta=0.1)
    levels = model.survival(10) * np.array([0.85, 0.99, 1.0, 1.04])
    expected = [reference.cdf(model, 10, level) for level in levels]
    np.testing.assert_allclose(model.cdf(levels, 10), expected, rtol=0, atol=PROMISED)


def test_gaussian_quantiles():
    model, p = retiree(p1=1.0), np.array([1e-6, 0.005, 0.5, 0.995])
    u, du = reference.panels(0, 10)
    law = stats.norm(-0.011 * reference.ageing(0.095, 10), 6e-4 * np.sqrt(reference.ageing(0.095, u) ** 2 @ du))
    np.testing.assert_allclose(model.quantile(p, 10), np.exp(law.ppf(p)), rtol=PROMISED)


@pytest.mark.parametrize(("law", "size"), [(fm.Poisson, 12), (fm.Gamma, 150), (fm.TemperedStable, 150)])
@pytest.mark.filterwarnings("ignore::fracmort.AccuracyWarning")  # Beside an atom the cdf is ill-conditioned.
def test_quantiles_invert_the_cdf(law, size):
    model, maturity, _ = random_batch(law, size, seed=2)
    p = np.random.default_rng(2).choice([0.005, 0.3, 0.95], size)
    level = model.quantile(p, maturity)
    # The level and each probability may be off by the promised amount.
    assert np.all(model.cdf(level * (1 - 2 * PROMISED), maturity) <= p + 2 * PROMISED)
    assert np.all(model.cdf(level * (1 + 2 * PROMISED), maturity) >= p - 2 * PROMISED)


def test_the_atom_of_no_jump():
    model = retiree(p1=0.0, jumps=fm.Poisson(0.05))
    v, dv = reference.panels(0, 10)
    area = dv @ [reference.exposure(0.72, 0.095, 10, x) for x in v]
    top = np.exp(-0.011 * reference.ageing(0.095, 10) + 0.05 * reference.loading(model) * area)
    assert model.quantile([0.4, 0.999], 10) == pytest.approx(top, rel=PROMISED)
    assert model.cdf(top * (1 + 1e-8), 10) == 1
    # Jumps in the last moments move the index by less than 1e-8, and happen with a probability below 1e-4.
    assert model.cdf(top * (1 - 1e-8), 10) == pytest.approx(1 - np.exp(-0.5), abs=1e-4)


def test_an_index_that_is_certain():
    assert retiree().cdf([-1, 0, 0.999, 1], 0).tolist() == [0, 0, 0, 1]
    assert retiree().quantile(0.3, 0) == 1
    assert retiree(sigma=0.0).quantile(0.3, 7) == pytest.approx(retiree(sigma=0.0).survival(7), rel=1e-15)
