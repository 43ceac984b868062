"""Random models from far outside the range of any population. Whatever comes without a warning must be right."""

from collections import Counter
from dataclasses import replace

import mpmath
import numpy as np
import pytest

import fracmort as fm
from examples import NO_INTEREST, retiree
from hardening import is_finite, outcome


def wild_model(rng):
    def spread(low, high, *special):
        return rng.choice(special) if special and rng.random() < 0.25 else 10 ** rng.uniform(low, high)

    rate, kappa = spread(-3, 3), rng.choice([1e-9, rng.random(), rng.random(), 1 - 1e-9])
    activity = spread(-8, 8, 1e-40, 1e16, 1e22, 1e40)
    jumps = [fm.Poisson(activity), fm.Gamma(activity, rate), fm.TemperedStable(activity, kappa, rate)][rng.integers(3)]
    edge = rng.uniform(-30, 30) if isinstance(jumps, fm.Poisson) else rate * (1 - spread(-15, 6))
    model = fm.Model(
        mu0=spread(-5, 1, 0, 1e6),
        a=spread(-3, 0, 0, 1e-300, 20),
        sigma=spread(-9, -1, 0, 1e-200, 10),
        hurst=rng.choice([0.5, 0.5 + 1e-13, 1 - 1e-13, *rng.uniform(0.5, 1, 5)]),
        p1=rng.choice([0, 0, 1e-12, 1, 1 - 1e-12, *rng.random(3)]),
        jumps=jumps,
    ).risk_neutral(gamma=rng.normal() * spread(-2, 1, 0), theta=rng.choice([0, edge]))
    if rng.random() < 0.3:
        model = model.anchored([*rng.choice([0, 1e-300, 0.01, 0.01, 0.3, 1 - 1e-16], rng.integers(3, 40)), 1])
    if rng.random() < 0.3:
        t = rng.choice([1e-12, 1, 3 * rng.random()])
        histories = None, fm.JumpHistory(times=[1e-30, t], sizes=[1, 1]), fm.IncrementHistory(times=[t], increments=[1])
        model = model.given(t=t, mu=spread(-4, 0, 0, -0.01), history=histories[rng.integers(3)])
    return model, spread(-2, 2.2, 0, 1e-300, 1e-10, 1000, 1e4)


def quietly(function, *arguments, **options):
    """Return a call's value, or NaN if it was refused or its accuracy was doubted."""
    result, warned = outcome(function, *arguments, **options)
    assert warned or is_finite(result)
    return np.nan if result is None or fm.AccuracyWarning in warned else getattr(result, "value", result)


def margins_of_the_law(model, t):
    """Yield each identity's name and how far it is from failing, which is NaN if a side could not be had."""
    mean = quietly(model.survival, t)
    yield "mean", mean
    slack = 4e-9 * max(1, mean)  # Each identity has at most three terms that are good to 1e-9.
    yield "moment", slack - abs(quietly(model.characteristic_function, -1j, t) - mean)
    yield "modulus", 1 + 1e-9 - abs(quietly(model.characteristic_function, 3, t))
    strike = mean if 1e-12 < mean < 1e3 else 0.5
    half, whole = (quietly(fm.price, fm.Caplet(maturity=t, strike=k), model, NO_INTEREST) for k in (strike / 2, strike))
    yield "call", slack + np.min([half - (mean - strike / 2), mean - half, half - whole])
    # A call spread lies between the digitals at its ends.
    low, high = (1 - quietly(model.cdf, k, t) for k in (strike / 2, strike))
    yield "spread", slack + np.min([low * strike / 2 - (half - whole), half - whole - high * strike / 2])
    level = quietly(model.quantile, 0.3, t)
    if 1e-300 < level < 1e300:
        below, above = (quietly(model.cdf, level * (1 + side * 1e-8), t) for side in (-1, 1))
        yield "quantile", 4e-9 + np.min([0.3 - below, above - 0.3])


@mpmath.workdps(120)
def euler_survival(model, t, steps, rank):
    """Return E[S_t] under Euler's scheme, and the rounding that its terms allow in doubles."""
    ends, dt = model.t + t * np.arange(1, steps + 1) / steps, mpmath.mpf(t) / steps
    kernel = fm.kernel(ends[:, None], ends - t / steps / 2, hurst=model.hurst)
    if rank:
        left, values, right = np.linalg.svd(kernel)
        kernel = np.tril(left[:, :rank] * values[:rank] @ right[:rank])
    weight, rate, kappa = map(mpmath.mpf, model.jumps._parameters())
    cumulant = {
        "poisson": lambda z: weight * mpmath.exp(z),
        "gamma": lambda z: -weight * mpmath.log(rate - z),
        "tempered_stable": lambda z: weight * mpmath.gamma(-kappa) * (rate - z) ** kappa,
    }[model.jumps.kind]
    mean, variance = (mpmath.diff(cumulant, 0, n) for n in (1, 2))
    growth = np.array([dt * (1 + model.a * dt) ** (steps - 1 - n) for n in range(steps)])
    responses = growth @ kernel * model.sigma * (1 - model.p1) / mpmath.sqrt(variance)
    noises = np.cumsum(growth[::-1]) * model.sigma * model.p1
    terms = [-growth.sum() * (1 + model.a * dt) * (model.mu0 if model.mu is None else model.mu)]
    for h, s in zip(responses, noises, strict=True):
        terms += [
            dt * x for x in (s * s / 2, -model.gamma * s, mean * h, cumulant(model.theta - h) - cumulant(model.theta))
        ]
    value = mpmath.exp(sum(terms).real)
    return float(value), float(value * 1e-11 * (1 + sum(map(abs, terms))))  # The kernel is good to 1e-12.


