"""Headings that the caller names, rows that the caller chooses, survivors, and headers of several rows."""

import ast
import re

import numpy as np
import pytest

import fracmort as fm
from data.samples import AGES, YEARS, grid, long, long_by_sex, value, wide, xtbml

MALE = {"sex": "male"}


def stacked(heading, tables, once=False):
    rows = [[label if i == 0 or not once else "", *row] for label in tables for i, row in enumerate(tables[label][1:])]
    return [[heading, *next(iter(tables.values()))[0]], *rows]


def renamed(rows, *names):
    return [names, *rows[1:]]


def alive(year, age, radix=1e5):
    return radix * np.prod([1 - value(year, x) for x in range(60, age)])


def survivors(name="lx", cell=alive):
    return [["year", "age", name], *([y, x, cell(y, x)] for y in YEARS for x in range(60, 67))]


def sections():
    rows = [["Life tables"], ["", "", "Probability of death [q(x)]"], ["", "", "Number"]]
    for y in YEARS:
        rows += [[f"{y - 1}/{(y + 1) % 100:02}"]]
        rows += [
            [s * (x == 60), f"{x}\N{NO-BREAK SPACE}years", value(y, x, s)] for s in ("male", "female") for x in AGES
        ]
    return rows


def sheet(year, title, above, headings, factor=1):
    rows = [[x, 9, factor * value(year, x), 9, factor * value(year, x, "female")] for x in AGES]
    return [[title], ["", "Sexe masculin", "", "Sexe féminin"], *above, headings, *rows]


SCENARIOS = stacked("Scénario", {"Référence": long(), "Fort": long(sex="female")})
LONG_NAME = "Quotient de mortalité Q(x, x+1) pour 100 000 survivants à l'âge x (âge révolu)"
LAYOUTS = {
    "named keys": (renamed(long(), "year_id", "A", "qx"), {"columns": {"year": "YEAR ID", "age": "a"}}),
    "named over the usual": (
        [["year", "age", "qx", "obs", "fit"], *([1999, x, 0.5, y, q] for y, x, q in long()[1:])],
        {"columns": {"year": "obs", "qx": "fit"}},
    ),
    "named with its unit": (long("dead per 1000", factor=1000), {"columns": {"qx": "dead per 1000"}}),
    "named value": (long("z"), {"columns": {"value": "z"}, "quantity": "qx"}),
    "named sex": (renamed(long_by_sex(), "who", "year", "age", "qx"), {"columns": {"sex": "who"}} | MALE),
    "chosen": (SCENARIOS, {"where": {"scenario": "REFERENCE"}}),
    "chosen, wide": (stacked("s", {"1.50": wide(), "-1.5": wide("female")}), {"where": {"s": 1.5}, "quantity": "qx"}),
    "labelled once": (stacked("s", {"b": long(sex="female"), "a": long()}, once=True), {"where": {"s": "a"}}),
    "blank is not the label above": (stacked("s", {"a": long(), "": long(sex="female")}), {"where": {"s": "a"}}),
    "chosen quantity": (stacked("i", {"E(X)": long("value", factor=9), "Q(X)": long()}), {"where": {"i": "q(x)"}}),
    "unreadable elsewhere": (
        [*SCENARIOS, ["Fort", 2003, "65-x", 0.1], *SCENARIOS[1:]],
        {"where": {"Scénario": "Référence"}},
    ),
    "sex as a code": (stacked("sex", {2: long(sex="female"), 1: long()}), {"where": {"sex": 1}} | MALE),
    "survivors": (survivors(), {}),
    "survivors as L(x)": (survivors("L(x)"), {}),
    "survivors from 1": (survivors("value", lambda y, x: alive(y, x, 1)), {"quantity": "lx"}),
    "survivors beside years lived": ([[*row, "Lx" if i == 0 else row[2] - 9] for i, row in enumerate(survivors())], {}),
    "q before survivors": ([[*row, "lx" if i == 0 else 100 - row[1]] for i, row in enumerate(long())], {}),
    "no header for age or sex": (sections(), MALE),
    "far bands": ({str(y): sheet(y, "", [["", "a", "b"]] * 3, ["x", "lx", "qx", "lx", "qx"]) for y in YEARS}, MALE),
    "age above the header": (
        {str(y): sheet(y, "", [["Âge"], ["x"]], ["", *["S(x)", "Q(x, x+1)"] * 2]) for y in YEARS},
        MALE,
    ),
    "sheet named for a period's end": (
        {
            str(y + 1): sheet(
                y, f"Années {y - 1} - {y + 1}", [], ["Âge x", *["Survivants S(x) à l'âge x", LONG_NAME] * 2], 1e5
            )
            for y in YEARS
        },
        MALE,
    ),
    "a period over all sheets": (
        {str(y): sheet(y, "Tables 2000-2002", [], ["x", *["lx", "qx"] * 2]) for y in YEARS},
        MALE,
    ),
}


