"""From standard tables and a scheme's extract to values and risk. The files are synthetic."""

import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import fracmort as fm

MEMBERS = """member_id,status,sex,date_of_birth,annual_pension,normal_retirement_age,escalation
M1,pensioner,F,03/02/1955,8000,65,inflation
M2,deferred,M,07/11/1962,3000,65,2%
M3,deferred,F,01/12/1964,1500,65,
"""
TABLES = "table-basis base.csv --sex male --sex female --year 2015 --date 2025-12-31 --ages 58-72"
BOOK = "members.csv --basis basis.json --curve 0.04 --inflation 3% --day-first"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ages = np.arange(40, 121)
    q = np.where(ages == 120, 1, np.minimum(0.01 * np.exp(0.1 * (ages - 65)), 0.5))
    table = pl.DataFrame({"age": ages, "male": q, "female": np.where(q == 1, 1, 0.7 * q)})
    table.write_csv("base.csv")
    table.select("age", "male").filter(pl.col("age") >= 60).write_csv("retirees.csv")
    pl.DataFrame({"age": ages, "improvement": np.linspace(0.02, 0, ages.size)}).write_csv("scale.csv")
    Path("members.csv").write_text(MEMBERS)


@pytest.fixture
def run(run):
    def expecting(line, code=0):
        found, printed, errors = run(line)
        assert (found, bool(errors)) == (code, bool(code)), errors
        return errors or printed

    return expecting


def test_two_commands_value_a_scheme_and_a_third_moves_the_date(run):
    assert "pooled" in run(f"{TABLES} --improvements scale.csv --percent female=95 -o basis.json")
    scale = fm.read_improvements("scale.csv")
    bases = {sex: fm.read_base_table("base.csv", year=2015, sex=sex) for sex in ("male", "female")}
    tables = {"male": bases["male"].projected(scale), "female": bases["female"].adjusted(percent=95).projected(scale)}
    options = {"inflation": fm.FlatCurve(0.03, "annual"), "day_first": True, "by": "status"}
    for date in ("2025-12-31", "2026-02-17"):
        summary = json.loads(run(f"value {BOOK} --by status --date {date} -o out.csv --json"))
        basis = fm.table_basis(tables, date=date, ages=range(58, 73))
        expected = fm.total_values(fm.value_book("members.csv", basis, fm.FlatCurve(0.04), **options))
        assert summary["date"] == date
        assert [group["value"] for group in summary["groups"]] == pytest.approx(expected["value"].to_list(), rel=1e-10)
    risk = json.loads(run(f"risk {BOOK} --date 2026-02-17 --scenarios 2000 --json"))
    assert (risk["date"], risk["value"]) == ("2026-02-17", pytest.approx(summary["totals"]["all"]["value"]))


def test_a_table_is_joined_to_a_younger_one_and_may_stand_for_the_other_sex(run):
    line = "table-basis male=retirees.csv female=retirees.csv --year 2025 --date 2024-12-31 --ages 55 --improvements 0"
    assert "give --age-offset" in run(f"{line} --younger base.csv", 1)
    run(f"{line} --younger base.csv --younger-column male --age-offset female=-3 -o basis.json")
    expected = 0.01 * np.exp(0.1 * (np.array([55, 52]) - 65))
    assert fm.Basis.load("basis.json").best_estimate[:, 0, 0] == pytest.approx(expected)


def test_projected_tables_and_the_risk_of_another_basis(run):
    fm.estimate_basis(fm.synthetic_life_table(sex="male"), ages=70, hurst=0.7).save("nation.json")
    rows = [
        (kind, year, age, q * 1.09 ** (age - 70))
        for kind, q in (("low", 0.01), ("high", 0.012))
        for year in range(2026, 2090)
        for age in range(70, 121)
    ]
    pl.DataFrame(rows, ["kind", "year", "age", "qx"], orient="row").write_csv("projected.csv")
    line = "table-basis male=projected.csv --projected --where kind=high --date 2025-12-31 --ages 70 --risk nation.json"
    run(f"{line} -o basis.json")
    basis = fm.Basis.load("basis.json")
    assert (basis.hurst, basis.best_estimate[0, 0, 0]) == (0.7, pytest.approx(0.012))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (TABLES, "needs --improvements"),
        (f"{TABLES} --improvements 1.5", "0.015 is 1.5%"),
        (f"{TABLES} --improvements 0 --percent total=90", "no table is for that sex"),
        (f"{TABLES} --improvements 0 --percent 90 --percent 95", "given twice"),
        (f"{TABLES} --improvements 0 --age-offset young", "must be a number"),
        (f"{TABLES} --improvements base.csv", "read_base_table"),
        (f"{TABLES} --improvements scale.csv -o scale.csv", "scale.csv"),
        (f"{TABLES} --projected", "not for --projected"),
        ("basis base.csv", "table-basis"),
        ("value members.csv --basis b.json --curve 0.04 --inflation-name RPI -o out.csv", "give that"),
    ],
)
def test_mistakes_are_named(run, line, words):
    assert words in run(line, 1)


def test_a_scheme_is_hedged_and_goes_to_a_report(run):
    assert "0.5 between the sexes" in run(f"{TABLES} --improvements 1% --sex-correlation 0.5 -o basis.json")
    Path("offers.csv").write_text("id;product;sex;age;term\n=H1;bond;F;65;30\n")
    few = "--lives --scenarios 2000 --json"
    hedging = json.loads(run(f"hedge {BOOK} --candidates offers.csv -o rows.csv {few}"))
    assert pl.read_csv("rows.csv").row(0, named=True)["member_id"] == "'=H1"
    pl.concat(map(pl.read_csv, ("members.csv", "rows.csv")), how="diagonal_relaxed").write_csv("members.csv")
    risk = json.loads(run(f"report {BOOK} --by status -o report.html {few}"))
    assert risk == json.loads(run(f"risk {BOOK} --by status {few}"))
    assert risk["value"] == pytest.approx(hedging["after"]["value"])
    margin = json.loads(run(f"risk-margin {BOOK} --json"))["value"]
    assert f"{margin:,.0f}" in Path("report.html").read_text("utf-8")


def test_a_heading_in_the_hedges_rows_stays_text(run):
    Path("members.csv").write_text(MEMBERS.replace("annual_pension", "=pension"))
    Path("offers.csv").write_text("id;product;sex;age;term\nH1;bond;F;65;30\n")
    hedge = f"hedge {BOOK} --column amount==pension --candidates offers.csv -o rows.csv --lives --scenarios 2000"
    for line in (f"{TABLES} --improvements 1% -o basis.json", hedge):
        run(line)
    assert pl.read_csv("rows.csv")["'=pension"].item() > 0


def test_one_members_payments_add_up_to_the_value(run):
    run(f"{TABLES} --improvements 1% -o basis.json")
    run(f"value {BOOK} --by status -o values.csv")
    value, line = pl.read_csv("values.csv")["value"][1], f"payments {BOOK} --id M2"
    printed = run(line)
    assert "pension  member" in printed and f"of M2 are worth {value:,.2f}." in printed
    run(f"{line} -o paid.csv")
    assert pl.read_csv("paid.csv").to_dicts() == json.loads(run(f"{line} --json"))
    assert "no row with the id 'M9'" in run(f"payments {BOOK} --id M9", 1)
