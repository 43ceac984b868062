"""Finding epidemics, and what a basis does about them."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm
from fracmort.basis.projection._epidemics import PeriodIndex, epidemics

TABLE = fm.synthetic_life_table()
YEARS = np.arange(1960, 2027)


def found(rises, last=2026, noise=0.003):
    values = -0.015 * YEARS + np.random.default_rng(0).normal(0, noise, YEARS.size) + [rises.get(y, 0) for y in YEARS]
    return epidemics(PeriodIndex(YEARS[last >= YEARS], values[last >= YEARS]))


def from_year(first, rise):
    return dict.fromkeys(range(first, 2027), rise)


@pytest.mark.parametrize(
    ("rises", "last", "expected"),
    [
        ({}, 2026, []),
        ({1990: 0.05, 2003: -0.2}, 2026, []),
        ({1990: 0.2, 1991: 0.08, 1992: 0.02, 2010: 0.1}, 2026, [1990, 1991, 2010]),
        (dict.fromkeys(range(1980, 1986), 0.15), 2026, range(1980, 1986)),
        (from_year(2000, 0.15), 2002, range(2000, 2003)),
        (from_year(2000, 0.15), 2003, []),
        (from_year(2000, 0.15), 2019, []),
        ({1963: 0.3}, 2026, [1963]),
        (from_year(2001, 0.05) | {2000: 0.3}, 2019, [2000]),
        ({2022: 0.04}, 2026, range(2020, 2023)),
        ({2020: -0.04}, 2021, [2020, 2021]),
        (from_year(2021, 0.11), 2024, range(2020, 2023)),
    ],
)
def test_a_sudden_rise_is_an_epidemic_unless_it_lasts(rises, last, expected):
    assert list(found(rises, last)) == list(expected)


def test_a_small_populations_noise_is_no_epidemic():
    assert found({}, 2019, noise=0.06) == {}
    assert found({2000: 0.5}, 2019, noise=0.06) == {2000: pytest.approx(np.expm1(0.5), abs=0.3)}  # Three deviations.


def with_epidemic(year, first=1940):
    q = TABLE.probabilities * np.where(TABLE.years[:, None] == year, 1.3, 1)
    return replace(TABLE, years=TABLE.years[first - 1940 :], probabilities=q[first - 1940 :])


def test_by_default_it_is_left_out_and_named():
    table = with_epidemic(1970)
    default, by_hand = (fm.estimate_basis(table, year=1970, ages=70, **more) for more in ({}, {"exclude": 1970}))
    assert default.model(sex="male", age=70) == by_hand.model(sex="male", age=70)
    assert default.provenance["epidemics"] == {"left_out": [1970], "kept": []}
    assert "epidemic years 1970, with mortality up to" in str(default)
    earlier = fm.estimate_basis(table, year=1969, ages=69)
    assert default.best_estimate[0, 0] == pytest.approx(earlier.best_estimate[0, 0, 1:], rel=1e-14)  # Rounding.


def test_a_kept_one_is_warned_of_only_if_the_projection_starts_from_it():
    table = with_epidemic(1970)
    with pytest.warns(fm.ModelWarning, match="1970.*are kept as asked"):
        kept = fm.estimate_basis(table, year=1970, ages=70, keep_epidemics=True)
    assert kept.best_estimate[0, 0, 0] > 1.05 * fm.estimate_basis(table, year=1970, ages=70).best_estimate[0, 0, 0]
    assert fm.estimate_basis(table, year=1975, ages=70, keep_epidemics=True).provenance["epidemics"]["kept"] == [1970]


def test_one_that_a_short_table_cannot_spare_is_kept_with_a_warning():
    with pytest.warns(fm.ModelWarning, match="are kept since a basis needs 20"):
        assert fm.estimate_basis(with_epidemic(1965, first=1951), year=1970, ages=70).year == 1970


def test_both_sexes_leave_out_the_same_years():
    tables = {"male": with_epidemic(1970), "female": fm.synthetic_life_table(sex="female")}
    origins = fm.estimate_basis(tables, year=1975, ages=70).provenance["tables"]
    assert origins["male"]["years"] == origins["female"]["years"] == "1940-1969, 1971-1975"


def test_an_epidemic_that_only_one_sexs_table_reaches_is_found():
    women = fm.synthetic_life_table(sex="female")
    tables = {
        "male": with_epidemic(1970),
        "female": replace(women, years=women.years[:30], probabilities=women.probabilities[:30]),
    }
    assert fm.estimate_basis(tables, year=1970, ages=70).provenance["epidemics"]["left_out"] == [1970]
