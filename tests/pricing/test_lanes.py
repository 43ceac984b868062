"""A lane is an element, and no lane's bits may depend on the others."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm
from examples import LAWS, NO_INTEREST, retiree

pytestmark = pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")

SIZE = 150  # More than a block, and no multiple of a vector's width.
TABLE = np.append(np.minimum(0.008 * np.exp(0.09 * np.arange(59)), 0.6), 1)
KINDS = {
    "plain": lambda model: model,
    "anchored": lambda model: model.anchored(TABLE),
    "conditioned": lambda model: model.anchored(TABLE).given(t=2.5, mu=0.011, history=None),
}
QUESTIONS = {
    "survival": lambda model, t, level: model.survival(t),
    "force": lambda model, t, level: model.forward_force(t),
    "cdf": lambda model, t, level: model.cdf(level, t),
    "floorlet": lambda model, t, level: priced(fm.Floorlet(maturity=t, strike=level), model),
    "forward": lambda model, t, level: priced(fm.SForward(maturity=t, fixed=level), model),
}


def priced(contract, model, curve=NO_INTEREST):
    result = fm.price(contract, model, curve)
    return np.stack([result.value, result.error], axis=-1)


def mixed(seed):
    """Return columns in which neighbours take different branches, tables, rules and numbers of terms."""
    rng = np.random.default_rng(seed)
    return {
        "a": rng.choice([0, 0.05, 0.095, 0.11], SIZE),
        "sigma": rng.choice([0, 1e-6, 1e-5, 1e-4], SIZE),
        "hurst": rng.choice([0.5, 0.7, 0.7, 0.7, 0.9], SIZE),
        "p1": rng.choice([0.05, 0.4, 1], SIZE),
        "elasticity": rng.choice([0, 0, 0.3, 1], SIZE),
        "passing": rng.choice([0, 1e-4], SIZE),
        "theta": rng.choice([0, 0.3], SIZE),
        "t": rng.choice([0, 0.1, 1, 1, 1], SIZE) * rng.uniform(1, 45, SIZE),
        "shift": rng.choice([0.001, 0.02, 1], SIZE) * rng.normal(size=SIZE),
    }


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("jumps", LAWS, ids=lambda jumps: jumps.kind)
def test_an_element_has_the_same_bits_in_any_company(jumps, kind, question):
    columns = mixed(1)

    def answer(chosen):
        fields = {name: column[chosen] for name, column in columns.items()}
        t, shift, theta = fields.pop("t"), fields.pop("shift"), fields.pop("theta")
        model = KINDS[kind](retiree(jumps=jumps, **fields)).risk_neutral(gamma=0.2, theta=theta)
        return QUESTIONS[question](model, t, model.survival(t) * np.exp(shift))

    whole, shuffled = answer(slice(None)), np.random.default_rng(2).permutation(SIZE)
    assert np.array_equal(answer(shuffled), whole[shuffled])
    assert np.array_equal([answer(i) for i in range(0, SIZE, 7)], whole[::7])


@pytest.mark.parametrize("engine", [fm.Exact(), fm.Grid(steps=20)], ids=["exact", "grid"])
@pytest.mark.parametrize("jumps", LAWS, ids=lambda jumps: jumps.kind)
def test_strikes_that_share_a_law_have_the_bits_that_they_have_alone(jumps, engine):
    model = retiree(jumps=jumps, sigma=5e-3)
    strikes = np.random.default_rng(3).uniform(0.3, 1.6, 2 * SIZE)

    def value(strike):
        return fm.price(fm.Corridor(maturity=8, lower=strike, upper=2), model, NO_INTEREST, engine=engine).value

    assert np.array_equal([value(strike) for strike in strikes[::11]], value(strikes)[::11])


@pytest.mark.parametrize("jumps", LAWS[1:], ids=lambda jumps: jumps.kind)
def test_quantiles_have_the_bits_that_they_have_alone(jumps):
    model, rng = retiree(jumps=jumps), np.random.default_rng(4)
    p, t = rng.uniform(0.001, 0.999, SIZE), rng.choice([5.0, 20.0], SIZE)
    assert np.array_equal([model.quantile(p[i], t[i]) for i in range(0, SIZE, 13)], model.quantile(p, t)[::13])


def test_a_forward_has_the_bits_of_a_swap_with_one_date():
    """Ordinary forwards are priced as columns, and swaps through their payoffs."""
    model, curve = retiree(a=np.linspace(0.07, 0.11, SIZE)), fm.FlatCurve(np.linspace(-0.01, 0.05, SIZE))
    forward = fm.SForward(maturity=17.3, fixed=0.6, notional=-250)
    swap = fm.LongevitySwap(times=[17.3], fixed=0.6, notional=-250)
    assert np.array_equal(priced(forward, model, curve), priced(swap, model, curve))


@pytest.mark.parametrize("bad", [0, 1, 127, 128, 301])
def test_a_bad_element_is_named_wherever_it_lies_in_its_block(bad):
    t = np.full(400, 10.0)
    t[[bad, bad + 2]] = 900
    for contract in fm.SForward(maturity=t, fixed=0), fm.Caplet(maturity=t, strike=0.8):
        with pytest.raises(fm.InputError, match=rf"index {bad}\)"):
            fm.price(contract, retiree(), NO_INTEREST)


def test_one_rising_element_is_named_among_ordinary_ones():
    model = replace(retiree(), sigma=np.where(np.arange(400) == 203, 0.05, 6e-4))
    for contract in fm.SForward(maturity=20, fixed=0), fm.Caplet(maturity=20, strike=0.8):
        with pytest.warns(fm.ModelWarning, match=r"index 203\)$"):
            fm.price(contract, model, NO_INTEREST, engine=fm.Exact(tol=1e-3))


def test_maturities_are_read_in_place_but_never_kept_or_frozen():
    t = np.array([5.0, 10.0])
    retiree().survival(t)
    diagnostics = retiree().diagnose(t)
    t[0] = 7
    assert diagnostics.t.tolist() == [5, 10]
