"""The Monte Carlo engine against the exact one, its error estimate, and the index hedge."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm

MODEL = fm.Model(mu0=0.03, a=0.1, sigma=0.003, hurst=0.7, p1=0.3, jumps=fm.Gamma(alpha=1.0, beta=1.5))
ANCHORED = MODEL.anchored(np.append(0.03 * 1.6 ** np.arange(8), 1.0))
MODELS = {
    "gamma": MODEL.risk_neutral(gamma=-0.3, theta=0.2),
    "poisson": replace(MODEL, jumps=fm.Poisson(intensity=0.5), hurst=0.9, p1=0.0),
    "tempered": replace(MODEL, jumps=fm.TemperedStable(c=0.3, kappa=0.6, tempering=1.0)),
    "anchored": ANCHORED.risk_neutral(gamma=fm.StepPremium(times=[2], values=[-1.0, 1.0])),
    "conditioned": MODEL.given(t=3, mu=0.04, history=fm.JumpHistory(times=[0.5, 2.9], sizes=[6.0, 5.0])),
}
CURVE = fm.ZeroCurve(times=[1, 4.5, 20], rates=[0.01, 0.02, 0.03])
ENGINE = fm.MonteCarlo(paths=10_000, steps=23, seed=1)  # No payment falls on these steps but the last.
ANNUITY = fm.Annuity(term=10, frequency=2, amount=100)


def assert_agrees(contract, model, engine=ENGINE):
    sampled, exact = fm.price(contract, model, CURVE, engine=engine), fm.price(contract, model, CURVE)
    assert np.all(abs(sampled.value - exact.value) <= 4 * sampled.error + exact.error)
    return sampled


@pytest.mark.parametrize("name", MODELS)
def test_every_contract_agrees_with_the_exact_engine(name):
    low, high = MODELS[name].survival(5) * np.array([0.98, 1.01])
    for contract in [
        fm.Annuity(term=4, frequency=12, timing="advance", deferral=0.7, guarantee=1, escalation=0.03),
        fm.Annuity(term=6, frequency="continuous", escalation=0.02),
        fm.LongevitySwap(times=[0.1, 2.5, 6], fixed=0.8, notional=-2),
        fm.QForward(maturity=4.3, fixed=0.05, settlement=5),
        fm.Caplet(maturity=5, strike=high),
        fm.Floorlet(maturity=5, strike=low),
        fm.Corridor(maturity=5, lower=low, upper=high),
    ]:
        assert_agrees(contract, MODELS[name])


@pytest.mark.parametrize("model", [replace(ANCHORED, sigma=0.0), replace(MODEL, sigma=0.0, mu0=30.0)])
def test_without_noise_the_price_is_exact(model):
    for contract in [
        fm.Annuity(term=12, frequency="continuous"),
        fm.Caplet(maturity=[0, 3, 12], strike=0.5),
        fm.QForward(maturity=[1, 12], fixed=0.1),
    ]:
        sampled = fm.price(contract, model, CURVE, engine=fm.MonteCarlo(paths=2))
        assert sampled.value == pytest.approx(fm.price(contract, model, CURVE).value, abs=1e-8)  # Gauss's rule.
        assert np.all(sampled.error < 1e-12)


def test_the_error_is_the_spread_over_seeds():
    caplet = fm.Caplet(maturity=5, strike=0.82)
    prices = [fm.price(caplet, MODEL, CURVE, engine=fm.MonteCarlo(paths=301, steps=8, seed=n)) for n in range(200)]
    spread = np.std([price.value for price in prices])
    assert np.mean([price.error for price in prices]) == pytest.approx(spread, rel=0.2)  # 4 / sqrt(2 * 200)


def test_it_averages_the_paths_that_simulate_draws():
    paths = fm.simulate(MODEL, horizon=5, steps=5, paths=777, seed=9)
    payments = paths.survival[:, 1:] @ CURVE.discount(paths.times[1:])
    result = fm.price(fm.Annuity(term=5), MODEL, CURVE, engine=fm.MonteCarlo(paths=777, steps=5, seed=9))
    assert result.value == pytest.approx(payments.mean(), rel=1e-13)
    assert result.error == pytest.approx(payments.std(ddof=1) / np.sqrt(777), rel=1e-9)


def test_threads_and_batches_do_not_change_a_price():
    engine = fm.MonteCarlo(paths=1_100_000, steps=1)  # More than one round of batches.
    model = replace(MODEL, p1=1.0, hurst=0.5, jumps=fm.Poisson(intensity=0.01))
    batch = fm.price(fm.Caplet(maturity=[1, 2], strike=0.9), model, CURVE, engine=engine, threads=3)
    alone = fm.price(fm.Caplet(maturity=2, strike=0.9), model, CURVE, engine=engine, threads=1)
    assert (batch.value[1], batch.error[1]) == (alone.value, alone.error)


@pytest.mark.parametrize("jumps", [fm.Poisson(intensity=1e-6), fm.Gamma(alpha=1.5e-6, beta=2.0)])
@pytest.mark.parametrize("p1", [0.0, 1e-4])
def test_jumps_too_rare_for_the_sample_widen_the_error(jumps, p1):
    with pytest.warns(fm.AccuracyWarning, match="too few paths"):
        assert_agrees(fm.Annuity(term=5), replace(MODEL, jumps=jumps, p1=p1, sigma=1e-4))


def test_an_option_that_no_path_reaches_does_not_look_certain():
    with pytest.warns(fm.AccuracyWarning, match="too few paths"):
        result = assert_agrees(fm.Floorlet(maturity=5, strike=MODEL.quantile(1e-6, 5)), MODEL)
    assert result.error > 1e-7


def test_steps_too_long_for_the_paths_widen_the_error():
    model = replace(MODEL, hurst=0.5, p1=0.0)
    with pytest.warns(fm.AccuracyWarning, match="steps are too long"):
        assert_agrees(fm.Caplet(maturity=5, strike=0.82), model, fm.MonteCarlo(paths=50_000, steps=1))


def test_random_models_agree_or_warn():
    random = np.random.default_rng(0)
    for seed in range(40):
        activity, kappa = 10 ** random.uniform(-7, 5), random.uniform(0.01, 0.99)
        laws = fm.Poisson(intensity=activity), fm.Gamma(alpha=activity, beta=2.0)
        jumps = [*laws, fm.TemperedStable(c=activity, kappa=kappa, tempering=2.0)][seed % 3]
        shocks = {"sigma": 10 ** random.uniform(-6, -2.5), "p1": random.choice([0, 1e-4, 0.5]), "jumps": jumps}
        model = replace(MODEL, hurst=random.uniform(0.5, 0.99), a=random.uniform(0, 0.15), **shocks)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fm.AccuracyWarning)
            caplet = fm.Caplet(maturity=5, strike=model.survival(5))
            assert_agrees(caplet, model, fm.MonteCarlo(paths=2000, steps=12, seed=seed))


def test_exploding_survival_is_refused():
    with pytest.raises(fm.InputError, match="overflows"):
        fm.price(fm.Annuity(term=40, frequency="continuous"), replace(MODEL, sigma=2.0), CURVE, engine=ENGINE)


def test_the_engine_is_a_value():
    engine = fm.MonteCarlo(paths=1e3, seed=np.random.default_rng(1))
    assert pickle.loads(pickle.dumps(engine)) == engine == fm.MonteCarlo(paths=1000, seed=np.random.default_rng(1))
    for options in ({"paths": 1}, {"paths": 10**12}, {"steps": 0}, {"steps": 10**5}, {"seed": 0.5}):
        with pytest.raises(fm.InputError, match=next(iter(options))):
            fm.MonteCarlo(**options)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("maturity", [0, 3.3, 12])
def test_a_hedge_without_limits_is_worth_its_annuity(name, maturity):
    annuity = replace(ANNUITY, frequency="continuous", deferral=0.5, guarantee=1, term=7)
    hedge = fm.IndexHedge(annuity=annuity, maturity=maturity, attachment=0, exhaustion=1e6)
    sampled = fm.price(hedge, MODELS[name], CURVE, engine=replace(ENGINE, paths=4000))
    exact = fm.price(annuity, MODELS[name], CURVE)
    assert abs(sampled.value - exact.value) < 4 * sampled.error + 1e-8 * exact.value


def test_a_hedge_pays_its_spread_on_each_paths_exact_index():
    model, curve, annuity = replace(MODELS["gamma"], sigma=0.001), fm.FlatCurve(0.02), fm.Annuity(term=10, amount=100)
    paths = fm.simulate(model, horizon=4, steps=4, paths=100, seed=1)
    paid = 100 * paths.survival[:, 1:] @ np.exp(0.02 * (4 - paths.times[1:]))
    left = [fm.price(replace(annuity, term=6), paths.given(i, 4), curve).value for i in range(100)]
    index = paid + paths.survival[:, -1] * left
    low, high = np.quantile(index, [0.3, 0.8])
    hedge = fm.IndexHedge(annuity=annuity, maturity=4, attachment=low, exhaustion=high, notional=0.5)
    result = fm.price(hedge, model, curve, engine=fm.MonteCarlo(paths=100, steps=4, seed=1))
    expected = 0.5 * np.exp(-0.08) * np.mean(np.clip(index, low, high) - low)
    assert result.value == pytest.approx(expected, abs=1e-9 * index.mean())


def test_hedges_broadcast_with_their_annuities():
    hedges = fm.IndexHedge(
        annuity=replace(ANNUITY, term=[[8], [10]]), maturity=3, attachment=[0, 600, 740], exhaustion=2000
    )
    engine = replace(ENGINE, paths=500)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fm.AccuracyWarning)
        values = fm.price(pickle.loads(pickle.dumps(hedges)), MODEL, CURVE, engine=engine).value
    assert values.shape == hedges.shape == (2, 3)
    assert values[1, 1] == fm.price(replace(hedges, annuity=ANNUITY, attachment=600), MODEL, CURVE, engine=engine).value


def test_other_engines_name_the_one_that_prices_a_hedge():
    hedge = fm.IndexHedge(annuity=ANNUITY, maturity=3, attachment=700, exhaustion=800)
    with pytest.raises(fm.InputError, match="MonteCarlo"):
        fm.price(hedge, MODEL, CURVE)
    with pytest.raises(fm.InputError, match="attachment must not be above"):
        replace(hedge, attachment=900)
    with pytest.raises(fm.InputError, match="annuity must be"):
        replace(hedge, annuity=fm.Caplet(maturity=1, strike=0.5))
