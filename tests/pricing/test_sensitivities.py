"""Sensitivities against closed forms, and against a polynomial through prices at much wider steps."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm

MODEL = fm.Model(mu0=0.012, a=0.1, sigma=6e-4, hurst=0.7, p1=0.3, jumps=fm.Gamma(alpha=0.5), gamma=-0.2, theta=-0.1)
Q = np.append(1 - np.exp(-0.012 * 1.1 ** np.arange(40)), 1)
CURVE = fm.FlatCurve(0.02)
WIDTHS = {
    "level": 0.02,
    "a": 1e-3,
    "sigma": 3e-5,
    "hurst": 0.02,
    "p1": 0.03,
    "gamma": 0.05,
    "theta": 0.03,
    "rate": 2e-3,
}
ELASTIC = replace(MODEL, sigma=3e-4, elasticity=0.6, passing=5e-4)
MORE_WIDTHS = {"elasticity": 0.03, "passing": 1e-4}
CONTRACTS = [
    fm.Annuity(term=20, frequency=12, deferral=2, escalation=0.02),
    fm.Caplet(maturity=15, strike=0.68),
    fm.QForward(maturity=10, fixed=0.03),
]


def moved_price(contract, model, name, by):
    if name == "level" and model.best_estimate is not None:
        model = model.anchored(1 - (1 - model.best_estimate) ** (1 + by))
    elif name == "level":
        model = replace(model, mu0=model.mu0 * (1 + by))
    elif name != "rate":
        model = replace(model, **{name: getattr(model, name) + by})
    return fm.price(contract, model, fm.FlatCurve(0.02 + by * (name == "rate")), engine=fm.Exact(tol=1e-11)).value


def polynomial_slope(contract, model, name, lowest=-1, highest=1):
    nodes = lowest + (highest - lowest) * (1 - np.cos(np.linspace(0, np.pi, 9))) / 2
    width = (WIDTHS | MORE_WIDTHS)[name]
    prices = [moved_price(contract, model, name, width * node) for node in nodes]
    return np.polynomial.Polynomial.fit(nodes, prices, 8).deriv()(0) / width


@pytest.mark.parametrize("model", [MODEL, MODEL.anchored(Q)], ids=["gompertz", "anchored"])
@pytest.mark.parametrize("contract", CONTRACTS, ids=lambda contract: type(contract).__name__)
def test_each_equals_the_slope_of_an_interpolating_polynomial(contract, model):
    found = fm.sensitivities(contract, model, CURVE)
    # Truncation is about (1e-4)^2, times a third derivative that is up to 100 times the first for an option.
    assert found == pytest.approx({name: polynomial_slope(contract, model, name) for name in WIDTHS}, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "value", "side"), [("hurst", 0.5, 1), ("p1", 0, 1), ("p1", 1, -1), ("a", 0, 1), ("sigma", 0, 1)]
)
def test_a_bound_gives_the_derivative_from_inside(name, value, side):
    model = replace(MODEL, **{name: value})
    expected = polynomial_slope(CONTRACTS[0], model, name, *sorted([0, side]))
    assert fm.sensitivities(CONTRACTS[0], model, CURVE, to=name) == pytest.approx({name: expected}, rel=1e-6)


@pytest.mark.parametrize(("elasticity", "sides"), [(0.6, (-1, 1)), (1, (-1, 0)), (0, (0, 1))])
def test_a_model_with_elasticity_or_passing_shocks_has_two_more(elasticity, sides):
    model, caplet = replace(ELASTIC, elasticity=elasticity), CONTRACTS[1]
    found = fm.sensitivities(caplet, model, CURVE)
    assert list(found) == [*WIDTHS, *MORE_WIDTHS]
    assert found["elasticity"] == pytest.approx(polynomial_slope(caplet, model, "elasticity", *sides), rel=1e-6)
    for name in ("passing", "a"):
        assert found[name] == pytest.approx(polynomial_slope(caplet, model, name), rel=1e-6)


def test_closed_forms_for_one_payment():
    model, t = replace(MODEL, theta=0.0).anchored(Q), 20
    bond = fm.LongevityBond(times=[t])
    value, found = fm.price(bond, model, CURVE).value, fm.sensitivities(bond, model, CURVE)
    drift = model.sigma * model.p1 * (np.expm1(model.a * t) / model.a - t) / model.a
    expected = {"level": np.log1p(-Q[:t]).sum(), "gamma": -drift, "rate": -t}
    assert {name: found[name] / value for name in expected} == pytest.approx(expected, rel=1e-8)  # (1e-4)^2 / 6


def test_a_batch_mixes_bounds_and_interior_points():
    hursts, terms = [0.5, 0.7, 0.99], np.array([[5], [15]])
    batch = fm.sensitivities(fm.Annuity(term=terms), replace(MODEL, hurst=hursts), CURVE)
    for i, j in np.ndindex(2, 3):
        single = fm.sensitivities(fm.Annuity(term=terms[i, 0]), replace(MODEL, hurst=hursts[j]), CURVE)
        # Rounding in a price of 10 is 1e-15, and the smallest step is 1e-5.
        assert {name: values[i, j] for name, values in batch.items()} == pytest.approx(single, rel=1e-7, abs=1e-9)


def test_a_stepped_gamma_and_a_zero_curve_move_in_parallel():
    stepped = replace(MODEL, gamma=fm.StepPremium(times=[5], values=[-0.2, -0.2]))
    found = fm.sensitivities(CONTRACTS[0], stepped, fm.ZeroCurve([1, 10], [0.02, 0.02]))
    assert found == pytest.approx(fm.sensitivities(CONTRACTS[0], MODEL, CURVE), rel=1e-7)  # Rounding over the step.


def test_the_level_of_a_conditioned_model_is_its_present_intensity():
    later, bond = MODEL.given(t=3, mu=0.02, history=None), fm.LongevityBond(times=[10])
    expected = -0.02 * np.expm1(0.1 * 10) / 0.1 * fm.price(bond, later, CURVE).value
    assert fm.sensitivities(bond, later, CURVE, to=["level"])["level"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("to", ["H", ["a", "vega"], 3])
def test_an_unknown_parameter_is_refused_with_the_known_ones(to):
    with pytest.raises(fm.InputError, match="'hurst'"):
        fm.sensitivities(CONTRACTS[0], MODEL, CURVE, to=to)
