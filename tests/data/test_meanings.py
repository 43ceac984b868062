"""Life tables whose labels or values could be taken to mean something else."""

import numpy as np
import pytest
import xlsxwriter

import fracmort as fm
from data.samples import AGES, YEARS, grid, long, long_by_sex, value, wide

GOMPERTZ = (1e-4 * np.exp(0.08 * np.arange(101))).round(8)


@pytest.mark.parametrize(
    ("men", "women"), [("qx", "qy"), ("1qx", "1qy"), ("qxm", "qxf"), ("q(x)", "q(y)"), ("q_x Männer", "q_y Frauen")]
)
def test_qy_is_the_womens_column(save, men, women):
    file = save(
        [["Jahr", "Alter", men, women], *([y, x, value(y, x), value(y, x, "female")] for y in YEARS for x in AGES)]
    )
    for sex in ("male", "female"):
        assert np.array_equal(fm.read_life_table(file, sex=sex).probabilities, grid(sex))
    with pytest.raises(fm.InputError, match="several sexes"):
        fm.read_life_table(file)


def test_m_beside_h_is_not_taken_for_men(save):
    rows = [[{"male": "H", "female": "M"}.get(sex, sex), *rest] for sex, *rest in long_by_sex()]
    columns = [["year", "age", "qx H", "qx M"], [2000, 60, 0.012, 0.006]]
    for content in (rows, columns, {"H": long(), "M": long(sex="female")}):
        with pytest.raises(fm.InputError, match="M may be mujer"):
            fm.read_life_table(save(content), sex="male")


@pytest.mark.parametrize("corner", ["", "X", "...1", "row"])
def test_numbers_from_one_are_not_ages(save, corner):
    rows = [[corner, "X2018", "X2019"], *([age + 1, q, q] for age, q in enumerate(GOMPERTZ))]
    across = [["year", *(f"X{age + 1}" for age in range(101))], [2018, *GOMPERTZ], [2019, *GOMPERTZ]]
    for content in (rows, across):
        with pytest.raises(fm.InputError, match="may only number the rows"):
            fm.read_life_table(save(content), quantity="qx")
    for name in ("Age", "Leeftijd"):
        assert fm.read_life_table(save([[name, *rows[0][1:]], *rows[1:]]), quantity="qx").ages[0] == 1
    with pytest.warns(fm.FracmortWarning, match="infant mortality at age 1"):
        fm.read_life_table(save([["x", 2018, 2019], [1, 0.004, 0.004], *rows[2:]]), quantity="qx")


def test_numbers_from_zero_are_ages_if_the_table_starts_at_birth(save):
    def read(q):
        return fm.read_life_table(save([["", 2018, 2019], *([i, x, x] for i, x in enumerate(q))]), quantity="qx")

    assert read([0.004, *GOMPERTZ[1:90]]).ages[-1] == 89
    with pytest.warns(fm.FracmortWarning, match="no infant mortality"):
        read(GOMPERTZ[50:])


def test_improvements_are_not_probabilities(save):
    flat = [["age", 2018, 2019], [60, 0.015, 0.0152], [61, 0.0156, 0.0158]]
    titled = [["Annual qx improvement rates"], *flat]
    for content in (titled, {"Reduction factors": flat}, [["year", "age", "Improvement"], [2018, 60, 0.015]]):
        with pytest.raises(fm.InputError, match="rates of improvement"):
            fm.read_life_table(save(content), quantity="qx")
    with pytest.warns(fm.FracmortWarning, match="hardly rise"):
        fm.read_life_table(
            save([flat[0], *([x, *[0.015 + 0.002 * np.sin(x)] * 2] for x in range(50, 90))]), quantity="qx"
        )


def test_a_title_may_say_that_a_table_has_improvements_in_it(save):
    assert np.array_equal(fm.read_life_table(save([["qx, with improvements"], *wide()])).probabilities, grid())
    assert np.array_equal(fm.read_life_table(save([["qx, improvements 1.5%"], *wide()])).probabilities, grid())
    steep = [["qx: the improvement is 1% a year"], ["age", 2018, 2019], *([x, q, q] for x, q in enumerate(GOMPERTZ))]
    assert fm.read_life_table(save(steep)).q(year=2018, age=65) == GOMPERTZ[65]


@pytest.mark.parametrize(
    ("title", "headings", "cells", "q"),
    [
        ("", ["initial exposure"], [1000], 0.2),
        ("", ["Exposed to risk (initial)"], [1000], 0.2),
        ("Deaths and initial exposures", ["exposure"], [1000], 0.2),
        ("Exposure type: initial", ["exposure"], [1000], 0.2),
        ("Exposures at start of year", ["exposure"], [1000], 0.2),
        ("Initial (not central) exposures", ["exposure"], [1000], 0.2),
        ("Initial release", ["exposure"], [1000], 2 / 11),
        ("", ["initial exposure", "central exposure"], [1234, 1000], 2 / 11),
    ],
)
def test_initial_exposures_give_q_directly(save, title, headings, cells, q):
    table = fm.read_life_table(save([[title], ["year", "age", "deaths", *headings], [2019, 90, 200, *cells]]))
    assert table.q(year=2019, age=90) == pytest.approx(q, rel=1e-15)


def test_formulas_that_were_never_calculated_do_not_shorten_a_table_in_silence(save):
    rows = [*long(), ["=A25+1", "=B20", "=C20*0.98"]]
    with pytest.warns(fm.FracmortWarning, match="row 26, column A is a formula that was never calculated"):
        fm.read_life_table(save({"qx": rows}))
    helped = [["=TODAY()"], [*long()[0], "note"], *([*row, "=1-C2"] for row in long()[1:])]
    assert np.array_equal(fm.read_life_table(save({"qx": helped})).probabilities, grid())


def test_a_cohort_stops_before_an_open_group_that_many_reach(save):
    def ages(last):
        rows = [[1920 + x, x, 0.4] for x in range(95, last)]
        table = fm.read_life_table(save([["year", "age", "qx"], *rows, [1920 + last, f"{last}+", 1]]))
        return table.cohort(born=1920, age=95).q.size

    assert (ages(100), ages(110)) == (5, 16)


OLD_AGES = [[2020, age, round(min(0.008 * 1.1 ** (age - 60), 0.6), 6)] for age in range(60, 121)]


def test_a_cell_shown_in_per_cent_is_not_divided_again(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "table.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.set_column(2, 2, None, book.add_format({"num_format": "0.00%"}))
        for i, row in enumerate([["year", "age", "qx (%)"], *OLD_AGES]):
            sheet.write_row(i, 0, row)
    assert fm.read_life_table(path).q(year=2020, age=60) == 0.008
    assert fm.read_base_table(path).probabilities[0] == 0.008


@pytest.mark.parametrize("rows", [OLD_AGES, OLD_AGES[:20], OLD_AGES[25:]])
def test_decimals_under_a_heading_in_per_cent_are_refused(save, rows):
    with pytest.raises(fm.InputError, match="too small for that"):
        fm.read_life_table(save([["year", "age", "qx (%)"], *rows]))


def test_the_encoding_is_that_of_the_exposures_too(save):
    def file(name, number):
        rows = [f"{region},2020,60,{number * k}" for k, region in enumerate(["Łódź", "Kraków"], 1)]
        return save("\n".join([f"region,year,age,{name}", *rows]).encode("cp1250"), name)

    options = {"where": {"region": "Łódź"}, "encoding": "windows-1250"}
    table = fm.read_life_table(file("deaths", 50), exposures=file("exposure", 5000), **options)
    assert table.q(year=2020, age=60) == pytest.approx(0.01 / 1.005)