@pytest.mark.parametrize(("content", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(save, content, options):
    table = fm.read_life_table(save(content), **options)
    assert (table.years.tolist(), table.ages.tolist()) == (list(YEARS), list(AGES))
    np.testing.assert_allclose(table.probabilities, grid(), rtol=1e-12)


UNSETTLED = {
    "scenarios": SCENARIOS,
    "scenarios in regions": stacked("Area", {"N": SCENARIOS, "S": stacked("Scénario", {"Référence": long(factor=2)})}),
    "countries": stacked("Country", {"A": long(), "B": long(sex="female")}),
    "indicators": stacked("what", {"E(X)": long("value", factor=9), "Q(X)": long("value")}),
    "described indicators": stacked("what", {"Survivors (lx) by age": survivors("value"), "Dying by x+1 (qx)": long()}),
    "sex codes": stacked("sex", {1: long(), 2: long(sex="female")}),
    "unknown year": renamed(long(), "year_id", "age", "qx"),
    "nothing known": [["place_id", "year_id", "age_name", "val", "upper"], *([7, *row, 0.5] for row in long()[1:])],
    "two columns": [[*row, "Probability of death" if i == 0 else 0.02] for i, row in enumerate(long())],
    "two sheets": {"new": long(), "old": long(sex="female")},
}


@pytest.mark.parametrize("content", UNSETTLED.values(), ids=UNSETTLED)
def test_the_call_that_a_refusal_shows_works(save, content):
    path = save(content)
    with pytest.raises(fm.InputError) as error:
        fm.read_life_table(path)
    shown = ", ".join(re.findall(r"(?:as in|pass) (\w+=[{'].*?) \(--", str(error.value)))
    options = {each.arg: ast.literal_eval(each.value) for each in ast.parse(f"f({shown})").body[0].value.keywords}
    assert np.array_equal(fm.read_life_table(path, **options).probabilities, grid())


def test_choices_reach_a_file_of_exposures_where_it_has_their_headings(save):
    deaths = stacked("cause", {"all": renamed(long(factor=1000), "yr_id", "age", "n"), "one": long(factor=9)})
    lived = [["yr_id", "age", "n"], *([y, x, 1000] for y, x, _ in long()[1:])]
    table = fm.read_life_table(
        save(deaths), exposures=save(lived, "lived"), columns={"year": "yr_id", "deaths": "n"}, where={"cause": "all"}
    )
    np.testing.assert_allclose(table.probabilities, 2 * grid() / (2 + grid()), rtol=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_rounded_survivors_stop_where_few_are_left(save, seed):
    q = np.minimum(np.random.default_rng(seed).uniform(2e-5, 8e-5) * np.exp(0.095 * np.arange(121)), 1)
    left = np.round(1e5 * np.cumprod([1, *(1 - q[:-1])]))
    table = fm.read_life_table(save([["year", "age", "lx"], *([2000, x, n] for x, n in enumerate(left))]))
    assert table.ages.size == (left >= 100).sum() and "under 100 survivors" in str(table)
    assert (abs(table.probabilities[0] - q[table.ages]) <= 1 / left[table.ages]).all()


def test_survivors_by_birth(save):
    path = save(xtbml("Generation table", cell=lambda y, x: "" if (y, x) == (2000, 60) else alive(y, x, 1)))
    with pytest.raises(fm.InputError, match="quantity='lx'"):
        fm.read_life_table(path)
    table = fm.read_life_table(path, quantity="lx", by_birth=True)
    assert table.q(year=[2061, 2066], age=[61, 63]) == pytest.approx([value(2000, 61), value(2003, 63)], rel=1e-12)


def test_a_sheet_with_no_title_beside_sheets_by_birth(save):
    path = save({"Total": long(), "Men": [["By year of birth"], *long()]})
    with pytest.warns(fm.FracmortWarning, match="others there are by year of birth"):
        fm.read_life_table(path, sex="total")


REFUSALS = {
    "no such value": (SCENARIOS, {"where": {"Scénario": "Low"}}, "'Référence', 'Fort'.*--where 'Scénario=Référence'"),
    "no such heading": (SCENARIOS, {"where": {"Region": "A"}}, "no column 'Region'.*'Scénario', 'year'"),
    "no such column": (long(), {"columns": {"qx": "fit"}}, "no column 'fit'"),
    "not our name": (long(), {"columns": {"year_id": "year"}}, "one of 'age', 'year'"),
    "two meanings": (long(), {"columns": {"qx": "qx", "mx": "qx"}}, "two meanings"),
    "a list": (long(), {"where": {"year": [2000]}}, "a dict such as"),
    "another indicator": (stacked("i", {"M(X)": long("value")}), {"where": {"i": "M(X)"}, "quantity": "qx"}, "central"),
    "probabilities as survivors": (long("value"), {"quantity": "lx"}, "never do"),
    "survival probabilities": (survivors("value", lambda y, x: 1 - value(y, x)), {"quantity": "lx"}, "1 - px"),
    "years lived": (survivors("Lx", lambda y, x: alive(y, x) - 9), {}, "years lived"),
    "a mistyped first age": ([*sections()[:4], ["male", "6O years", 0.01], *sections()[5:]], MALE, "row 5"),
    "a lower group": ([long()[0], [2000, "<= 59", 0.01], *long()[1:]], {}, "abridged"),
}


@pytest.mark.parametrize(("content", "options", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusals(save, content, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.read_life_table(save(content), **options)
