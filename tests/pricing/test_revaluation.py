"""Values at a later date along simulated paths."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm
from sampling import assert_mean

MODEL = fm.Model(mu0=0.03, a=0.1, sigma=0.001, hurst=0.8, p1=0.3, jumps=fm.Gamma(alpha=2.0, beta=1.5))
ANCHORED = MODEL.anchored(np.append(0.03 * 1.1 ** np.arange(20), 1.0))
STEPPED = MODEL.risk_neutral(gamma=fm.StepPremium(times=[6], values=[-1.0, 1.0]), theta=0.3)
HISTORY = fm.JumpHistory(times=[0.5, 2.9], sizes=[6.0, 5.0])
CURVE = fm.ZeroCurve(times=[1, 4.5, 20], rates=[0.01, 0.02, 0.03])


@pytest.mark.parametrize("model", [MODEL, ANCHORED, STEPPED, replace(MODEL, hurst=0.5)])
@pytest.mark.parametrize("t", [0, 0.25, 4])
def test_curves_and_values_are_the_exact_engines_given_each_path(model, t):
    paths, maturities = fm.simulate(model, horizon=4, steps=16, paths=35), np.array([[0, 0.1], [5, 16]])
    curves = paths.survival_curves(maturities, t=t)
    contracts = [
        fm.Annuity(term=10, frequency=4, deferral=1, guarantee=2, escalation=0.02, amount=-3),
        fm.Annuity(term=10, frequency="continuous"),
        fm.LongevitySwap(times=[1, 2.2], fixed=0.9),
    ]
    for path in (0, 34):
        later = paths.given(path, t)
        assert curves[path] == pytest.approx(later.survival(maturities), rel=2e-9)  # Each side's own accuracy.
        for contract in contracts:
            ours, exact = fm.revalue(contract, paths, CURVE, t=t), fm.price(contract, later, CURVE)
            assert abs(ours.value[path] - exact.value) <= ours.error[path] + exact.error


def test_paths_drawn_under_p_are_valued_for_life_under_q():
    paths = fm.simulate(ANCHORED, horizon=2, paths=3)
    premium, annuity = {"gamma": -0.4, "theta": -0.5}, fm.Annuity(frequency=12)
    values = fm.revalue(annuity, paths, CURVE, t=1, model=ANCHORED.risk_neutral(**premium)).value
    assert values[2] == pytest.approx(
        fm.price(annuity, paths.given(2, 1).risk_neutral(**premium), CURVE).value, rel=2e-9
    )
    assert np.all(paths.survival_curves([19.5, 30], t=1) == 0)


@pytest.mark.parametrize("model", [MODEL, ANCHORED, STEPPED, MODEL.given(t=3, mu=0.05, history=HISTORY)])
@pytest.mark.parametrize("rank", [None, 6])
def test_the_tower_property(model, rank):
    paths = fm.simulate(model, horizon=8, steps=32, paths=20_000, seed=4, keep=["increments", "intensity", "survival"])
    sample = paths.survival[:, [20]] * paths.survival_curves([1, 10], t=5, rank=rank)
    assert_mean(sample, model.survival([6, 15]))


def test_a_conditioned_model_remembers_both_histories():
    old = fm.IncrementHistory(times=[1, 3], increments=[5.0, 0.5])
    paths = fm.simulate(MODEL.given(t=3, mu=0.05, history=old), horizon=2, steps=8, paths=1)
    both = fm.IncrementHistory(times=[1, 3, *paths.cell_ends], increments=[5.0, 0.5, *paths.increments[0]])
    exact = MODEL.given(t=5, mu=paths.intensity[0, -1], history=both).survival(9)
    assert paths.survival_curves(9, t=2)[0] == pytest.approx(exact, rel=2e-9)


@pytest.mark.parametrize("horizon", [5, 12])
def test_the_lifted_state_converges_and_knows_its_error(horizon):
    paths, annuity = fm.simulate(MODEL, horizon=horizon, paths=2000), fm.Annuity(term=12)
    full, missed = fm.revalue(annuity, paths, CURVE, t=5).value, []
    for rank in (1, 3, 10):
        lifted = fm.revalue(annuity, paths, CURVE, t=5, rank=rank)
        missed.append(np.sqrt(np.mean((lifted.value - full) ** 2)))
        assert missed[-1] == pytest.approx(lifted.error.mean(), rel=0.2)  # The sample's kurtosis is high.
    assert missed[0] > missed[1] > missed[2]
    assert missed[2] < 0.01 * full.std()


def test_threads_do_not_change_a_curve():
    paths = fm.simulate(MODEL, horizon=5, paths=3000)
    one, two = (paths.survival_curves(np.arange(1, 60) / 4, t=5, threads=count) for count in (1, 2))
    assert np.array_equal(one, two)
    assert paths.survival_curves([], t=5).shape == (3000, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"t": 0.3}, "the nearest is 0.333"),
        ({"t": 3}, "later horizon"),
        ({"model": replace(MODEL, a=0.2)}, "only in its premium"),
        ({"contract": fm.Caplet(maturity=1, strike=0.9)}, r"paths\.given"),
        ({"contract": fm.Annuity(term=[1, 2])}, "not a batch"),
        ({"curve": fm.FlatCurve([0.01, 0.02])}, "not a batch"),
        ({"paths": fm.simulate(MODEL, horizon=2, paths=2, keep="intensity")}, "add 'increments'"),
        ({"paths": fm.simulate(MODEL.anchored([0.1, 1]), horizon=2, paths=2)}, "before the best estimate ends"),
    ],
)
def test_bad_requests_are_refused(options, message):
    usual = {"contract": fm.Annuity(term=5), "paths": fm.simulate(MODEL, horizon=2, paths=2), "curve": CURVE, "t": 1}
    with pytest.raises(fm.InputError, match=message):
        fm.revalue(**usual | options)
