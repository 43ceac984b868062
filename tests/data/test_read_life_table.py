import hashlib
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fracmort as fm
from data.samples import AGES, YEARS, grid, hmd, long, long_by_sex, transposed, value, wide, xtbml

MALE, QX = {"sex": "male"}, {"quantity": "qx"}
ROUNDING = 1e-14  # a division or two


def assert_holds(table, expected):
    assert (table.years.tolist(), table.ages.tolist()) == (list(YEARS), list(AGES))
    np.testing.assert_allclose(table.probabilities, expected, rtol=ROUNDING)


def from_rates(m):
    return 2 * m / (2 + m)


def period_sheet(year):
    rows = [[x, 0.5, value(year, x), "", x, 0.5, value(year, x, "female")] for x in AGES]
    return [["Males", "", "", "", "Females"], ["age", "mx", "qx", "", "age", "mx", "qx"], *rows]


PROBABILITIES = {
    "long": (long(), {}, None),
    "long, newest first": ([long()[0], *long()[:0:-1]], {}, None),
    "long with sexes": (long_by_sex(), MALE, "male"),
    "sex in the name": (long("Male q(x)"), {}, "male"),
    "unnamed quantity": (long("value"), QX | MALE, "male"),
    "quantity in a title": ([["Death probabilities by age and year for men"], *long("value")], {}, "male"),
    "per thousand": (long("qx per 1000", factor=1000), {}, None),
    "per 100,000 in a title": ([['"Deaths per 100,000"'], *long("qx", factor=100_000)], {}, None),
    "radix in a title": ([['"Life table per 100,000 live births at 2.3 percent interest"'], *long()], {}, None),
    "percent signs": ([["year", "age", "qx (%)"], *([y, x, f"{q}%"] for y, x, q in long(factor=100)[1:])], {}, None),
    "equal duplicates": (long() + long()[1:], {}, None),
    "merged years": ([[y if x in ("age", 60) else "", x, q] for y, x, q in long()], {}, None),
    "totals": ([*long()[:7], [2000, "Total", 0.1], *long()[7:]], {}, None),
    "sum at the foot": ([*long_by_sex(), ["Total", 96072, 3000, 0.5]], MALE, "male"),
    "commutation columns": (
        [["Males"], ["Year", "x", "q(x)", "D(x)", "M(x)", "N(x)"], *([*row, 9, 9, 9] for row in long()[1:])],
        {},
        "male",
    ),
    "wide": (wide(), QX, None),
    "wide, blank corner": (wide(corner=""), QX, None),
    "wide, shared corner": (wide(corner="Age/Year"), QX, None),
    "wide from R": ([wide()[0][1:], *wide()[1:]], QX, None),
    "wide, R's names": ([["age", *(f"X{year}" for year in YEARS)], *wide()[1:]], QX, None),
    "transposed": (transposed(), QX, None),
    "transposed, blank corner": (transposed(corner=""), QX, None),
    "stacked": ([["Females"], *wide("female"), [], ["Males"], *wide()], QX | MALE, "male"),
    "sections": ([long()[0], ["Males"], *long()[1:], ["Females"], *long(sex="female")[1:]], MALE, "male"),
    "sheet per sex": ({"Notes": [["About"]], "F": wide("female"), "M": wide()}, QX | MALE, "male"),
    "chosen sheet": ({"old": long(sex="total"), "new": long()}, {"sheet": "New"}, None),
    "sheet per period": ({f"{y - 1}-{y + 1}": period_sheet(y) for y in YEARS}, MALE, "male"),
    "XTbML": (xtbml(), {}, "male"),
}


@pytest.mark.parametrize(("content", "options", "sex"), PROBABILITIES.values(), ids=PROBABILITIES)
def test_layouts(save, content, options, sex):
    table = fm.read_life_table(save(content), **options)
    assert_holds(table, grid())
    assert table.sex == sex


@pytest.mark.parametrize("sex", ["female", "male", "total"])
def test_hmd_rates_with_and_without_titles(save, sex):
    path = save(hmd())
    table = fm.read_life_table(path, sex=sex[0].upper())
    assert_holds(table, from_rates(grid(sex)))
    assert table.sources == (("table", hashlib.sha256(path.read_bytes()).hexdigest()),)
    assert_holds(fm.read_life_table(save(hmd(title="")), sex=sex, quantity="mx"), table.probabilities)


def test_hmd_marks(save):
    rates = {"108": None, "109": 0.0, "110+": 6.0}
    text = hmd(cell=lambda y, x, _: 0.7 if y == "1914-" else rates[x], years=["1914-", "1914+"], ages=rates)
    table = fm.read_life_table(save(text), sex="male")
    assert table.years.tolist() == [1914]
    np.testing.assert_array_equal(table.probabilities, [[np.nan, 0, 1]])


