"""A valuation date on any day, and a basis from tables alone. The tables are synthetic."""

import datetime as dt
import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fracmort as fm

AGES = [25, 60, 70, 100]


def force(year, age, sex="male"):
    return np.minimum({"male": 0.011, "female": 0.007}[sex] * np.exp(0.1 * (age - 65) - 0.015 * (year - 2020)), 0.9)


def table(sex="male", ages=range(20, 121), years=range(2010, 2160)):
    years, ages = np.array(years), np.array(ages)
    q = np.where(ages == ages[-1], 1, -np.expm1(-force(years[:, None], ages, sex)))
    return fm.LifeTable(years=years, ages=ages, probabilities=q, sex=sex)


@pytest.fixture(scope="module")
def basis():
    return fm.table_basis({sex: table(sex) for sex in ("male", "female")}, date="2025-12-31", ages=AGES)


@pytest.fixture(scope="module")
def observed():
    return fm.synthetic_life_table(sex="male")


@pytest.mark.parametrize(
    ("date", "year", "share"),
    [
        ("2025-12-31", 2026, 0),
        ("1 Jan 2026", 2026, 1 / 365),
        (dt.date(2028, 6, 30), 2028, 182 / 366),
        (np.datetime64("2019-12-30"), 2019, 364 / 365),
    ],
)
def test_a_year_of_age_takes_its_force_from_both_calendar_years(basis, date, year, share):
    ahead = np.arange(50)
    forces = (1 - share) * force(year + ahead, 70 + ahead) + share * force(year + 1 + ahead, 70 + ahead)
    for each in (fm.table_basis(table(), date=date, ages=70), basis.at(date), basis.at("2030-03-03").at(date)):
        assert each.model(sex="male", age=70).survival(ahead + 1) == pytest.approx(np.exp(-forces.cumsum()), rel=1e-12)
        assert f"Valuation date: {each.date}" in str(each)


def test_a_moved_basis_has_nearly_the_risk_of_a_new_one_and_moves_back(basis):
    moved, new = basis.at("2028-06-30"), fm.table_basis(table(), date="2028-06-30", ages=AGES)
    assert moved.sigma[0, 1:] == pytest.approx(new.sigma[0, 1:], rel=0.015)  # The force falls by 4%; `a` and caps stay.
    assert moved.at(basis.date).sigma == pytest.approx(basis.sigma, rel=1e-12)


def test_an_estimated_basis_on_a_later_day(observed):
    start, end, middle = (
        fm.estimate_basis(observed, year=2015, ages=AGES, date=day) for day in (None, "2016-12-31", "2016-07-01")
    )
    assert (start.date, middle.year, middle.date) == (dt.date(2015, 12, 31), 2015, dt.date(2016, 7, 1))
    assert 1 - middle.best_estimate == pytest.approx(
        np.sqrt((1 - start.best_estimate) * (1 - end.best_estimate)), rel=1e-12
    )
    assert start.at(middle.date).best_estimate == pytest.approx(middle.best_estimate, rel=1e-12)
    assert fm.estimate_basis(observed, ages=70, date="2016-07-01").year == 2015  # No data are seen after the date.
    with pytest.raises(fm.InputError, match="must have ended by the date"):
        fm.estimate_basis(observed, year=2016, date="2016-07-01")


def test_the_date_and_the_projection_are_stored(basis, tmp_path):
    moved = basis.at("2026-03-31")
    moved.save(tmp_path / "basis.json")
    assert json.loads((tmp_path / "basis.json").read_text())["date"] == "2026-03-31"
    for copy in (fm.Basis.load(tmp_path / "basis.json"), pickle.loads(pickle.dumps(moved))):
        assert copy == moved
        assert copy.at("2027-01-15") == moved.at("2027-01-15")


def test_a_basis_with_no_projection_moves_along_its_own_cohorts():
    whole = fm.table_basis(table(), date="2025-12-31", ages=range(60, 65))
    q = np.where(whole.best_estimate == 1, 1, whole.best_estimate / 2)
    for changed, factor in ((replace(whole, projection=()), 1), (replace(whole, best_estimate=q), 0.5)):
        with pytest.warns(fm.FracmortWarning, match="aged 60-61 on 2027-12-31, who are left out"):
            moved = changed.at("2027-12-31")
        assert moved.best_estimate[0, :, 0] == pytest.approx(factor * whole.at("2027-12-31").best_estimate[0, 2:, 0])
    stored = fm.Basis.load(Path(__file__).parents[1] / "stored" / "basis_v1.json")
    assert stored.date == dt.date(stored.year, 12, 31)


@pytest.mark.parametrize(
    ("date", "words"),
    [
        ("2005-12-31", "no projection for 2005-12-31"),
        ("03/04/2026", "must be a day"),
        (2026, "must be a day"),
        ("2026-02-30", "must be a day"),
    ],
)
def test_a_date_that_cannot_be_reached_or_read_is_refused(basis, date, words):
    with pytest.raises(fm.InputError, match=words):
        basis.at(date)


def test_the_built_in_risk_is_named_and_of_the_size_that_records_show(basis):
    assert "pooled from the national records" in str(basis)
    model = basis.model(sex="male", age=70)
    low, high = np.log(model.quantile([0.16, 0.84], 15)) / np.log(model.survival(15))
    assert 0.05 < (low - high) / 2 < 0.1  # The cumulative force's error after 15 years has been about 8%.
    halved = fm.table_basis(table(), date=basis.date, ages=70, risk_scale=0.5)
    assert halved.model(sex="male", age=70).passing == pytest.approx(model.passing / 2, rel=0.02)  # `a` may differ.


@pytest.mark.parametrize("elasticity", [0, 0.75])
def test_another_basiss_risk_carries_over(observed, elasticity):
    source = fm.estimate_basis(observed, ages=[60, 70, 85], elasticity=elasticity)
    same = fm.table_basis(source.projection[0], date=source.date, ages=source.ages, risk=source)
    assert (same.hurst, same.jumps, same.elasticity) == (source.hurst, source.jumps, source.elasticity)
    for name in ("a", "sigma", "passing"):  # `a` is chosen on a grid of a two-hundredth.
        assert getattr(same, name) == pytest.approx(getattr(source, name), rel=0.02)
    other = fm.table_basis(table("female"), date="2025-12-31", ages=[70, 72], risk=source)
    spreads = [
        np.log(m.quantile(0.9, 15)) / np.log(m.survival(15)) - 1
        for m in (other.model(sex="female", age=70), source.model(sex="male", age=70))
    ]
    assert spreads[0] == pytest.approx(spreads[1], rel=0.25)  # The two tables differ in shape.


def test_the_default_ages_are_those_that_the_tables_cover():
    assert fm.table_basis(table(ages=range(95, 111)), date="2025-12-31").ages == tuple(range(95, 110))
    with pytest.raises(fm.InputError, match="starts in 2010, after the date"):
        fm.table_basis(table(), date="2008-12-31")


def test_a_risk_too_near_full_memory_is_refused_by_name(observed):
    source = replace(fm.estimate_basis(observed, ages=[70]), hurst=0.99)
    with pytest.raises(fm.InputError, match=r"hurst up to 0\.98"):
        fm.table_basis(source.projection[0], date=source.date, ages=[70], risk=source)
