"""Stresses of a basis, and shifts of a curve. The tables are synthetic."""

import pickle

import numpy as np
import pytest

import fracmort as fm
from members import period_table

CURVE, DATE = fm.FlatCurve(0.03), "2026-03-31"
SEXES = ("male", "female")


@pytest.fixture(scope="module")
def basis():
    main = {"male": period_table(0.012, 0.1), "female": period_table(0.007, 0.11)}
    heavy = {"male": period_table(0.02, 0.085), "female": period_table(0.012, 0.085)}
    return fm.table_basis(main, date=DATE, ages=[60, 65, 66, 100], other_tables={"heavy": heavy})


def life_expectancy(basis, sex, age):
    return basis.model(sex=sex, age=age).survival(np.arange(1, 61)).sum()


def yearly_survival(basis, table):
    book = fm.read_book({"id": ["a"], "sex": "M", "age": 65, "amount": 1, "table": table})
    return book.payments(fm.Market(basis, CURVE), "a")["probability"].to_numpy()


@pytest.mark.parametrize("table", ["main", "heavy"])
@pytest.mark.parametrize(("mortality", "improvement"), [(0.8, 0.0), (1.0, 0.0025), (1.15, -0.005)])
def test_each_years_probability_is_multiplied_from_the_valuation_date_on(basis, table, mortality, improvement):
    stressed = basis.stressed(mortality=mortality, improvement=improvement)
    before, after = (1 - (s := yearly_survival(each, table)[:40]) / np.append(1, s[:-1]) for each in (basis, stressed))
    assert after == pytest.approx(before * mortality * (1 - improvement) ** np.arange(1, 41), rel=1e-9)


def test_tables_end_where_they_did_however_heavy_the_stress(basis):
    for factor in (0.05, 12):
        assert np.array_equal(basis.stressed(mortality=factor).best_estimate == 1, basis.best_estimate == 1)


@pytest.mark.parametrize(("change", "improvement"), [(1, 0), (-0.5, 0), (1, 0.01)])
def test_each_sex_gains_the_life_expectancy_that_was_asked_for(basis, change, improvement):
    stressed = basis.stressed(life_expectancy_change=change, age=60, improvement=improvement)
    for sex in SEXES:
        assert life_expectancy(stressed, sex, 60) - life_expectancy(basis, sex, 60) == pytest.approx(change, abs=1e-7)


def test_shocks_keep_their_size_relative_to_mortality(basis):
    # A force is a little more than in proportion to its probability, and lighter mortality weighs later years more.
    assert (basis.stressed(mortality=0.8).sigma / basis.sigma)[:, :3] == pytest.approx(0.8, rel=0.06)


def test_stresses_add_up_and_none_changes_nothing(basis):
    twice = basis.stressed(mortality=0.9, improvement=0.01).stressed(mortality=1 / 0.9, improvement=-0.01 / 0.99)
    assert yearly_survival(twice, "heavy") == pytest.approx(yearly_survival(basis, "heavy"), rel=1e-9)
    assert basis.stressed() == basis


def test_a_moved_basis_keeps_each_calendar_years_stress(basis):
    stressed = basis.stressed(mortality=0.9, improvement=0.01)
    for table in ("main", "heavy"):
        later = yearly_survival(stressed.at("2027-03-31"), table)
        expected = yearly_survival(basis.at("2027-03-31").stressed(mortality=0.9 * 0.99, improvement=0.01), table)
        assert later == pytest.approx(expected, rel=1e-9)


def test_a_stressed_basis_is_stored_whole_and_says_what_was_done(basis, tmp_path):
    stressed = basis.stressed(life_expectancy_change=1, improvement=0.0025)
    stressed.save(tmp_path / "basis.json")
    assert fm.Basis.load(tmp_path / "basis.json") == stressed == pickle.loads(pickle.dumps(stressed))
    assert "stressed from 2026-03-31: male death probabilities times 0.9" in stressed.provenance["notes"][-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mortality": 80}, r"write 20% lighter as 0\.8"),
        ({"mortality": -0.2}, r"write 20% lighter as 0\.8"),
        ({"improvement": 0.25}, r"write 0\.25% as 0\.0025"),
        ({"life_expectancy_change": 88}, "it is the years to add"),
        ({"life_expectancy_change": 1, "mortality": 0.9}, "only one of the two"),
        ({"life_expectancy_change": 1, "age": 70}, "age must be one that the basis has"),
        ({"age": 65}, "leave age out"),
    ],
)
def test_a_mistaken_stress_is_refused(basis, options, message):
    with pytest.raises(fm.InputError, match=message):
        basis.stressed(**options)


def test_any_curve_shifts_in_its_own_compounding():
    times, zero = np.array([0.5, 3, 30]), fm.ZeroCurve([3, 30], [0.02, 0.03], "semiannual", kind="nominal")
    assert fm.FlatCurve(0.02, "annual").shifted(0.01).discount(times) == pytest.approx(1.03**-times)
    assert fm.SegmentCurve([0.02, 0.03, 0.04]).shifted(-0.01).discount(times) == pytest.approx(
        [1.01, 1.01, 1.03] ** -times
    )
    assert zero.shifted(0.01).discount(times) == pytest.approx([1.015, 1.015, 1.02] ** (-2 * times))
    assert zero.shifted(0.01).kind == "nominal"
    with pytest.raises(fm.InputError, match=r"write one point as 0\.01"):
        zero.shifted(1)
