"""Run under an emulated CPU without AVX: every hot loop must fall back to the baseline, and still be right."""

import numpy as np

import fracmort as fm

assert fm.instruction_set() == "baseline"
curve, corridor = fm.FlatCurve(0.02), fm.Corridor(maturity=5, lower=0.94, upper=0.99)
for jumps in fm.Poisson(0.5), fm.Gamma(0.3, 1.5), fm.TemperedStable(0.2, 0.4, 1.2):
    model = fm.Model(mu0=0.01, a=0.12, sigma=0.03, hurst=0.65, p1=0.2, jumps=jumps)
    exact = fm.price(corridor, model, curve).value
    lifted = fm.price(corridor, model, curve, engine=fm.Lifted(rank=5)).value
    sampled = fm.price(corridor, model, curve, engine=fm.MonteCarlo(paths=4000, steps=30, seed=1))
    assert abs(lifted / exact - 1) < 0.01  # The grid's own error is a few tenths of a percent.
    assert abs(sampled.value - exact) < 4 * sampled.error
    assert np.all(fm.simulate(model, horizon=2, paths=16).survival > 0)
assert np.isclose(fm.KernelLift(hurst=0.65, horizon=5, steps=40).energy[-1], 1)
q = np.append(0.02 * 1.1 ** np.arange(30), 1)
risk = {"a": [[0.1]], "sigma": [[3e-4]], "hurst": 0.7, "p1": 0.3, "jumps": jumps}
market = fm.Market(fm.Basis(year=2024, sexes=["male"], ages=[70], best_estimate=[[q]], **risk), curve)
for rating in 1.0, 1.5:  # The first is read from fits, and the second is summed by year. A book would need Polars.
    expected = np.cumprod(1 - rating * q[:-1]) @ curve.discount(np.arange(1, 31))
    assert abs(market.quote(age=70, rating=rating).value / expected - 1) < 1e-9  # The stated accuracy.
print("The baseline instruction set works.")
