"""`fracmort basis` and `fracmort backtest`, on files of synthetic rates."""

import hashlib
from pathlib import Path

import pytest

import fracmort as fm
from fracmort.cli.options._population import whole_ranges


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = {}
    for sex in ("male", "female"):
        table = fm.synthetic_life_table(sex=sex)
        rows[sex] = [f"{y},{x},{table.probabilities[y - 1940, x]}" for y in range(1990, 2020) for x in range(60, 100)]
    Path("one.csv").write_text("\n".join(["year,age,qx", *rows["male"]]))
    Path("both.csv").write_text("\n".join(["sex,year,age,qx", *(f"{sex},{row}" for sex in rows for row in rows[sex])]))


def test_basis_saves_what_python_gives_with_its_provenance(run):
    options = "--year 2015 --ages 65,70-72 --exclude 2003 --elasticity 1 --keep-epidemics --risk-scale 1.2 --theta -0.1"
    code, out, _ = run(f"basis both.csv --sex male --sex female {options} -o basis.json")
    tables = {sex: fm.read_life_table("both.csv", sex=sex) for sex in ("male", "female")}
    expected = fm.estimate_basis(
        tables, year=2015, ages=[65, 70, 71, 72], exclude=[2003], elasticity=1, keep_epidemics=True, risk_scale=1.2
    )
    expected = expected.risk_neutral(theta=-0.1)
    assert (code, fm.Basis.load("basis.json")) == (0, expected)
    assert str(expected) in out
    origin = expected.provenance["tables"]["female"]
    assert origin["files"] == [
        {"name": "both.csv", "sha256": hashlib.sha256(Path("both.csv").read_bytes()).hexdigest()}
    ]
    assert origin["years"] == "1990-2002, 2004-2015"


@pytest.mark.filterwarnings("always::fracmort.ModelWarning")
def test_basis_takes_your_own_best_estimate(run):
    code, _, err = run("basis male=one.csv --year 2009 --ages 99 --best-estimate male=both.csv -o basis.json")
    q = fm.Basis.load("basis.json").model(sex="male", age=99).best_estimate[0]
    assert (code, q) == (0, pytest.approx(fm.synthetic_life_table().q(year=2010, age=99), rel=1e-14))
    assert "warning: the male best estimate ends in 2019" in err


def test_backtest_prints_a_table_and_draws(run):
    code, out, _ = run("backtest one.csv --age 80 --horizon 5 --years 2012 --plot errors.png")
    assert (code, Path("errors.png").read_bytes()[1:4]) == (0, b"PNG")
    assert str(fm.backtest(fm.read_life_table("one.csv"), age=80, horizon=5, years=2012)) in out


def test_backtest_pools_the_sexes_when_asked(run):
    code, out, _ = run("backtest both.csv --sex male --sex female --pool-sexes --horizon 2 --years 2012")
    tables = {sex: fm.read_life_table("both.csv", sex=sex) for sex in ("male", "female")}
    assert (code, out.strip()) == (0, str(fm.backtest([tables], horizon=2, years=2012)))


def test_ranges():
    assert whole_ranges("--years", "1918, 1970-1980:5,2020-2021") == [1918, 1970, 1975, 1980, 2020, 2021]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("basis one.csv", "male=one.csv"),
        ("basis male=one.csv male=both.csv", "second male table"),
        ("basis male=one.csv -o one.csv", "also an input"),
        ("basis male=one.csv --exclude 2022-2020", "rising ranges"),
        ("basis male=one.csv --exposures a --exposures b", "once for each"),
        ("basis male=absent.csv", "absent.csv"),
        ("backtest one.csv --plot errors.txt", "suffix"),
        ("backtest one.csv --pool-sexes", "two tables for each country"),
        ("basis male=one.csv --risk-scale 120", "risk_scale must be"),
        ("backtest one.csv", "shorten the horizon"),
    ],
)
def test_mistakes_get_one_line(line, message, run):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_a_basis_can_carry_its_backtest(run):
    table = fm.synthetic_life_table()
    rows = (f"{y},{x},{table.probabilities[y - 1940, x]}" for y in range(1985, 2020) for x in range(60, 100))
    Path("long.csv").write_text("\n".join(["year,age,qx", *rows]))
    assert run("basis male=long.csv --ages 70 --backtest -o basis.json")[0] == 0
    expected = fm.backtest({"male": fm.read_life_table("long.csv", sex="male")}, horizon=1)
    assert fm.Basis.load("basis.json").provenance["backtest"]["one_year"] == expected.one_year
    assert run("basis male=long.csv --ages 70 --year 2017 --backtest -o basis.json")[0] == 0
    assert fm.Basis.load("basis.json").provenance["backtest"]["years"].endswith("2016")
    assert "cannot go with --hurst" in run("basis male=long.csv --backtest --hurst 0.6")[2]
