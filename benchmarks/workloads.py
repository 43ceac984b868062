"""The models and batches that several benchmarks time."""

import numpy as np

import fracmort as fm

LAWS = {"Poisson": fm.Poisson(0.5), "Gamma": fm.Gamma(0.3, 1.5), "tempered stable": fm.TemperedStable(0.2, 0.4, 1.2)}
NO_INTEREST = fm.FlatCurve(0.0)


def pensioners(law, a=0.1, sigma=4e-4):
    model = fm.Model(mu0=0.01, a=a, sigma=sigma, hurst=0.7, p1=0.3, jumps=LAWS[law])
    return model.risk_neutral(gamma=0.3, theta=0.1)


def survival_batch(size):
    """Models and maturities, each with its own a, sigma and T."""
    rng = np.random.default_rng(0)
    return pensioners("Gamma", rng.uniform(0.07, 0.11, size), rng.uniform(1e-4, 4e-4, size)), rng.uniform(1, 30, size)


def caplet_batch(law, size):
    """A model, and caplets with their own maturities, struck around the money."""
    rng, model = np.random.default_rng(1), pensioners(law)
    maturity = rng.uniform(1, 25, size)
    strike = model.survival(maturity) * np.exp(2e-4 * maturity**1.8 * rng.normal(size=size))
    return model, fm.Caplet(maturity=maturity, strike=strike)
