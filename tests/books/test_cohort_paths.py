"""Every cohort's scenarios together, against the exact engine and a book's risk."""

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from fracmort.basis import _cohort_paths
from sampling import assert_mean, assert_variance, book_of, one_payment


@pytest.fixture(scope="module")
def basis(make_basis):
    ages = (60, 61, 65, 70, 119)
    return make_basis(ages, passing=0.02, elasticity=0.75, hurst=0.6).correlated(sexes=0.6, ages=0.8)


@pytest.fixture(scope="module")
def drawn(basis):
    return basis.simulate(horizon=35, paths=10_000, ages=[70, 60], seed=3)


def test_each_cohort_has_the_mean_and_the_variance_of_its_model(basis, drawn):
    for place, sex in enumerate(basis.sexes):
        for cohort, age in enumerate(drawn.ages):
            model, years = basis.model(sex=sex, age=age), np.array([1, 2, 10, 33])
            assert_mean(drawn.survival[:, place, cohort, years], model.survival(years))
            for year in years:
                small = 1e-2 / np.log(drawn.survival[:, place, cohort, year]).std()
                variance = -2 * np.log(abs(model.characteristic_function(small, year))) / small**2
                assert_variance(np.log(drawn.survival[:, place, cohort, year]), variance)


def test_cohorts_have_the_basiss_correlation(drawn):
    found = np.corrcoef(np.log(drawn.survival[..., 10]).reshape(-1, 4).T)[0]
    # The factors keep a correlation to 0.015, and four standard errors are 0.03.
    assert found == pytest.approx([1, 0.8, 0.6, 0.48], abs=0.045)


def test_they_are_the_scenarios_of_a_books_risk(basis, drawn):
    book = fm.read_book(book_of(one_payment(10) | {"age": 60.0}, one_payment(20) | {"age": 70.0, "sex": "female"}))
    risk = book.risk(fm.Market(basis, fm.FlatCurve(0.0)), lives=False, scenarios=10_000, seed=3)
    paid = drawn.survival[:, 0, 1, 10] + drawn.survival[:, 1, 0, 20]
    assert paid == pytest.approx(risk.run_off.today + risk.run_off.losses, rel=1e-6)  # Both cut off a rank at 1e-5.


def test_a_path_is_the_same_whatever_is_drawn_with_it(basis, drawn):
    alone = basis.simulate(horizon=7, paths=11, ages=[60], seed=3, threads=1)
    assert alone.survival == pytest.approx(drawn.survival[:11, :, 1:, :8], rel=1e-6)


def test_the_frame_has_a_row_for_each_year_that_a_cohort_begins(basis):
    paths = basis.simulate(horizon=4, paths=3, ages=[119, 65])
    frame = paths.to_frame()
    assert frame.columns == ["path", "sex", "start_age", "year", "age", "death_rate", "survival"]
    oldest = frame.filter(path=2, sex="female", start_age=119)
    assert oldest["age"].to_list() == [119, 120] and oldest["death_rate"][1] == 1
    other = frame.filter(path=1, sex="male", start_age=65)
    assert other["year"].to_list() == [1, 2, 3, 4]
    assert np.cumprod(1 - other["death_rate"].to_numpy()) == pytest.approx(paths.survival[1, 0, 1, 1:], rel=1e-12)


def test_the_command_writes_the_same_frame_in_batches(basis, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_cohort_paths, "_BATCH", 100)
    basis.risk_neutral(theta=-0.1).save("basis.json")
    code, out, errors = run(
        "simulate basis.json --horizon 5 --paths 30 --ages 60-61 --seed 4 --physical -o paths.parquet"
    )
    assert (code, errors) == (0, "") and "30 paths of 5 years" in out
    assert pl.read_parquet("paths.parquet").equals(
        basis.simulate(horizon=5, paths=30, ages=[60, 61], seed=4).to_frame()
    )


def test_prices_of_risk_and_negative_rates_are_warned_of(basis, make_basis):
    with pytest.warns(fm.ModelWarning, match="leave out the basis's prices of risk"):
        assert basis.risk_neutral(gamma=-0.2).simulate(horizon=2, paths=5) == basis.simulate(horizon=2, paths=5)
    with pytest.warns(fm.ModelWarning, match="paths have a death rate below 0"):
        assert np.nanmin(make_basis(passing=0.6).simulate(horizon=2, paths=200).death_rates) < 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ages": [62]}, "age must be one that the basis has"),
        ({"ages": [60, 60]}, "each age once"),
        ({"horizon": 2.5}, "horizon"),
        ({"paths": 10_000_000, "horizon": 50}, "write them to a file with `fracmort simulate`"),
    ],
)
def test_bad_arguments_are_refused(basis, options, message):
    with pytest.raises(fm.InputError, match=message):
        basis.simulate(**{"horizon": 2, "paths": 5} | options)
