"""The estimate of how cohorts move together, and its place in a basis."""

import json
from pathlib import Path

import numpy as np
import pytest

import fracmort as fm
from fracmort.basis.risk._correlation import _POOLED, estimate_correlation, observed_correlations
from fracmort.basis.risk._past_errors import HORIZON, PastErrors

AGES, YEARS = np.arange(45, 91), np.arange(2000)


def records(sexes, ages, seed=0):
    """Synthetic surprises with a known correlation."""
    random, kernel = np.random.default_rng(seed), ages ** ((AGES[:, None] - AGES) ** 2 / 100)
    shared, *own = random.multivariate_normal(0 * AGES, kernel, (3, YEARS.size), method="eigh", check_valid="ignore")
    moves = [np.sqrt(sexes) * shared + np.sqrt(1 - sexes) * each for each in own]
    return [PastErrors(YEARS, AGES, np.repeat(x[..., None], HORIZON, 2), x[:, :-1], 0 * YEARS, YEARS) for x in moves]


@pytest.mark.parametrize(("sexes", "ages"), [(0.3, 0.9), (0.9, 0.6)])
def test_a_known_correlation_is_observed_and_drawn_towards_the_pooled_one(sexes, ages):
    found, pooled = records(sexes, ages), estimate_correlation([])
    assert observed_correlations(found) == pytest.approx(np.array([[sexes] * 2, [ages] * 2]), abs=4 / np.sqrt(2000))
    estimate = estimate_correlation(found)
    for name, own, others in zip(("sexes", "ages"), (sexes, ages), _POOLED, strict=True):
        revisions, errors = np.arctanh(own) - np.arctanh(others)
        expected = np.tanh(np.arctanh(getattr(pooled, name)) + (0.75 * revisions + 0.25 * errors) / 2)
        assert getattr(estimate, name) == pytest.approx(expected, abs=0.03)  # Sampling, and rounding to two digits.


def test_the_sexes_are_matched_by_year_and_one_sex_takes_the_pooled_figure():
    men, women = records(0.9, 0.9)
    later = PastErrors(YEARS[500:], AGES, women.relative[500:], women.revisions[500:], 0 * YEARS, YEARS[500:])
    assert observed_correlations([men, later])[0] == pytest.approx([0.9, 0.9], abs=0.03)
    assert estimate_correlation([men]).sexes == estimate_correlation([]).sexes


def test_it_is_stored_moved_and_borrowed(tmp_path):
    tables = {sex: fm.synthetic_life_table(sex=sex) for sex in ("male", "female")}
    basis = fm.estimate_basis(tables, year=2019, ages=[70], elasticity=0)
    assert basis.correlation.sexes < 1 and basis.correlation.ages < 1
    for each, version in ((basis, 2), (basis.correlated(sexes=1, ages=1), 1)):
        each.save(tmp_path / "basis.json")
        assert json.loads((tmp_path / "basis.json").read_text())["version"] == version
        assert fm.Basis.load(tmp_path / "basis.json").at("2020-06-30").correlation == each.correlation
    projected = dict(zip(basis.sexes, basis.projection, strict=True))
    assert fm.table_basis(projected, date=basis.date, ages=[70], risk=basis).correlation == basis.correlation
    assert fm.table_basis(projected, date=basis.date, ages=[70]).correlation == estimate_correlation([])


def test_a_released_basis_keeps_its_one_driver():
    assert fm.Basis.load(Path(__file__).parents[1] / "stored" / "basis_v1.json").correlation == fm.Correlation()
