"""A book's values against single prices, and against formulas written out here."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.integrate import fixed_quad

import fracmort as fm

HEDGES = [
    (
        {"product": "swap", "term": 2, "frequency": 2, "fixed": "0.99 0.98 0.97 0.96"},
        fm.LongevitySwap(times=[0.5, 1, 1.5, 2], fixed=[0.99, 0.98, 0.97, 0.96]),
    ),
    ({"product": "Longevity Swap", "times": "[1.5, 7]", "fixed": "0.9"}, fm.LongevitySwap(times=[1.5, 7], fixed=0.9)),
    ({"product": "LongevityBond", "term": 3, "deferral": 2.0}, fm.LongevityBond(times=[3, 4, 5])),
    ({"product": "S-forward", "maturity": 10, "fixed": "0.8"}, fm.SForward(maturity=10, fixed=0.8)),
    (
        {"product": "q_forward", "maturity": 10, "fixed": "3%", "settlement": 11},
        fm.QForward(maturity=10, fixed=0.03, settlement=11),
    ),
    ({"product": "caplet", "maturity": 10, "strike": 0.81}, fm.Caplet(maturity=10, strike=0.81)),
    ({"product": "floorlet", "maturity": 10, "strike": 0.81}, fm.Floorlet(maturity=10, strike=0.81)),
    (
        {"product": "corridor", "maturity": 10, "lower": 0.8, "upper": 0.82},
        fm.Corridor(maturity=10, lower=0.8, upper=0.82),
    ),
]


def book_of(*rows, **shared):
    return pl.DataFrame([{"sex": "male", "age": 65.0} | shared | row for row in rows], infer_schema_length=None)


def random_annuities(count, seed):
    random = np.random.default_rng(seed)
    for _ in range(count):
        frequency = [1, 2, 3, 4, 12, 52, "continuous"][random.integers(7)]
        periods = 7.3 if frequency == "continuous" else frequency
        yield {
            "frequency": frequency,
            "timing": str(random.choice(["advance", "arrears"])),
            "term": [None, None, random.integers(1, 70 * periods) / periods][random.integers(3)],
            "deferral": random.choice([0, 1, 55, 80, random.integers(200) / 12, random.uniform(0, 30)]),
            "guarantee": random.choice([0, 0, 5, 0.3, 70, random.uniform(0, 12)]),
            "escalation": random.choice([0, random.uniform(-0.05, 0.08)]),
            "amount": random.uniform(-1e3, 1e4),
        }


def annuity_book(rows, **shared):
    return book_of(*(row | {"frequency": str(row["frequency"])} for row in rows), **shared)


@pytest.mark.parametrize("premium", [{}, {"gamma": fm.StepPremium(times=[3.3], values=[-0.3, -0.1]), "theta": -0.2}])
@pytest.mark.parametrize("age", [65, 119])
def test_annuities_equal_their_single_prices(basis, curve, premium, age):
    market, rows = basis.risk_neutral(**premium), list(random_annuities(120, age))
    model = market.model(sex="male", age=age)
    exact = [fm.price(fm.Annuity(**row), model, curve, engine=fm.Exact(tol=1e-12)) for row in rows]
    result = fm.value_book(annuity_book(rows, age=age), market, curve)
    gaps = np.abs(result["value"].to_numpy() - [each.value for each in exact])
    assert np.all(gaps <= 1e-9 * np.abs([each.value for each in exact]))  # The stated accuracy, here relative too.
    assert np.all(gaps <= result["error"].to_numpy() + [each.error for each in exact])


def test_every_other_product_equals_its_single_price(basis, curve):
    market = basis.risk_neutral(gamma=-0.2, theta=-0.1)
    expected = [250 * fm.price(each, market.model(sex="male", age=65), curve).value for _, each in HEDGES]
    result = fm.value_book(book_of(*(row for row, _ in HEDGES), notional=250), market, curve)
    assert result["value"].to_list() == pytest.approx(expected, rel=1e-12)  # The same engine, so only rounding.


def test_a_fractional_age_interpolates_between_whole_ones(basis, curve):
    for row in ({"frequency": 12, "guarantee": 5}, HEDGES[-1][0]):
        low, between, high = fm.value_book(book_of(*({"age": x} for x in (65.0, 65.3, 66.0)), **row), basis, curve)[
            "value"
        ]
        assert between == pytest.approx(0.7 * low + 0.3 * high, rel=1e-13)


def test_a_dependants_pension_allows_for_the_common_driver(make_basis, curve):
    basis = make_basis(hurst=0.5).risk_neutral(gamma=-0.2, theta=-0.3)
    member, spouse = basis.model(sex="male", age=70), basis.model(sex="female", age=60)
    alpha, beta = basis.jumps.alpha, basis.jumps.beta

    def log_dependence(t):
        def integrand(v):
            x, y = (m.sigma * np.expm1(m.a * (t - v)) / m.a for m in (member, spouse))
            scale = (1 - basis.p1) * beta / np.sqrt(alpha) / (beta - basis.theta)
            return basis.p1**2 * x * y + alpha * (np.log1p(scale * x) + np.log1p(scale * y) - np.log1p(scale * (x + y)))

        return fixed_quad(integrand, 0, t, n=60)[0]

    paid = np.arange(5 * 4, 60 * 4)  # After the guarantee, and to the end of the dependant's table.
    times = 1.1 + (paid + 1) / 4
    weights = 0.6 * 1.02 ** (paid // 4) / 4 * curve.discount(times) * spouse.survival(times)
    pension = weights @ (1 - member.survival(times) * np.exp([log_dependence(t) for t in times]))
    terms = {"frequency": 4, "deferral": 1.1, "guarantee": 5, "escalation": 0.02}
    row = terms | {"age": 70, "dependant_sex": "F", "dependant_age": 60, "dependant_share": 0.6}
    value = fm.value_book(book_of(row), basis, curve)["value"][0]
    own = fm.price(fm.Annuity(**terms), member, curve).value
    assert value == pytest.approx(own + pension, rel=1e-9)
    assert weights @ (1 - member.survival(times)) - pension > 1e-4  # Independent lives would be worth visibly more.


def test_a_row_does_not_depend_on_its_neighbours_on_threads_or_on_what_is_kept(wide_basis, curve, monkeypatch):
    book = fm.synthetic_book(rows=400, seed=3)
    whole = fm.value_book(book, wide_basis, curve, threads=2)
    assert fm.value_book(book.reverse(), wide_basis, curve, threads=1).reverse().equals(whole)
    assert fm.value_book(book[17], wide_basis, curve).equals(whole[17])
    monkeypatch.setattr("fracmort.books._valuer._MOST_TABLES", 0)
    monkeypatch.setattr("fracmort.books._valuer.BATCH_ROWS", 37)
    assert fm.value_book(book, wide_basis, curve).equals(whole)


def test_the_best_estimate_has_no_premium(basis, curve):
    book = book_of({"frequency": 12}, HEDGES[-1][0])
    result = fm.value_book(book, basis.risk_neutral(gamma=-0.3, theta=-0.1), curve, best_estimate=True)
    assert result["best_estimate"].to_list() == fm.value_book(book, basis, curve)["value"].to_list()
    assert (result["value"] > result["best_estimate"]).all()


@pytest.mark.parametrize("hurst", [0.5, 0.7])
def test_sensitivities_equal_those_of_single_prices(make_basis, curve, hurst):
    market = make_basis(hurst=hurst).risk_neutral(gamma=-0.3, theta=-0.2)
    model = market.model(sex="male", age=65)
    result = fm.value_book(book_of({"frequency": 4}, HEDGES[-1][0]), market, curve, sensitivities=True)
    for row, contract in zip(result.iter_rows(named=True), (fm.Annuity(frequency=4), HEDGES[-1][1]), strict=True):
        for name, slope in fm.sensitivities(contract, model, curve).items():
            # Both are differences of prices that are good to about 1e-12, over steps down to 2e-6.
            assert row[f"d_{name}"] == pytest.approx(
                slope * (model.sigma if name == "sigma" else 1), rel=1e-5, abs=1e-7
            )


def test_cash_flows_fall_in_their_years(basis, curve):
    alive = basis.model(sex="male", age=65).survival
    rows = {"timing": "advance", "term": 2}, {"term": 2}, {"deferral": 1.5, "frequency": 2, "guarantee": 1, "term": 2}
    book = book_of(*rows, HEDGES[1][0], HEDGES[3][0])
    flows = (
        fm.value_book(book, basis.risk_neutral(gamma=-1.0), curve, cash_flows=True).select("^cash_flow_.*$").to_numpy()
    )
    expected = np.zeros(flows.shape)
    expected[0, :2], expected[1, :2] = alive([0, 1]), alive([1, 2])
    expected[2, 1:4] = alive(1.5) / 2, (alive(1.5) + alive(3)) / 2, alive(3.5) / 2
    expected[3, [1, 6]], expected[4, 9] = alive([1.5, 7]) - 0.9, alive(10) - 0.8
    assert flows == pytest.approx(expected, abs=1e-10)


def test_cash_flows_add_up_to_the_undiscounted_value(basis):
    spouse = {"dependant_sex": "female", "dependant_age": 61.5, "dependant_share": 0.5, "age": 65.25}
    for book in (annuity_book(random_annuities(60, 1), **spouse), book_of(*(row for row, _ in HEDGES))):
        result = fm.value_book(book, basis, fm.FlatCurve(0), cash_flows=True)
        total = result.select("^cash_flow_.*$").to_numpy().sum(axis=1)
        assert total == pytest.approx(result["value"].to_numpy(), rel=1e-11)  # Rounding alone.


def test_rising_survival_is_reported_once_with_its_first_row(basis, curve):
    with pytest.warns(fm.ModelWarning, match="row 2 and 1 more: .*survival rises") as caught:
        fm.value_book(book_of({"term": 1}, {}, {}), basis.risk_neutral(gamma=-30.0), curve)
    assert sum(each.category is fm.ModelWarning for each in caught) == 1


def test_a_value_that_overflows_is_a_bad_row(basis, curve):
    book = book_of({"amount": 1.0}, {"amount": 1e308})
    with pytest.raises(fm.BadRowsError, match="overflows"):
        fm.value_book(book, basis, curve)
    assert fm.value_book(book, basis, curve, bad_rows="mark")["value"].is_null().to_list() == [False, True]
    with pytest.raises(fm.BadRowsError, match="overflows"):
        fm.value_book(book[0], replace(basis, sigma=1e4 * basis.sigma, gamma=-5.0), curve)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"basis": "basis.json"}, "basis must be"),
        ({"curve": 0.02}, "curve must be"),
        ({"curve": fm.FlatCurve([0.01, 0.02])}, "one curve"),
        ({"book": [1, 2]}, "book must be"),
        ({"sensitivities": ["vega"]}, "sensitivities must be"),
        ({"bad_rows": "ignore"}, "bad_rows must be"),
        ({"columns": {"Pension": "amount"}}, "our names are"),
        ({"columns": {"amount": "Pension"}}, "no column 'Pension'"),
        ({"sheet": "Book"}, "not a workbook"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_arguments_are_named(basis, curve, change, words):
    with pytest.raises(fm.InputError, match=words):
        fm.value_book(**{"book": book_of({}), "basis": basis, "curve": curve} | change)
