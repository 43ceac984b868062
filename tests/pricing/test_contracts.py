"""Linear contracts, curves and the checks on their fields."""

import numpy as np
import pytest
from scipy import integrate

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST, PROMISED, retiree

MODEL = retiree().risk_neutral(gamma=-0.2, theta=-0.1)
CURVE = fm.ZeroCurve([1, 2.5, 10], [-0.004, 0.01, 0.025], compounding="annual")


def test_zero_curves_are_log_linear_in_the_discount_factor():
    knots = np.array([0.996**-1, 1.01**-2.5, 1.025**-10])
    expected = [1, knots[0] ** 0.5, *knots[:2], np.sqrt(knots[1] * knots[2]), knots[2] ** 2 / knots[1]]
    times = [0, 0.5, 1, 2.5, 6.25, 17.5]
    for curve in CURVE, fm.ZeroCurve.from_discounts([0, 1, 2.5, 10], [1, *knots]):
        np.testing.assert_allclose(curve.discount(times), expected, rtol=1e-14)  # Rounding only.
    assert fm.FlatCurve([0.02, -0.01], compounding="annual").discount(3) == pytest.approx([1.02**-3, 0.99**-3])


@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize("frequency", [1, 2, 12])
def test_an_annuity_is_the_sum_of_its_payments(timing, frequency):
    total = 0.0
    for year in range(8):
        for part in range(frequency):
            start = year + part / frequency
            date = 2.6 + start + (1 / frequency if timing == "arrears" else 0)
            total += 1.03**year / frequency * CURVE.discount(date) * MODEL.survival(2.6 if start < 2.5 else date)
    terms = {"term": 8, "deferral": 2.6, "guarantee": 2.5, "escalation": 0.03, "amount": 900}
    result = fm.price(fm.Annuity(frequency=frequency, timing=timing, **terms), MODEL, CURVE)
    assert result.value == pytest.approx(900 * total, rel=2 * PROMISED)


@pytest.mark.parametrize("model", [MODEL, MODEL.anchored(np.linspace(0.01, 0.3, 12))], ids=["plain", "anchored"])
def test_a_continuous_annuity_is_the_integral_of_its_payments(model):
    def rate(s):
        return 1.03 ** np.floor(s) * CURVE.discount(0.6 + s) * model.survival(0.6 if s < 1.5 else 0.6 + s)

    kinks = np.unique([1.5, 1.9, *np.arange(1, 6), *np.arange(0.4, 5.5)])
    expected = integrate.quad(rate, 0, 5.75, points=kinks, epsabs=1e-12)[0]
    annuity = fm.Annuity(term=5.75, frequency="continuous", deferral=0.6, guarantee=1.5, escalation=0.03)
    assert fm.price(annuity, model, CURVE).value == pytest.approx(expected, rel=2 * PROMISED)


def test_a_continuous_annuity_on_a_cohort_that_dies_at_once():
    model = retiree(mu0=1e4, a=0.0, sigma=0.0)
    result = fm.price(fm.Annuity(term=50, frequency="continuous"), model, NO_INTEREST)
    assert result.value == pytest.approx(1e-4, abs=PROMISED)


