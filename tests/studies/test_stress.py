import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import fracmort as fm
from fracmort.studies import _stress_published as paper
from fracmort.studies._stress import stress_tests


def table(first=1930, last=2021):
    """The synthetic population, moved back in time to cover the paper's cohorts."""
    synthetic, years = fm.synthetic_life_table(), np.arange(first, last + 1)
    return replace(synthetic, years=years, probabilities=synthetic.probabilities[(years - 1930).clip(max=83)])


def test_the_published_numbers_agree_with_each_other():
    for design, tests in paper.DIEBOLD_MARIANO.items():
        for statistic, p_value in tests.values():
            assert 2 * stats.t.sf(statistic, design.years - design.train - 1) == pytest.approx(p_value, rel=2e-3)
    errors = {law: fit[2] for law, fit in paper.FITS[paper.COVID].items()}
    for law, (_, r_squared) in paper.PREDICTION.items():
        assert 1 - errors[law] / errors["poisson"] == pytest.approx(r_squared, abs=1e-4)  # Three printed digits.


def test_data_that_miss_a_cohort_are_refused():
    with pytest.raises(fm.InputError, match=r"born in 1885.*age 50 in 1935.*Mx_1x1"):
        stress_tests(table(first=1950))


def test_the_command_sets_the_fits_beside_the_paper(tmp_path, run, monkeypatch):
    for part in ("lift_tables", "sweep", "sweep_report", "save_lift_figures"):  # They have their own tests.
        monkeypatch.setattr(f"fracmort.cli.reproduce.{part}", lambda *_: [])
    data = table()
    rows = (f"{year},{age},{data.q(year=year, age=age)}\n" for year in data.years for age in range(50, 91))
    (path := tmp_path / "men.csv").write_text("year,age,qx\n" + "".join(rows))
    code, out, err = run(["reproduce", "--data", path, "--figures", tmp_path])

    cohort = data.cohort(born=1935, age=65)
    gamma, poisson = (fm.calibrate(cohort, jumps=law, train=14) for law in ("gamma", "poisson"))
    figures = f"{gamma.mse_in:.2e} {gamma.mse_out:.2e} {abs(gamma.errors[14:]).max():.2e}"
    lines = [re.sub(" +", " ", line) for line in out.splitlines()]
    assert f"Gamma admissible {figures} {1 - gamma.mse_out / poisson.mse_out:.2%}" in lines
    assert "Gamma paper 1.53e-07 2.03e-06 3.03e-03 98.03%" in lines
    assert "DO NOT LOOK LIKE FRENCH" in out and "without the last 1 of" in out and (code, err) == (0, "")
    assert all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in ("world-war-2.png", "covid-19.png"))
