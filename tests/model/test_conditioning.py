"""Values at a later date, given the history."""

import numpy as np
import pytest

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST, PROMISED, retiree

JUMPS = fm.JumpHistory(times=[0.01, 2.2, 4.9], sizes=[1.0, 0.4, 2.5])
CELLS = fm.IncrementHistory(times=[1.5, 5.0], increments=[2.0, 0.1])


@pytest.mark.parametrize("jumps", LAWS)
@pytest.mark.parametrize("history", [JUMPS, CELLS, None], ids=["jumps", "cells", "none"])
@pytest.mark.slow
def test_survival_and_a_caplet_equal_nested_quadrature(jumps, history):
    later = retiree(jumps=jumps).risk_neutral(gamma=0.2, theta=-0.2).given(t=5, mu=0.02, history=history)
    mean = reference.survival(later, 9)
    assert later.survival(9) == pytest.approx(mean, rel=PROMISED)
    caplet = fm.price(fm.Caplet(maturity=9, strike=mean), later, NO_INTEREST)
    assert caplet.value == pytest.approx(reference.caplet(later, 9, mean), abs=PROMISED)


def test_the_forward_force_starts_at_the_given_intensity():
    later, step = retiree().given(t=5, mu=0.02, history=JUMPS), 1e-3
    assert later.forward_force(0) == pytest.approx(0.02, abs=1e-15)
    difference = np.log(later.survival(3 - step) / later.survival(3 + step)) / (2 * step)
    assert later.forward_force(3) == pytest.approx(difference, abs=1e-9)  # The difference is second order in the step.


def test_without_memory_the_history_is_irrelevant():
    later = retiree(hurst=0.5).given(t=5, mu=0.02, history=JUMPS)
    assert later.survival(9) == pytest.approx(retiree(hurst=0.5, mu0=0.02).survival(9), rel=2 * PROMISED)


def test_the_measure_may_be_changed_before_or_after():
    given = {"t": 5, "mu": [0.01, 0.02], "history": JUMPS}
    assert retiree().given(**given).risk_neutral(theta=0.1) == retiree().risk_neutral(theta=0.1).given(**given)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: retiree().given(t=3, mu=0.02, history=JUMPS), "last time is 4.9"),
        (lambda: retiree().given(t=6, mu=0.02, history=CELLS), "must run up to t = 6"),
        (lambda: retiree().given(t=1, mu=0.02, history=[1, 2]), "JumpHistory"),
        (lambda: retiree().given(t=1, mu=0.02, history=None).given(t=2, mu=0.02, history=None), "already"),
        (lambda: retiree().given(t=1, mu=0.02, history=None).anchored([0.1]), "already"),
        (lambda: retiree().anchored([0.1, 0.2]).given(t=2, mu=0.02, history=None), "best estimate ends"),
        (lambda: fm.JumpHistory(times=[0.0], sizes=[1]), "above 0"),
        (lambda: fm.JumpHistory(times=[1, 2], sizes=[1]), "each of the 2 times"),
    ],
)
def test_a_bad_condition_is_refused(call, cause):
    with pytest.raises(fm.InputError, match=cause):
        call()


@pytest.mark.parametrize("t", [1e-7, 1e-4, 0.018])
@pytest.mark.slow
def test_an_early_date_has_the_kernels_pole_just_before_it(t):
    model = fm.Model(mu0=0.08, a=0.0, sigma=0.01194, hurst=0.661, p1=0, jumps=fm.Gamma(0.05542, 0.3145))
    later = model.given(t=t, mu=0.08, history=None)
    edges = t * (14.64 / t + 1) ** np.linspace(0, 1, 6)
    noise = reference.cumulant_function(later, [(1, later, t + 14.64)], edges)(1.0)
    assert np.log(later.survival(14.64)) == pytest.approx(noise - 0.08 * 14.64, abs=1e-9)  # As promised.


def test_the_forward_force_of_a_very_active_driver_under_a_premium():
    jumps = fm.TemperedStable(8.5e6, 0.7, 2.8)
    model = fm.Model(mu0=0.0066, a=0.0, sigma=0.00326, hurst=0.5, p1=0, jumps=jumps, theta=4.6e-5)
    psi, mean, _ = reference.subordinator(jumps)
    h = reference.loading(model) * 19.35  # With no memory and no ageing, the response to a jump at the start.
    expected = 0.0066 - (psi(4.6e-5 - h) - psi(4.6e-5) + mean * h)
    assert model.given(t=13, mu=0.0066, history=None).forward_force(19.35) == pytest.approx(expected, abs=1e-9)