@pytest.mark.slow
def test_swaps_bonds_and_forwards():
    times, fixed = np.array([1, 2.5, 7]), np.array([0.99, 0.97, 0.9])
    legs = CURVE.discount(times) * [reference.survival(MODEL, t) for t in times]
    forwards = legs - CURVE.discount(times) * fixed

    def value(contract):
        return fm.price(contract, MODEL, CURVE).value

    assert value(fm.LongevityBond(times=times)) == pytest.approx(legs.sum(), abs=3 * PROMISED)
    assert value(fm.SForward(maturity=times, fixed=fixed)) == pytest.approx(forwards, abs=PROMISED)
    assert value(fm.LongevitySwap(times=times, fixed=fixed, notional=2)) == pytest.approx(
        2 * forwards.sum(), abs=6 * PROMISED
    )
    batch = value(fm.LongevitySwap(times=times, fixed=fixed[:, None]))
    assert batch == pytest.approx(legs.sum() - fixed * CURVE.discount(times).sum(), abs=3 * PROMISED)


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.parametrize("maturity", [1.25, 12])
@pytest.mark.slow
def test_a_q_forward_is_the_mean_of_a_ratio(jumps, maturity):
    model = retiree(jumps=jumps, sigma=2e-3).risk_neutral(gamma=0.2, theta=0.2)
    parts = [(1, model, maturity), (-1, model, maturity - 1)]
    random = reference.cumulant_function(model, parts, [0.0, maturity - 1, maturity])(1.0)
    survived = np.exp(random - 0.011 * np.exp(0.095 * (maturity - 1)) * reference.ageing(0.095, 1))
    result = fm.price(fm.QForward(maturity=maturity, fixed=0.03, settlement=14), model, CURVE)
    assert result.value == pytest.approx(CURVE.discount(14) * (0.03 - 1 + survived), abs=PROMISED)


def test_a_q_forward_is_discounted_from_its_settlement_which_is_its_maturity_unless_given():
    on_time, late = (fm.QForward(maturity=5, fixed=0.5, settlement=date) for date in (None, 9))
    ratio = fm.price(late, retiree(), CURVE).value / fm.price(on_time, retiree(), CURVE).value
    assert ratio == pytest.approx(CURVE.discount(9) / CURVE.discount(5), abs=PROMISED)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fm.Annuity(term=10.5), "whole number of payment periods, but term is 10.5"),
        (lambda: fm.Annuity(term=10, frequency=2.5), "frequency must be a whole"),
        (lambda: fm.Annuity(term=10, frequency="monthly"), "continuous"),
        (lambda: fm.Annuity(term=1e6, frequency=12), "at most 100,000 payments"),
        (lambda: fm.Annuity(term=10, timing="due"), "'arrears', 'advance'"),
        (lambda: fm.Annuity(term=10, escalation=3), "write 3% as 0.03"),
        (lambda: fm.price(fm.Annuity(), MODEL, CURVE), "give term"),
        (
            lambda: fm.LongevitySwap(times=[1, 2, 3], fixed=[0.9, 0.8]),
            "number of rates is 2 and the number of times is 3",
        ),
        (lambda: fm.LongevityBond(times=[]), "payment dates"),
        (lambda: fm.QForward(maturity=0.5, fixed=0), "at least 1"),
        (lambda: fm.QForward(maturity=5, fixed=0, settlement=4), "settlement is 4"),
        (lambda: fm.Caplet(maturity=[1, -1], strike=0.5), r"maturity.*-1.0 \(at index 1\)"),
        (lambda: fm.Caplet(maturity=[1, 2], strike=[1, 2, 3]), r"maturity \(2,\), strike \(3,\)"),
        (lambda: fm.Corridor(maturity=1, lower=[0.1, 0.9], upper=0.8), r"lower is 0.9 and upper is 0.8 \(at index 1"),
        (lambda: fm.FlatCurve(2), "write 2% as 0.02"),
        (lambda: fm.ZeroCurve([2, 1], [0.01, 0.01]), "must increase"),
        (lambda: fm.ZeroCurve.from_discounts([0, 1], [0.9, 0.8]), "time 0 must be 1"),
        (lambda: fm.price(MODEL, fm.Annuity(term=1), CURVE), "contract must be"),
        (lambda: fm.price(fm.Annuity(term=1), MODEL, 0.02), r"fm.FlatCurve\(0.02\)"),
        (lambda: fm.price(fm.Annuity(term=[1, 2]), retiree(a=[0.1] * 3), CURVE), r"term \(2,\), a \(3,\)"),
        (lambda: retiree().risk_neutral(theta=1.5), "theta must be below"),
    ],
)
def test_a_mistake_names_its_cause(call, cause):
    with pytest.raises(fm.InputError, match=cause):
        call()


def test_an_unlikely_escalation_is_doubted():
    with pytest.warns(fm.FracmortWarning, match=r"beyond 20% \(at index 1\)"):
        fm.Annuity(escalation=[0.03, 1])
