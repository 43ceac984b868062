"""Backtests, on a synthetic population."""

import pickle
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.stats import norm

import fracmort as fm
from fracmort.backtesting._backtest import _default_years
from fracmort.backtesting._benchmarks import classical_lee_carter
from fracmort.basis.projection._experience import experience

TABLE = fm.synthetic_life_table()
T = np.arange(1, 9)


@pytest.fixture(scope="module")
def result():
    return fm.backtest({"men": TABLE}, age=75, horizon=8, years=[1965, 1970], level=0.8)


@pytest.mark.slow
def test_each_forecast_is_what_a_user_would_have_had_then(result):
    assert result.cases == (("men", 1965), ("men", 1970))
    assert np.array_equal(result.observed[1], TABLE.cohort(born=1896, age=75, years=8).survival)
    for method, hurst in enumerate([None, 0.5]):
        model = fm.estimate_basis(TABLE, year=1970, ages=75, hurst=hurst).model(sex="male", age=75)
        assert np.array_equal(result.expected[method, 1], model.survival(T))
        assert result.high[method, 1] == pytest.approx(model.quantile(0.9, T), rel=1e-9)
    fitted = fm.calibrate(TABLE.cohort(born=1896, age=55, years=20)).model
    assert result.expected[3, 1] == pytest.approx(fitted.survival(20 + T) / fitted.survival(20), rel=1e-9)


@pytest.mark.slow
def test_the_basiss_own_tests_use_the_pooled_basis_that_a_user_would_have_had():
    tables, curve = {"male": TABLE, "female": fm.synthetic_life_table(sex="female")}, fm.FlatCurve(0.02, "annual")
    result = fm.backtest({"here": tables}, horizon=2, years=[2005], elasticity=1, risk_scale=1.5)
    assert result.yearly_cases == result.cases == (("here male", 2005), ("here female", 2005))
    then, later = (
        fm.estimate_basis(tables, year=year, ages=[70, 71], elasticity=1, risk_scale=1.5) for year in (2005, 2006)
    )
    observed = tables["female"].cohort(born=1936, age=70, years=10).survival
    model, horizons = then.model(sex="female", age=70), np.array([1, 2, 5, 10])
    assert result.ranks[1, :4] == pytest.approx(model.cdf(observed[horizons - 1], horizons), abs=1e-9)
    assert np.isnan(result.ranks[1, 4])

    risk = fm.book_risk(pl.DataFrame({"sex": ["female"], "age": [70]}), then, curve, scenarios=40_000)
    rest = fm.price(fm.Annuity(), later.model(sex="female", age=71), curve).value
    assert result.revisions[1] == pytest.approx(observed[0] * (1 + rest) / 1.02 / risk.value - 1, abs=1e-9)
    # Four standard errors of the two samples.
    assert result.deviations[1] == pytest.approx(risk.one_year.losses.std() / risk.value, rel=0.025)
    assert result.capital[1] == pytest.approx(risk.one_year.value_at_risk().value / risk.value, rel=0.065)


@pytest.mark.slow
def test_by_default_every_year_is_tried_but_no_outcome_has_an_epidemic():
    table = replace(TABLE, years=TABLE.years[-37:], probabilities=TABLE.probabilities[-37:])
    result = fm.backtest(table, horizon=2)
    assert [year for _, year in result.yearly_cases] == [2016, 2017, 2018, 2022]
    assert {horizon: row["cases"] for horizon, row in result.coverage.items()} == {1: 4, 2: 2}


@pytest.mark.slow
def test_tables_by_sex_are_pooled_on_the_years_that_suit_both():
    women = fm.synthetic_life_table(sex="female")
    women = replace(women, years=women.years[50:75], probabilities=women.probabilities[50:75])
    with pytest.raises(fm.InputError, match="Women has no 2 years of outcomes"):
        fm.backtest({"Men": TABLE, "Women": women}, horizon=2)
    pooled, listed = (
        fm.backtest(each, horizon=2, years=2011) for each in ({"Men": TABLE, "Women": women}, [TABLE, women])
    )
    assert pooled.cases == (("Men", 2011), ("Women", 2011))
    assert abs(np.diff(pooled.deviations)) < abs(np.diff(listed.deviations))


