"""Models that follow a best estimate."""

import numpy as np
import pytest

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST, PROMISED, retiree

Q = np.append(0.008 * 1.1 ** np.arange(45), 1.0)


def table_survival(t):
    return np.exp(np.interp(t, np.arange(46), np.append(0, np.cumsum(np.log1p(-Q[:-1])))))


@pytest.mark.parametrize("jumps", LAWS)
def test_survival_follows_the_table(jumps):
    model, t = retiree(jumps=jumps).anchored(Q), np.array([0, 0.3, 1, 17.75, 45])
    np.testing.assert_allclose(model.survival(t), table_survival(t), rtol=1e-13)  # Rounding only.
    np.testing.assert_allclose(model.forward_force([0, 3, 3.9]), -np.log1p(-Q[[0, 3, 3]]), rtol=1e-13)
    # This route does not know that the convexity cancels.
    assert model.characteristic_function(-1j, 17.75) == pytest.approx(table_survival(17.75), abs=PROMISED)


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.slow
def test_the_law_is_the_plain_one_rescaled(jumps):
    plain = retiree(jumps=jumps)
    scale = table_survival(12.5) / reference.survival(plain, 12.5)
    plain = plain.risk_neutral(gamma=-0.2, theta=-0.3)
    anchored = plain.anchored(Q)
    assert anchored.survival(12.5) == pytest.approx(scale * reference.survival(plain, 12.5), rel=PROMISED)
    caplet = fm.price(fm.Caplet(maturity=12.5, strike=0.85), anchored, NO_INTEREST)
    assert caplet.value == pytest.approx(scale * reference.caplet(plain, 12.5, 0.85 / scale), abs=PROMISED)


def test_conditioning_keeps_the_shift():
    plain, history = retiree(), fm.JumpHistory(times=[1.0], sizes=[2.0])
    anchored = plain.anchored(Q)
    shift = anchored.forward_force(4.5) - plain.forward_force(4.5)
    scale = anchored.survival(14.5) / anchored.survival(4.5) * plain.survival(4.5) / plain.survival(14.5)
    expected = scale * reference.survival(plain.given(t=4.5, mu=0.02 - shift, history=history), 10)
    # Five survival probabilities are combined.
    assert anchored.given(t=4.5, mu=0.02, history=history).survival(10) == pytest.approx(expected, rel=5 * PROMISED)


def test_nobody_outlives_a_closed_table():
    model = retiree().anchored(Q)
    assert model.survival([45.01, 500]).tolist() == [0, 0]
    assert model.forward_force(45) == np.inf
    assert (model.cdf(0, 46), model.quantile(0.9, 46)) == (1, 0)
    assert fm.price(fm.Floorlet(maturity=46, strike=0.2), model, NO_INTEREST).value == 0.2
    assert fm.price(fm.QForward(maturity=46, fixed=0.0), model, NO_INTEREST).value == -1


def test_an_open_table_is_not_extrapolated():
    model = retiree().anchored(Q[:20])
    with pytest.raises(fm.InputError, match="covers 20 years"):
        model.survival(20.5)
    with pytest.warns(fm.ModelWarning, match="still alive"):
        life = fm.price(fm.Annuity(timing="advance"), model, NO_INTEREST)
    assert life == fm.price(fm.Annuity(term=20, timing="advance"), model, NO_INTEREST)


@pytest.mark.parametrize("frequency", [1, 12, "continuous"])
@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize(("deferral", "guarantee"), [(0, 0), (7.3, 5), (40, 10), (50, 0)])
def test_a_life_annuity_is_one_that_outlasts_the_table(frequency, timing, deferral, guarantee):
    terms = {"frequency": frequency, "timing": timing, "deferral": deferral, "guarantee": guarantee, "escalation": 0.02}
    model, curve = retiree().anchored(Q), fm.FlatCurve(0.02)
    life, long = (fm.price(fm.Annuity(term=term, **terms), model, curve).value for term in (None, 70))
    assert life == pytest.approx(long, rel=1e-13)  # The same terms, so rounding only.


@pytest.mark.parametrize(
    ("q", "cause"), [([], "one or more"), ([0.1, 1.2], "at most 1"), ([0.1, 1, 0.5], "stay at 1"), ([[0.1]], "flat")]
)
def test_a_bad_table_is_refused(q, cause):
    with pytest.raises(fm.InputError, match=cause):
        retiree().anchored(q)
