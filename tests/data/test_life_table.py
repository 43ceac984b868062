import pickle

import numpy as np
import pytest

import fracmort as fm


@pytest.fixture
def table():
    q = np.add.outer(np.arange(4) / 100, np.arange(1, 6) / 10)
    return fm.LifeTable(years=[2000, 2001, 2003, 2004], ages=range(60, 65), probabilities=q, sex="M")


def test_looks_up_cells_and_broadcasts(table):
    assert table.sex == "male"
    assert table.q(year=2003, age=61) == 0.02 + 0.2
    assert table.q(year=[[2000], [2001]], age=[60, 64]).tolist() == [[0.1, 0.5], [0.01 + 0.1, 0.51]]


def test_skipped_years_become_gaps(table):
    assert table.years.tolist() == [2000, 2001, 2002, 2003, 2004]
    assert "all of 2002" in str(table)
    with pytest.raises(fm.InputError, match=r"gap at age 61 in 2002.*2000-2001, 2003-2004"):
        table.q(year=2002, age=61)


def test_cohort_follows_the_diagonal(table):
    cohort = table.cohort(born=1940, age=60, years=2)
    assert cohort.survival == pytest.approx([0.9, 0.9 * 0.79], rel=1e-15)
    assert cohort.where(1) == cohort.where(-1) == "age 61 in 2001"
    assert table.cohort(born=1943, age=60).q.size == 2


@pytest.mark.parametrize(
    ("born", "age", "years", "message"),
    [
        (1940, 60, 5, r"gap at age 62 in 2002.*ages 60-61, 63-64.*at most 2 years"),
        (1943, 60, 3, r"nothing for age 62 in 2005.*years 2000-2004.*at most 2 years"),
        (1940, 59, 2, r"age 59 in 1999.*another age"),
        (1800, 60, None, "born in 1800 have no data"),
        (1940, 60, 0, "years must be at least 1"),
        (1940.5, 60, 1, "born must be a whole number"),
    ],
)
def test_a_bad_cohort_names_the_cell_and_what_is_available(table, born, age, years, message):
    with pytest.raises(fm.InputError, match=message):
        table.cohort(born=born, age=age, years=years)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"probabilities": [[0.1, 2.0]]}, "2 at age 61 in 2000"),
        ({"probabilities": [[0.1], [0.2]]}, "a row per year"),
        ({"probabilities": [[np.nan, np.nan]]}, "all are NaN"),
        ({"ages": [60, 60.5]}, "whole years"),
        ({"ages": [61, 60]}, "must increase"),
        ({"sex": "x"}, "sex must be"),
    ],
)
def test_bad_arrays_are_refused(change, message):
    with pytest.raises(fm.InputError, match=message):
        fm.LifeTable(**{"years": [2000], "ages": [60, 61], "probabilities": [[0.1, 0.2]], **change})


def test_tables_and_cohorts_are_values(table):
    for value in (table, table.cohort(born=1940, age=60, years=2)):
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value
        assert hash(copy) == hash(value)
    with pytest.raises(ValueError, match="read-only"):
        table.probabilities[0, 0] = 0


@pytest.mark.parametrize("seed", range(5))
def test_the_synthetic_table_is_plausible_and_labelled(seed):
    men, women = (fm.synthetic_life_table(sex=sex, seed=seed) for sex in ("male", "female"))
    assert men == fm.synthetic_life_table(seed=seed) != fm.synthetic_life_table(seed=seed + 1)
    assert "synthetic" in str(men)
    assert np.all((men.probabilities > 0) & (men.probabilities < 1))
    male, female = (np.cumprod(1 - table.probabilities, axis=1).sum(axis=1) + 0.5 for table in (men, women))
    assert 50 < male[0] < male[-1] - 5 < 80
    assert np.all(female > male + 2)