def margins_of_the_engines(model, t):
    """The same for the engines. A grid's stated error is its distance from the exact value, so that proves nothing."""
    contracts = fm.Annuity(term=t, frequency="continuous"), fm.QForward(maturity=t + 1, fixed=0)
    for contract in (*contracts, fm.Corridor(maturity=t, lower=0.5, upper=1)):
        exact = quietly(fm.price, contract, model, NO_INTEREST)
        for engine in fm.Grid(6), fm.Lifted(rank=2, steps=6):
            quietly(fm.price, contract, model, NO_INTEREST, engine=engine)
        sampled, warned = outcome(fm.price, contract, model, NO_INTEREST, engine=fm.MonteCarlo(paths=400, steps=6))
        if sampled and not warned:
            assert is_finite(sampled)
            yield "Monte Carlo", 6 * sampled.error + 2e-9 * max(t, 1) - abs(sampled.value - exact)
    for rank, engine in (None, fm.Grid(6)), (2, fm.Lifted(rank=2, steps=6, correction=False)):
        mean = quietly(fm.price, fm.LongevityBond(times=t), model, NO_INTEREST, engine=engine)
        if (
            np.isfinite(mean)
            and t > 1e-9
            and model.best_estimate is None
            and model.history is None
            and not model.elasticity
        ):
            expected, rounding = euler_survival(model, t, 6, rank)
            yield "grid's mean", rounding + 1e-300 - abs(mean - expected)
        call = quietly(fm.price, fm.Caplet(maturity=t, strike=0.5), model, NO_INTEREST, engine=engine)
        yield "grid's call", 4e-10 * max(1, mean) + np.min([call - (mean - 0.5), mean - call])  # It inverts to 1e-10.
    quietly(model.diagnose, t)
    quietly(fm.sensitivities, contracts[1], model, NO_INTEREST)
    if t > 0 and (paths := outcome(fm.simulate, model, horizon=t, steps=4, paths=8)[0]):
        assert is_finite(paths.survival) and not np.isnan(paths.intensity).any()
        yield "paths", paths.survival.min()


@pytest.mark.parametrize(
    ("margins", "fewest"),
    [
        (margins_of_the_law, {"mean": 32, "moment": 30, "call": 30, "modulus": 30, "spread": 28, "quantile": 22}),
        (margins_of_the_engines, {"Monte Carlo": 36, "grid's mean": 23, "grid's call": 60, "paths": 22}),
    ],
    ids=["law", "engines"],
)
def test_wild_models_are_valued_soundly_and_seldom_refused(margins, fewest):
    """Refusing is sound too, so each comparison must also have been made: in nearly all the cases that allow it."""
    made = Counter()
    for seed in range(20, 60):
        case, _ = outcome(wild_model, np.random.default_rng(seed))
        for name, margin in margins(*case) if case else ():
            assert not margin < 0, (seed, name)
            made[name] += not np.isnan(margin)
    assert all(made[name] >= count for name, count in fewest.items()) and made.keys() == fewest.keys(), made


@pytest.mark.parametrize("margins", [margins_of_the_law, margins_of_the_engines], ids=["law", "engines"])
def test_so_are_wild_models_whose_shocks_grow_or_pass(margins):
    made, seeds = 0, range(20, 50)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        if case := outcome(wild_model, rng)[0]:
            model, t = case
            shape = {
                "elasticity": rng.choice([1e-300, 0.5, 1 - 1e-13, 1]),
                "passing": rng.choice([0, 1e-200, 1e-6, 0.01]),
            }
            for name, margin in margins(replace(model, **shape), t):
                assert not margin < 0, (seed, name)
                made += not np.isnan(margin)
    assert made > 2 * len(seeds)


@pytest.mark.parametrize("jumps", [fm.Poisson(1e40), fm.Gamma(1e24), fm.TemperedStable(1e9, 1 - 1e-9)])
def test_jumps_that_rounding_would_drown_are_refused(jumps):
    with pytest.raises(fm.InputError, match="activity must be at most"):
        retiree(jumps=jumps).cdf(0.8, 10)
    with pytest.raises(fm.InputError, match="activity must be at most"):
        fm.price(fm.LongevityBond(times=10), retiree(jumps=jumps), NO_INTEREST, engine=fm.Grid(6))


@pytest.mark.parametrize("shocks", [{"sigma": 0, "passing": 1e-6}, {"sigma": 1e-6, "p1": 1}])
def test_an_anchor_that_a_vast_variance_drowns_is_warned_of(shocks):
    with pytest.warns(fm.AccuracyWarning):
        fm.price(fm.Caplet(maturity=2.34, strike=0.5), retiree(a=20, **shocks).anchored([0.01] * 3), NO_INTEREST)
