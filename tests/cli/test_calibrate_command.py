from pathlib import Path

import pytest

import fracmort as fm

TABLE = fm.synthetic_life_table()


@pytest.fixture
def run(run, tmp_path, monkeypatch):
    """Calibrate on a synthetic file in which those born in 1920 have a gap at 90, and those born in 1921 a zero."""
    monkeypatch.chdir(tmp_path)
    cells = {(year, age): TABLE.q(year=year, age=age) for year in range(1985, 2024) for age in range(65, 96)}
    cells |= {(2010, 90): "", (2011, 90): 0}
    Path("table.csv").write_text("year,age,qx\n" + "".join(f"{year},{age},{q}\n" for (year, age), q in cells.items()))
    return lambda options: run(f"calibrate table.csv --age 65 --starts 2 {options}")


@pytest.mark.parametrize(("born", "years"), [(1935, 24), (1920, 25), (1921, 25)])
def test_it_takes_the_years_that_can_be_used_and_writes_a_model(run, born, years):
    code, out, err = run(f"--born {born} --train 14 -o model.json")
    expected = fm.calibrate(TABLE.cohort(born=born, age=65, years=years), train=14, starts=2)
    assert (code, err) == (0, "") and "Converged" in out
    assert fm.Model.load("model.json") == expected.model
    assert fm.Calibration.load("model.json").mse_out == expected.mse_out


def test_it_compares_every_law(run):
    code, out, _ = run(
        "--born 1935 --train 14 --jumps all --lag 1 --fix hurst=0.6 --bound a=0:0.2 -o m.json --plot f.svg"
    )
    assert code == 0 and "Gompertz" in out and "DM, lag 1" in out and "<svg" in Path("f.svg").read_text()
    assert fm.Calibration.load("m.json").bounds.items() >= {"hurst": (0.6, 0.6), "a": (0, 0.2)}.items()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--born 1935 --train 30", "age 89 in 2024"),
        ("--born 1920 --train 28", "age 90 in 2010"),
        ("--born 1921 --years 28", "age 90 in 2011 is 0"),
        ("--born 1800", "age 65 in 1865"),
        ("--born 1935 --jumps all", "--train"),
        ("--born 1935 --fix hurst", "hurst=0.5"),
        ("--born 1935 -o table.csv", "also an input"),
    ],
)
def test_a_mistake_is_one_line(run, options, message):
    code, out, err = run(options)
    assert (code, out, err.count("\n")) == (1, "", 1) and message in err