def test_a_low_open_group_is_left_out(save):
    table = fm.read_life_table(save("year,age,qx\n2000,83,0.1\n2000,84,0.11\n2000,85+,1\n"))
    assert table.ages.tolist() == [83, 84]
    assert "85+ is left out" in str(table)


def test_deaths_with_exposures(save):
    deaths = save(hmd("Deaths (period 1x1)", lambda *key: 5000 * value(*key)), "deaths")
    exposures = save(hmd("Exposure to risk (period 1x1)", lambda y, x, _: 0 if (y, x) == (2000, 60) else 5000), "lived")
    expected = from_rates(grid())
    rows = [["year", "age", "Deaths", "Exposure"], *([y, x, d, '"5,000"'] for y, x, d in long(factor=5000)[1:])]
    assert_holds(fm.read_life_table(save(rows)), expected)

    table = fm.read_life_table(deaths, exposures=exposures, sex="male")
    expected[0, 0] = np.nan
    assert_holds(table, expected)
    assert [source.name for source in table.sources] == ["deaths", "lived"]
    for first, second, message in [
        (exposures, deaths, "holds exposures"),
        (deaths, deaths, "holds deaths, not exposures"),
        (deaths, save(hmd("Population size"), "a"), "population counts, not exposures"),
        (deaths, save(hmd("Exposure to risk (cohort 1x1)"), "b"), "year of birth"),
        (deaths, save(hmd("Exposure to risk", years=[1990]), "c"), "no exposure at any year"),
        (save(hmd("", lambda *_: 5000), "d"), deaths.with_name("d"), "swapped, or the same"),
        (save(hmd(""), "e"), exposures, "rates, not counts"),
    ]:
        with pytest.raises(fm.InputError, match=message):
            fm.read_life_table(first, exposures=second, sex="male")


def test_years_of_birth_move_to_calendar_years(save):
    def until_2000(born, age, sex):
        return value(born + 60, age, sex) if born + age <= 2000 else None

    def text(title):
        return hmd(title, until_2000, range(1925, 1941), range(60, 75))

    for path, options in [
        (save(text("Death rates (cohort 1x1)"), "titled"), {}),
        (save(text(""), "shown by its gaps"), {"quantity": "mx"}),
        (save(text("Death rates by generation"), "asked"), {"by_birth": True}),
    ]:
        table = fm.read_life_table(path, sex="male", **options)
        assert table.years[-1] == 2000
        assert table.q(year=1995, age=65) == pytest.approx(from_rates(value(1990, 65)), rel=ROUNDING)
    for path in (save([["Year of birth", "age", "qx"], *long()[1:]]), save(long(), "XYZ.mltcoh_1x1.txt")):
        assert fm.read_life_table(path).q(year=2061, age=60) == value(2001, 60)


def test_frames_and_parquet(tmp_path):
    names, *rows = long_by_sex()
    polars, pandas = pl.DataFrame(rows, schema=names, orient="row"), pd.DataFrame(rows, columns=names)
    polars.with_columns(pl.col("sex").cast(pl.Categorical), notes=[1, 2]).write_parquet(tmp_path / "table")
    pivots = [pandas.pivot(index=["sex", a], columns=b, values="qx") for a, b in [("age", "year"), ("year", "age")]]
    pivots.append(pandas.pivot(index="age", columns=["sex", "year"], values="qx"))
    indexed = pandas.set_index(names[:3])["qx"]
    for source in (polars, polars.lazy(), tmp_path / "table", pandas, pandas.convert_dtypes(), indexed, *pivots):
        assert_holds(fm.read_life_table(source, sex="male", quantity="qx"), grid())


def test_pandas_numbering_is_not_taken_for_ages():
    for frame in (pd.DataFrame(grid().T, columns=YEARS), pd.DataFrame(grid(), index=YEARS)):
        with pytest.raises(fm.InputError, match="rename_axis"):
            fm.read_life_table(frame, quantity="qx")
    assert_holds(fm.read_life_table(pd.DataFrame(grid(), index=YEARS, columns=AGES), quantity="qx"), grid())


