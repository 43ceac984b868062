"""Models that many tests share."""

from dataclasses import replace

import numpy as np

import fracmort as fm

LAWS = [fm.Poisson(0.5), fm.Gamma(0.3, 1.5), fm.TemperedStable(0.2, 0.4, 1.2)]
PROMISED = 1e-9  # The default tolerance, per unit paid. The reference is good to about 1e-11.
NO_INTEREST = fm.FlatCurve(0.0)


def retiree(**changes):
    """A cohort of about 65, with enough volatility for every term of the formulas to matter."""
    fields = {"mu0": 0.011, "a": 0.095, "sigma": 6e-4, "hurst": 0.72, "p1": 0.35, "jumps": LAWS[1]}
    return fm.Model(**fields | changes)


def random_batch(law, size, seed, elastic=False):
    """Return models, maturities and strikes over the whole supported range, with survival below 1."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), size))

    def edges(usual, *special):
        return np.where(rng.random(size) < 0.3, rng.choice(special, size), usual)

    maturity, a = edges(rng.uniform(1, 60, size), 1 / 52, 0.25), edges(rng.uniform(0, 0.14, size), 0, 1e-9)
    hurst = edges(rng.uniform(0.5, 0.99, size), 0.5, 0.5001, 0.99)
    hazard, activity = spread(0.02, 3) * np.minimum(maturity, 10) / 10, spread(1e-6, 1e5)
    mu0 = hazard * np.maximum(a, 1e-9) / np.expm1(np.maximum(a, 1e-9) * maturity)
    relative = spread(1e-3, 0.1)
    jumps = {
        fm.Poisson: (activity,),
        fm.Gamma: (activity, spread(0.5, 3)),
        fm.TemperedStable: (activity, rng.uniform(0.02, 0.95, size), spread(0.5, 3)),
    }[law]
    model = fm.Model(
        mu0=mu0,
        a=a,
        sigma=relative * mu0 / maturity**hurst,
        hurst=hurst,
        p1=edges(spread(1e-3, 1), 0, 1e-4),
        jumps=law(*jumps),
    ).risk_neutral(gamma=rng.uniform(-0.3, 0.3, size), theta=rng.uniform(-0.3, 0.3, size) / np.sqrt(1 + activity))
    if elastic:
        passing = np.where(rng.random(size) < 0.5, 0, relative * mu0 * np.sqrt(np.minimum(maturity, 1)))
        model = replace(model, elasticity=edges(rng.random(size), 1, 1e-9, 1 - 1e-9), passing=passing)
    moneyness = relative * hazard * rng.normal(size=size) * rng.choice([0, 0.1, 1, 10], size)
    return model, maturity, model.survival(maturity) * np.exp(moneyness)
