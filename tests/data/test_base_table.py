import numpy as np
import pytest

import fracmort as fm

BASE = fm.BaseTable(year=2012, ages=[60, 61, 62, 63], probabilities=[0.01, 0.2, 0.9, 1], sex="M", notes=("made up",))


@pytest.mark.parametrize("seed", range(8))
def test_a_projection_follows_its_definition_cell_by_cell(seed):
    rng = np.random.default_rng(seed)
    ages, years = range(rng.integers(55, 66), rng.integers(66, 75)), range(rng.integers(2005, 2014), 2020)
    rates = rng.uniform(-0.08, 0.05, (len(years), len(ages)))
    base = fm.BaseTable(year=2012, ages=range(58, 72), probabilities=[*rng.uniform(0, 0.9, 13), 1])
    table = base.projected(fm.Improvements(ages=ages, years=years, rates=rates))
    assert table.years.tolist() == list(range(2012, 2262))
    for age, q in zip(range(58, 72), base.probabilities, strict=True):
        path = [q]
        for year in range(2013, 2262):
            i = rates[years.index(min(year, 2019)), ages.index(min(max(age, ages[0]), ages[-1]))]
            path.append(1 if path[-1] == 1 else min(1, path[-1] * (1 - i)))
        np.testing.assert_allclose(table.q(year=table.years, age=age), path, rtol=1e-13)


def test_a_flat_rate_and_a_scale_by_age():
    assert BASE.projected(0.015).q(year=2022, age=[60, 63]) == pytest.approx([0.01 * 0.985**10, 1])
    table = BASE.projected(fm.Improvements(ages=[61, 62], rates=[0.02, 0]))
    assert table.q(year=2014, age=[60, 61, 62]) == pytest.approx([0.01 * 0.98**2, 0.2 * 0.98**2, 0.9])
    assert fm.BaseTable(year=2990, ages=[60], probabilities=[0.01]).projected(0).years[-1] == 3000


def test_a_projection_says_what_it_was_made_of():
    scale = fm.Improvements(ages=[60], rates=[0.01], sources=(fm.Source("scale.csv", "0" * 64),), notes=("guessed",))
    table = BASE.adjusted(percent=95, age_offset=-2).projected(scale)
    assert (table.sex, table.sources) == ("male", scale.sources)
    assert all(part in str(table) for part in ("made up", "95%", "offset -2", "base year 2012", "scale: guessed"))
    assert "improved by 1.25% a year" in BASE.projected(0.0125).notes
    assert "0.01 at 60" in str(BASE) and "1.00% at 60" in str(scale)


def test_percentages_and_offsets():
    assert BASE.adjusted(percent=50).probabilities.tolist() == [0.005, 0.1, 0.45, 1]
    assert BASE.adjusted(percent=200).probabilities.tolist() == [0.02, 0.4, 1, 1]
    assert BASE.adjusted(age_offset=-2).projected(0).q(year=2012, age=63) == 0.2
    assert BASE.adjusted(age_offset=61).probabilities.tolist() == [0.2, 0.9, 1]
    assert BASE.adjusted() == BASE


def test_an_open_group_moves_with_an_offset(save):
    base = fm.read_base_table(save([["age", "qx"], [98, 0.3], [99, 0.35], ["100+", 1]]), year=2012)
    assert base.adjusted(age_offset=-2).projected(0).cohort(born=1912, age=100).q.tolist() == [0.3, 0.35]


def test_joining():
    young = fm.BaseTable(year=2012, ages=[58, 59, 60, 61], probabilities=[0.001, 0.002, 0.003, 1])
    assert BASE.joined(young).probabilities.tolist() == [0.001, 0.002, 0.01, 0.2, 0.9, 1]
    assert BASE.joined(young, age=61).probabilities.tolist() == [0.001, 0.002, 0.003, 0.2, 0.9, 1]
    assert BASE.joined(young).ages.tolist() == list(range(58, 64))
    with pytest.raises(fm.InputError, match="probability of 1 at age 61"):
        BASE.joined(young, age=62)
    with pytest.raises(fm.InputError, match="table of the older ages"):
        young.joined(BASE)


def test_the_other_sex_is_pointed_out():
    with pytest.warns(fm.FracmortWarning, match="male base table is given female improvements"):
        BASE.projected(fm.Improvements(ages=[60], rates=[0.01], sex="female"))
    with pytest.warns(fm.FracmortWarning, match="female younger"):
        BASE.joined(fm.BaseTable(year=2012, ages=[59], probabilities=[0.01], sex="female"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BASE.projected(1.5), "0.015 is 1.5%"),
        (lambda: BASE.projected(0.25), "0.015 is 1.5%"),
        (lambda: BASE.projected(fm.Improvements(ages=[60], years=[2014], rates=[[0.01]])), "needs them from 2013"),
        (lambda: BASE.adjusted(percent=0.95), "write 95"),
        (lambda: BASE.adjusted(age_offset=0.5), "whole number"),
        (lambda: BASE.adjusted(age_offset=64), "leaves none"),
        (lambda: BASE.joined(fm.BaseTable(year=2010, ages=[59], probabilities=[0.01])), "same year"),
        (lambda: fm.BaseTable(year=12, ages=[60], probabilities=[0.01]), "year"),
        (lambda: fm.BaseTable(year=2012, ages=[60, 62], probabilities=[0.01, 0.02]), "no gaps"),
        (lambda: fm.BaseTable(year=2012, ages=[60, 61], probabilities=[0.01, np.nan]), "finite"),
        (lambda: fm.BaseTable(year=2012, ages=[60, 61], probabilities=[0.01]), "each of the 2 ages"),
        (lambda: fm.Improvements(ages=[60, 61], rates=[0.25, 0.3]), "decimals"),
        (lambda: fm.Improvements(ages=[60, 61], years=[2013], rates=[[0.01], [0.02]]), "a row per year"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(fm.InputError, match=message):
        call()
