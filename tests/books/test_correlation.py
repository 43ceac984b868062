"""Cohorts that share only a part of their shocks."""

import numpy as np
import pytest
from scipy import stats

import fracmort as fm
import projection
from sampling import assert_mean, assert_variance, book_of, one_payment

FLAT, COUNT = fm.FlatCurve(0.0), 40_000
COUPLE = {"age": 70, "dependant_sex": "female", "dependant_age": 60, "dependant_share": 1.0}
STATED = 0.015  # How closely a correlation follows its formula.


def losses(basis, *rows, view="run_off", scenarios=COUNT):
    return getattr(fm.book_risk(book_of(*rows), basis, FLAT, scenarios=scenarios), view).losses


def test_a_single_life_keeps_its_price_and_a_couple_takes_its_share_of_the_dependence(basis, curve):
    book, market = book_of({}, {"rating": 1.5}, COUPLE), basis.risk_neutral(gamma=-0.2, theta=-0.2)
    one, some, none = (fm.value_book(book, market.correlated(sexes=each), curve)["value"] for each in (1, 0.6, 0))
    assert one[:2].equals(some[:2]) and one[2] < some[2] < none[2]
    lives = market.model(sex="male", age=70), market.model(sex="female", age=60)
    times = np.arange(1, 62)
    him, her = (life.survival(times) for life in lives)
    assert none[2] == pytest.approx(curve.discount(times) @ (him + her - him * her), rel=3e-9)  # The stated accuracy.


@pytest.mark.parametrize("seed", range(12))
def test_the_correlation_in_a_couples_value_follows_the_formula(make_basis, seed):
    random = np.random.default_rng(seed)
    sexes, ages, (age, other) = random.uniform(0, 1), random.uniform(0.5, 1), random.integers(50, 80, 2).tolist()
    sex = str(random.choice(["male", "female"]))
    basis = make_basis(ages=tuple({age, other}), p1=1.0, elasticity=0.3, passing=0.03).correlated(
        sexes=sexes, ages=ages
    )
    row = one_payment(15) | COUPLE | {"sex": "male", "age": age, "dependant_age": other, "dependant_sex": sex}
    found = fm.value_book(book_of(row), basis, FLAT)["value"][0]
    stated = (1 if sex == "male" else sexes) * ages ** ((age - other) ** 2 / 100)
    terms = list(projection.terms(row, basis, FLAT))
    high, low = (
        sum(paid @ projection.expectation(each, stated + by) for _, paid, each in terms) for by in (-STATED, STATED)
    )
    assert low < found < high


@pytest.mark.parametrize(("sex", "age", "stated"), [("male", 60, 0.8), ("female", 70, 0.6), ("female", 60, 0.48)])
@pytest.mark.parametrize("view", ["run_off", "one_year"])
def test_scenarios_scale_the_covariance_of_one_driver(make_basis, sex, age, stated, view):
    basis = make_basis(elasticity=0.5, passing=0.05, jumps=fm.Gamma(alpha=50.0, beta=1.0))
    rows = one_payment(10) | {"age": 70}, {"product": "caplet", "maturity": 10, "strike": 0, "sex": sex, "age": age}
    together, apart = (
        np.corrcoef([losses(each, row, view=view) for row in rows])[0, 1]
        for each in (basis, basis.correlated(sexes=0.6, ages=0.8))
    )
    assert apart / together == pytest.approx(stated, abs=STATED + 4 * (1 - stated**2) / np.sqrt(COUNT))


@pytest.mark.slow
@pytest.mark.parametrize("age", [60, 71])
def test_a_cohort_keeps_its_variance_and_its_skewness_in_scenarios(make_basis, age):
    basis = make_basis(p1=0.0, hurst=0.5, jumps=fm.Gamma(alpha=4.0, beta=2.0)).correlated(sexes=0.7, ages=0.85)
    model = basis.model(sex="male", age=age)
    logs = np.log(model.survival(1) + losses(basis, one_payment(1) | {"age": age}, scenarios=10 * COUNT))
    h = model.sigma * np.expm1(model.a * (np.arange(1000) + 0.5) / 1000) / model.a
    assert_mean(np.exp(logs), model.survival(1))
    assert_variance(logs, np.mean(h**2))
    # A skewness of 1 a year. Two per cent is stated, and sampling adds three.
    assert stats.skew(logs) == pytest.approx(-np.mean(h**3) / np.mean(h**2) ** 1.5, rel=0.05)


def test_a_couple_has_the_same_correlation_in_risk_as_in_value(make_basis):
    basis = make_basis(p1=1.0).correlated(sexes=0.5)
    row = {"sex": "male"} | one_payment(25) | COUPLE
    him, her = (basis.model(sex=sex, age=age) for sex, age in (("male", 70), ("female", 60)))
    v = (np.arange(2500) + 0.5) / 100
    x, y = (projection.Alive(life, 1, np.array([25.0])).responses(v)[0][0] / 10 for life in (him, her))
    covariance = np.array([[x @ x, 0.5 * x @ y], [0.5 * x @ y, y @ y]])
    loadings, s, t = np.array([[1, 0], [0, 1], [1, 1]]), him.survival(25), her.survival(25)
    means = np.array([s, t, -s * t * np.exp(covariance[0, 1])])
    found = losses(basis, row)
    assert_mean(found, 0)
    assert_variance(found, means @ np.expm1(loadings @ covariance @ loadings.T) @ means)


def test_the_losses_of_two_books_add_up_whatever_the_threads(basis):
    basis, rows = basis.correlated(sexes=0.7, ages=0.8), [{"age": 60}, COUPLE | {"age": 71}]
    both = fm.book_risk(book_of(*rows), basis, FLAT, scenarios=2000, threads=1).run_off.losses
    assert np.array_equal(both, losses(basis, *rows, scenarios=2000))
    # The directions that span a date's cohorts are cut off at 1e-5.
    assert both == pytest.approx(sum(losses(basis, row, scenarios=2000) for row in rows), abs=1e-4 * both.std())