def test_classical_lee_carter_has_the_random_walks_closed_form_after_one_year():
    k = np.random.default_rng(0).normal(-0.02, 0.03, 30).cumsum()
    forces = 1e-4 * np.exp(0.08 * np.arange(100) + k[:, None])
    table = fm.LifeTable(years=range(1971, 2001), ages=range(100), probabilities=1 - np.exp(-forces))
    found = np.log(-np.log(classical_lee_carter(experience(table, "", 2000, ()), 2000, 70, 1, np.array([0.05, 0.95]))))
    centre = np.log(forces[-3:, 70]).mean() + 2 * np.diff(k).mean()
    reach = norm.ppf(0.95) * np.diff(k).std(ddof=1) * np.sqrt(1 + 1 / 29)
    assert found[0, 0] == pytest.approx(centre, abs=1e-12)
    assert found[1:, 0] - centre == pytest.approx([reach, -reach], rel=0.06)  # Three standard errors of 4,000 paths.


def test_scores_on_a_worked_example():
    forecast = np.array([[[0.9, 0.7]]] * 3 + [[[np.nan, np.nan]]])
    parts = {"expected": forecast, "low": forecast - 0.05, "high": forecast + 0.05}
    worked = fm.Backtest(age=70, level=0.9, cases=(("a", 2000),), observed=[[0.9, 0.8]], **parts)
    figures = {"cases": 1, "mse": 0.005, "coverage": 0, "coverage_all": 0.5, "width": 0.1, "interval_score": 0.6}
    assert list(worked.scores) == ["basis", "basis at H = 1/2", "Lee-Carter"]
    assert worked.scores["basis"] == pytest.approx(figures)
    assert worked.coverage == worked.one_year == {}

    ranks = [[0.5, 0.97, *[np.nan] * 3], [0.01, 0.5, 0.94, np.nan, np.nan]]
    yearly = {"revisions": [0.03, -0.08], "deviations": [0.01, 0.02], "capital": [0.025, 0.05]}
    worked = replace(worked, yearly_cases=(("a", 2000), ("a", 2001)), ranks=ranks, **yearly)
    assert [tuple(row.values()) for row in worked.coverage.values()] == [(2, 0.5, 0), (2, 0.5, 0.5), (1, 1, 0)]
    assert worked.one_year == pytest.approx({"cases": 2, "ratio": np.sqrt(12.5), "breaches": 1})


@pytest.mark.slow
def test_it_prints_plots_and_pickles(result):
    assert all(words in str(result) for words in (*result.methods, "years ahead", "99.5% point"))
    assert [len(axes.lines) for axes in result.plot().axes] == [4, 5, 1, 4]
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_cohort_that_cannot_be_calibrated_is_left_out_of_that_method_only():
    table = replace(TABLE, probabilities=np.where(TABLE.years[:, None] == 1955, np.nan, TABLE.probabilities))
    assert len(fm.backtest(table, horizon=3, years=1962).scores) == 3


def test_default_years_keep_outcomes_clear_of_excluded_ones():
    assert _default_years(TABLE, "", 70, 20, [2020, 2021]) == list(range(1969, 2000, 5))


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (TABLE, {"years": [2010]}, "nothing for age 83 in 2024"),
        (TABLE, {"years": [1950]}, "at least 20 years"),
        (TABLE, {"years": []}, "at least one"),
        (TABLE, {"age": 20, "horizon": 60}, "shorten the horizon"),
        (TABLE, {"horizon": 0}, "horizon must be"),
        (TABLE, {"level": 90}, "level must be"),
        (TABLE, {"risk_scale": -1}, "risk_scale must be"),
        ([{"female": TABLE}], {}, "is a male table"),
        (
            replace(TABLE, probabilities=np.where(TABLE.ages == 80, 0, TABLE.probabilities)),
            {},
            "lacks recent deaths at 80",
        ),
        (replace(TABLE, ages=TABLE.ages[:60], probabilities=TABLE.probabilities[:, :60]), {"age": 30}, "ages 65 to 84"),
        ([], {}, "a life table"),
    ],
)
def test_refusals(tables, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.backtest(tables, **options)


def test_a_backtest_of_no_risk_cannot_be_stored():
    table = fm.synthetic_life_table()
    with pytest.raises(fm.InputError, match="no risk"):
        fm.backtest(table, years=[2000], horizon=2, risk_scale=0).attached_to(fm.estimate_basis(table, ages=[70]))
