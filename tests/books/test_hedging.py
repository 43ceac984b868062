"""Sizing hedges."""

import json

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from sampling import book_of, one_payment

FEW = {"scenarios": 4000, "lives": False}


def forward(maturity, **more):
    return {"product": "s_forward", "maturity": maturity, "fixed": 0.5} | more


def test_forwards_that_can_match_a_book_do(basis, curve):
    book = book_of(one_payment(10) | {"amount": 700.0}, one_payment(20) | {"amount": 300.0}, forward(20, amount=100.0))
    offered = book_of(forward(10, amount=5.0, count=3), forward(20), forward(30), forward(70))
    hedging = fm.size_hedges(book, offered, basis, curve, **FEW)
    assert hedging.notionals == pytest.approx([700, 200, 0, 0], abs=0.05)  # The directions are cut off at 1e-5.
    assert hedging.capital_saved().value == pytest.approx(hedging.before.one_year.value_at_risk().value, rel=1e-4)
    assert (hedging.cost, hedging.ids) == (0, [f"hedge {i}" for i in (1, 2, 3, 4)])


@pytest.mark.parametrize("view", ["run_off", "one_year"])
def test_an_index_on_the_other_sex_is_scaled_by_the_correlation(make_basis, curve, view):
    basis, offered = make_basis(p1=1.0), book_of(forward(15, sex="female"))
    whole, part = (
        fm.size_hedges(book_of({}), offered, each, curve, view=view, lives=False, scenarios=40_000).notionals[0]
        for each in (basis, basis.correlated(sexes=0.6))
    )
    assert part / whole == pytest.approx(0.6, abs=4 * 0.85 / np.sqrt(40_000))


def test_twins_share_the_notional_and_long_only_sells_none(basis, curve):
    book = book_of(one_payment(10) | {"amount": 10.0}, one_payment(30) | {"amount": -4.0})
    offered = book_of(forward(10), forward(10), forward(30))
    # The hedge is perfect, so sampling leaves only a trace.
    assert fm.size_hedges(book, offered, basis, curve, **FEW).notionals == pytest.approx([5, 5, -4], rel=1e-3)
    held = fm.size_hedges(book, offered, basis, curve, long_only=True, **FEW).notionals
    alone = fm.size_hedges(book, offered[:1], basis, curve, **FEW).notionals[0]
    assert (held[:2].sum(), held[2]) == pytest.approx((max(alone, 0), 0), abs=1e-3)


def test_the_rows_join_the_book_under_its_own_headings_and_give_the_stated_figures(basis, curve, tmp_path):
    basis = basis.correlated(sexes=0.7, ages=0.85).risk_neutral(gamma=-0.2, theta=-0.1)
    cells = {"Member No": [1, 2], "Gender": ["M", "F"], "DOB": ["1959-06-30", "1954-02-13"], "term months": [None, 360]}
    book = pl.DataFrame(cells | {"Pension (thousands)": [10.0, 20.0], "Frequency": "monthly"})
    offered = book_of(
        {"product": "swap", "term": 20, "frequency": 2, "fixed": "0.7", "age": 65.5},
        {"product": "swap", "times": "5 25", "fixed": "0.9 0.4", "sex": "female", "age": 70},
        {"product": "q_forward", "maturity": 8, "settlement": 9, "fixed": "0.02", "age": 66},
        {"product": "corridor", "maturity": 15, "lower": 0.6, "upper": 0.7},
    )
    options = {"scenarios": 4000, "lives": True, "level_error": 0.03, "columns": {"amount": "Pension (thousands)"}}
    hedging = fm.size_hedges(book, offered, basis, curve, **options)
    pl.concat([book, hedging.rows], how="diagonal_relaxed").write_csv(tmp_path / "both.csv")
    risk = fm.book_risk(tmp_path / "both.csv", basis, curve, **options)
    for name in ("rows", "value", "best_estimate", "longevity_shock"):
        assert getattr(hedging.after, name) == pytest.approx(getattr(risk, name), rel=1e-8)
    assert hedging.price == pytest.approx(risk.unhedged.value - risk.value)
    assert hedging.cost == pytest.approx(hedging.price - risk.unhedged.best_estimate + risk.best_estimate)
    assert hedging.cost > 0
    for view in ("one_year", "run_off"):
        saved = np.diff([getattr(case, view).value_at_risk().value for case in (risk, risk.unhedged)])[0]
        assert hedging.capital_saved(view).value == pytest.approx(saved, rel=1e-3)  # The cut-off directions.
    assert json.loads(json.dumps(hedging.to_dict()))["notionals"] == hedging.notionals.tolist()
    assert "hedge 4" in str(hedging)


def test_the_saving_is_measured_on_scenarios_that_were_not_fitted(wide_basis, curve):
    basis = wide_basis.correlated(sexes=0, ages=0.5)
    useless = book_of(*(forward(t, sex="female", age=age) for t in (2, 10, 20) for age in range(40, 90, 5)))
    hedging = fm.size_hedges(book_of({}), useless, basis, curve, scenarios=100, level=0.9, lives=False)
    assert hedging.after.run_off.losses.var() > hedging.before.run_off.losses.var()  # On its own, a fit never loses.


def test_the_error_of_a_saving_counts_the_scenarios_that_both_share():
    random, found = np.random.default_rng(1), []
    for x, y in random.normal(size=(300, 2, 5000)):
        before, after = fm.Outcomes(today=0, losses=x), fm.Outcomes(today=0, losses=0.9 * x + 0.1 * y)
        found.append(before._fall_to(after, 0.95))
    spread = np.std([each.value for each in found])
    assert np.mean([each.error for each in found]) == pytest.approx(spread, rel=0.17)  # 300 samples fix it to 4%.


@pytest.mark.parametrize(
    ("offered", "words"),
    [([{}], "must be a hedge on an index"), ([forward(5)] * 101, "at most 100"), ([forward(5, age=30)], "bad row")],
)
def test_bad_candidates_are_refused(basis, curve, offered, words):
    with pytest.raises(fm.InputError, match=words):
        fm.size_hedges(book_of({}), book_of(*offered), basis, curve, **FEW)


def test_rows_that_could_not_join_the_book_are_refused(basis, curve):
    book, offered = book_of({}), book_of({"product": "bond", "term": 9, "deferral": 5})
    with pytest.raises(fm.InputError, match="need the column 'deferral'"):
        fm.size_hedges(book, offered, basis, curve, columns={"deferral": None}, **FEW)


def test_a_book_with_no_column_for_its_one_sex_gets_none(make_basis, curve):
    basis, book = make_basis(sexes=("male",)), book_of({}).drop("sex")
    hedging = fm.size_hedges(book, book_of(forward(15)), basis, curve, **FEW)
    joined = pl.concat([book, hedging.rows], how="diagonal_relaxed")
    assert fm.book_risk(joined, basis, curve, **FEW).value == pytest.approx(hedging.after.value)
