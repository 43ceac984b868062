"""Each driver's increments against its distribution."""

import numpy as np
import pytest
from scipy import special, stats

import fracmort as fm

RARE = 1e-4  # The chance that a correct sampler fails one comparison, had the seed been another.


def draws(jumps, count=40_000, theta=0.0, steps=200):
    """Return increments over one year."""
    model = fm.Model(mu0=0.01, a=0.0, sigma=0.01, hurst=0.5, p1=0.0, jumps=jumps, theta=theta)
    return fm.simulate(model, horizon=steps, steps=steps, paths=count // steps, keep="increments").increments.ravel()


def tempered_stable(activity, kappa):
    """Return the law with this mean at tempering 1."""
    return fm.TemperedStable(c=activity / special.gamma(1 - kappa), kappa=kappa, tempering=1.0)


@pytest.mark.parametrize("mean", [0.01, 0.7, 9.99, 10.0, 35.0, 4e3, 1e9])
def test_poisson_counts_follow_their_law(mean):
    sample, law = draws(fm.Poisson(intensity=mean), 100_000), stats.poisson(mean)
    assert np.all(sample == np.round(sample))
    edges = np.unique(law.ppf([0.001, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 0.999]))
    counts = np.bincount(np.searchsorted(edges, sample), minlength=edges.size + 1)
    assert stats.chisquare(counts, sample.size * np.diff([0, *law.cdf(edges), 1])).pvalue > RARE


@pytest.mark.parametrize("shape", [0.02, 0.3, 0.999, 1.0, 2.5, 1e6])
def test_gamma_increments_follow_their_law(shape):
    assert stats.kstest(draws(fm.Gamma(alpha=shape, beta=3.0)), stats.gamma(shape, scale=1 / 3).cdf).pvalue > RARE


@pytest.mark.parametrize("shape", [1e-7, 1e-4])
def test_tiny_gamma_shapes_exceed_each_level_as_often_as_they_should(shape):
    sample = draws(fm.Gamma(alpha=shape, beta=1.0), 3_000_000, steps=1000)
    for level in (1e-290, 1e-100, 1e-10, 0.1):
        assert stats.binomtest(int(np.sum(sample > level)), sample.size, special.gammaincc(shape, level)).pvalue > RARE


@pytest.mark.parametrize("mean", [0.01, 0.499, 0.501, 3.0, 1e3, 1e7])
def test_tempered_stable_at_one_half_is_inverse_gaussian(mean):
    shape = 2 * mean**2
    law = stats.invgauss(mean / shape, scale=shape)
    assert stats.kstest(draws(tempered_stable(mean, 0.5), 20_000), law.cdf).pvalue > RARE


@pytest.mark.parametrize("kappa", [1e-12, 0.02, 0.3, 0.8, 0.99])
@pytest.mark.parametrize("mean", [0.015, 0.25, 1.1, 40.0])
def test_tempered_stable_has_its_laplace_transform(kappa, mean):
    sample = draws(tempered_stable(mean, kappa), 20_000)

    def transform(z):
        return np.exp(-mean * np.expm1(kappa * np.log1p(z)) / kappa)

    for z in np.array([0.3, 1.0, 3.0]) / max(mean, 1):
        error = np.sqrt((transform(2 * z) - transform(z) ** 2) / sample.size)
        assert abs(np.exp(-z * sample).mean() - transform(z)) < 4.5 * error  # 60 comparisons


@pytest.mark.parametrize(
    ("jumps", "variance"),
    [
        (fm.Poisson(intensity=1e18), 1e18),
        (fm.Gamma(alpha=1e18, beta=1.0), 1e18),
        *((tempered_stable(1e18, kappa), 1e18 * (1 - kappa)) for kappa in (1e-40, 0.4, 0.999)),
    ],
)
def test_huge_activity_is_normal(jumps, variance):
    assert stats.kstest((draws(jumps, 20_000) - 1e18) / np.sqrt(variance), "norm").pvalue > RARE


def test_the_pricing_measure_tilts_the_law():
    tilted = draws(fm.Gamma(alpha=0.6, beta=2.0), theta=1.5)
    assert stats.kstest(tilted, stats.gamma(0.6, scale=2.0).cdf).pvalue > RARE


def test_brownian_increments_are_normal_into_the_tails():
    model = fm.Model(mu0=100.0, a=0.0, sigma=0.01, hurst=0.5, p1=1.0, jumps=fm.Poisson(intensity=0.01))
    sample = 100 * np.diff(fm.simulate(model, horizon=100, steps=100, paths=10_000, keep="intensity").intensity).ravel()
    edges = np.linspace(-4, 4, 41)  # The ziggurat's tail starts at 3.65.
    counts = np.bincount(np.searchsorted(edges, sample))
    assert stats.chisquare(counts, sample.size * np.diff([0, *stats.norm.cdf(edges), 1])).pvalue > RARE


def test_every_tempered_stable_law_has_finite_draws():
    random = np.random.default_rng(0)
    for _ in range(200):
        kappa = random.choice([10 ** random.uniform(-50, 0), 1 - 10 ** random.uniform(-15, 0)])
        sample = draws(tempered_stable(10 ** random.uniform(-30, 19), kappa), 4, steps=4)
        assert np.all(np.isfinite(sample) & (sample >= 0))


def test_activity_beyond_what_a_double_resolves_is_refused():
    with pytest.raises(fm.InputError, match="activity"):
        draws(fm.Poisson(intensity=1e25))
