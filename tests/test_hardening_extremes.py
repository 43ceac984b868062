"""Random models from far outside the range of any population. Whatever comes without a warning must be right."""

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
    """Return a call's result, or NaN, which fails every comparison, if it was refused or its accuracy was doubted."""
    result, warned = outcome(function, *arguments, **options)
    assert warned or is_finite(result)
    return np.nan if result is None or fm.AccuracyWarning in warned else getattr(result, "value", result)


def check_the_law(model, t):
    mean = quietly(model.survival, t)
    assert not mean < 0
    slack = 4e-9 * max(1, mean)  # Each identity has at most three terms that are good to 1e-9.
    assert not abs(quietly(model.characteristic_function, -1j, t) - mean) > slack, "moment"
    assert not abs(quietly(model.characteristic_function, 3, t)) > 1 + 1e-9, "modulus"
    strike = mean if 1e-12 < mean < 1e3 else 0.5
    half, whole = (quietly(fm.price, fm.Caplet(maturity=t, strike=k), model, NO_INTEREST) for k in (strike / 2, strike))
    assert not (half < mean - strike / 2 - slack or half > mean + slack or whole > half + slack), "call"
    # A call spread lies between the digitals at its ends.
    low, high = (1 - quietly(model.cdf, k, t) for k in (strike / 2, strike))
    assert not (half - whole > low * strike / 2 + slack or half - whole < high * strike / 2 - slack), "spread"
    level = quietly(model.quantile, 0.3, t)
    if 1e-300 < level < 1e300:
        below, above = (quietly(model.cdf, level * (1 + side * 1e-8), t) for side in (-1, 1))
        assert not (below > 0.3 + 4e-9 or above < 0.3 - 4e-9), "quantile"


def check_the_engines(model, t):
    contracts = fm.Annuity(term=t, frequency="continuous"), fm.QForward(maturity=t + 1, fixed=0)
    for contract in (*contracts, fm.Corridor(maturity=t, lower=0.5, upper=1)):
        exact = quietly(fm.price, contract, model, NO_INTEREST)
        for engine in fm.Grid(6), fm.Lifted(rank=2, steps=6), fm.MonteCarlo(paths=400, steps=6):
            result, warned = outcome(fm.price, contract, model, NO_INTEREST, engine=engine)
            if result and not warned:
                assert is_finite(result)
                assert not abs(result.value - exact) > 6 * result.error + 2e-9 * max(t, 1), (type(contract), engine)
    quietly(model.diagnose, t)
    quietly(fm.sensitivities, contracts[1], model, NO_INTEREST)
    if t > 0:
        paths, _ = outcome(fm.simulate, model, horizon=t, steps=4, paths=8)
        assert paths is None or (np.all(paths.survival >= 0) and is_finite(paths.survival)), "paths"
        assert paths is None or not np.isnan(paths.intensity).any(), "intensity"


@pytest.mark.parametrize("check", [check_the_law, check_the_engines])
@pytest.mark.parametrize("seed", range(20, 60))
def test_a_wild_model_is_valued_soundly_or_not_at_all(check, seed):
    case, _ = outcome(wild_model, np.random.default_rng(seed))
    if case:
        check(*case)


@pytest.mark.parametrize("jumps", [fm.Poisson(1e40), fm.Gamma(1e24), fm.TemperedStable(1e9, 1 - 1e-9)])
def test_jumps_that_rounding_would_drown_are_refused(jumps):
    with pytest.raises(fm.InputError, match="activity must be at most"):
        retiree(jumps=jumps).cdf(0.8, 10)