def test_pandas_needs_neither_pyarrow_nor_polars():
    script = """
import sys
sys.modules["pyarrow"] = sys.modules["polars"] = None
import fracmort, pandas
frame = pandas.DataFrame({"sex": "M", "year": 2000, "age": [60, 61], "qx": [0.01, None]})
assert fracmort.read_life_table(frame).q(year=2000, age=60) == 0.01
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def changed(rows, row, column, cell):
    rows[row][column] = cell
    return rows


REFUSALS = {
    "several sexes": (hmd(), {}, "sex='female'"),
    "other sex": ([["Males"], *long()], {"sex": "F"}, "holds male data, not female"),
    "sheet against title": ({"F": [["Males"], *long()]}, {}, "female by its name, but male"),
    "sex code": (changed(long_by_sex(), 3, 0, 1), MALE, "row 4, column 1: '1' is not a sex"),
    "no quantity": (wide(), {}, "quantity='qx'"),
    "a lone m": (long("m"), {}, "quantity='qx'"),
    "other quantity": (hmd(), MALE | QX, "holds central death rates"),
    "deaths alone": (hmd("Deaths (period 1x1)"), MALE, "deaths without exposures"),
    "deaths as rates": (hmd("Deaths", lambda *_: 50), MALE | {"quantity": "mx"}, "exposures="),
    "population": (hmd("Population size (abridged)"), MALE, "population counts"),
    "age groups": (hmd(ages=["0", "1-4", "5-9"], cell=lambda *_: 0.01), MALE, "abridged.*1-4"),
    "age groups by first age": (hmd(ages=[0, 1, 5, 10]), MALE, "abridged"),
    "decades": (hmd(years=["1950-1959"], cell=lambda *_: 0.01), MALE, "no middle year.*long layout"),
    "age reached": ([["Âge atteint dans l'année"], *transposed()], QX, "age reached.*long layout"),
    "survivors": (xtbml(cell=lambda _, x: 1 - (x - 60) / 50), {}, "survivors"),
    "undeclared scale": (long(factor=1000), {}, "per 1,000"),
    "undeclared percent": (long("mx", factor=100), {}, "too large"),
    "false scale": (long("qx per 1000"), {}, "too small"),
    "one value above 1": (changed(long(), 5, 2, 1.5), {}, r"row 6, column 3 \(age 64, 2000\): 1.5 is above 1"),
    "negative": (changed(long(), 5, 2, -99), {}, "row 6, column 3.*negative"),
    "text": ({"Data": changed(long(), 5, 2, "O.01")}, {}, "sheet 'Data', row 6, column C.*'O.01' is not a number"),
    "mixed marks": (changed(long(), 5, 2, '"0,01"'), {}, "row 6.*decimal mark"),
    "bare decimal comma": (changed(long(), 5, 2, "0,01"), {}, "row 6 has 4 cells"),
    "doubtful thousands": ("year;age;deaths;exposure\n2000;60;987;123.456\n2000;61;1.234;123.000\n", {}, "thousands"),
    "mistyped age": (changed(long(), 5, 1, "6A"), {}, "row 6, column 2: '6A' is not an age"),
    "mistyped last year": (changed(long(), -1, 0, 203), {}, "row 25, column 1: '203' is not a year"),
    "conflict": ([*long(), [2000, 60, 0.02]], {}, "conflicting.*row 2,.*row 26,"),
    "countries": ([[c, *row] for c, row in zip(["Country", *"AB" * 12], long(), strict=True)], {}, "populations"),
    "unknown columns": ([["year", "age", "a", "z"], [2000, 60, 0.1, 0.2]], QX, "name the right one"),
    "no year": ([["age", "qx"], [60, 0.01], [61, 0.02]], {}, "read_base_table.*fracmort table-basis"),
    "unclear cohorts": ([["Generation table"], *long()], {}, "by_birth=True"),
    "period as cohort": (hmd(), MALE | {"by_birth": True}, "by calendar year"),
    "all missing": (hmd(cell=lambda *_: None), MALE, "only missing"),
    "split decimals": ("year,age,qx,note\n2000,60,0,012\n2000,61,0,013\n", {}, "only missing values and zeros"),
    "select table": (xtbml(second="Duration"), {}, "by age and year"),
    "improvement scale": (xtbml(content="Projection Scale"), {}, "read_improvements"),
    "no such sheet": ({"M": wide()}, {"sheet": "F"}, "its sheets are 'M'"),
    "sheet of text": (long(), {"sheet": "F"}, "not a workbook"),
    "login page": ("\n<!DOCTYPE html>\n<html><form>Password</form></html>", {}, "login page"),
    "empty": (" \n", {}, "is empty"),
    "header alone": (long()[:1], {}, "no table"),
    "cut after a row": (long()[:-2], {}, "cut off.*2003 has 4 rows"),
    "cut in a row": (hmd()[:-20], MALE, "cut off"),
    "cut in a year": (hmd() + "  20", MALE, "cut off"),
    "cut in a number": (hmd(cell=lambda *key: round(value(*key), 5))[:-4], MALE, "cut off"),
    "cut in a quote": ('year,age,qx\n2000,60,"0.0', {}, "cut off"),
    "cut XML": (xtbml()[:-30], {}, "cut off"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), {}, "save it as plain xlsx"),
}


@pytest.mark.parametrize(("content", "options", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusals(save, content, options, message):
    path = save(content)
    with pytest.raises(fm.InputError) as error:
        fm.read_life_table(path, **options)
    assert str(path) in str(error.value)
    assert re.search(message, str(error.value).replace(str(path), ""))


def test_what_is_not_a_file(tmp_path):
    for source, message in [(tmp_path / "absent", "cannot read"), (tmp_path, "cannot read"), (3, "a file's path")]:
        with pytest.raises(fm.InputError, match=message):
            fm.read_life_table(source)
