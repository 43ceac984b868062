"""Dates of birth, however they are spelled. The basis is at the end of 2024."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

import fracmort as fm
from fracmort._dates import years_between

BIRTHS = [dt.date(1959, 7, 2), dt.date(1963, 12, 25), dt.date(1964, 2, 29)]


@pytest.fixture
def expected(value):
    ages = [65 + 183 / 365, 61 + 7 / 365, 60 + 307 / 366]
    return pytest.approx(value(pl.DataFrame({"sex": "M", "age": ages}))["value"].to_list(), rel=1e-13)


def text_book(*cells):
    return "sex;Date of birth\n" + "".join(f"M;{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00.000Z", "%d/%m/%Y", "%m/%d/%Y"),
        *("%d.%m.%Y", "%d-%m-%Y", "%m/%d/%Y 12:00:00 AM", "%d %b %Y", "%d-%b-%Y", "%d%b%Y", "%B %d, %Y", "%dth %B %Y"),
    ],
)
def test_spellings(value, expected, form):
    assert value(text_book(*(birth.strftime(form) for birth in BIRTHS)))["value"].to_list() == expected


def test_months_in_other_languages(value, expected):
    book = text_book("2 juil. 1959", "25. Dezember 1963", "29 de febrero de 1964")
    assert value(book, "cp1252")["value"].to_list() == expected


def test_date_cells(value, expected, tmp_path):
    frame = pl.DataFrame({"sex": "M", "dob": BIRTHS})
    frame.write_parquet(tmp_path / "book.parquet")
    with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([frame.columns, *frame.rows()]):
            sheet.write_row(row, 0, cells)
    zoned = frame.with_columns(pl.col("dob").cast(pl.Datetime).dt.replace_time_zone("Europe/Paris"))
    numbers = frame.with_columns(pl.col("dob").dt.strftime("%Y%m%d").cast(pl.Int64))
    pandas = pd.DataFrame({"sex": "M", "dob": pd.to_datetime(BIRTHS)})
    for source in (frame, zoned, numbers, pandas, tmp_path / "book.parquet", tmp_path / "book.xlsx"):
        assert value(source)["value"].to_list() == expected


@pytest.mark.parametrize("count", [50, 5000])
def test_exact_ages_count_the_days_between_birthdays(count):
    random = np.random.default_rng(count)
    births, day = np.datetime64("1959-06-01") + random.integers(0, 800, count).astype("m8[D]"), dt.date(2028, 2, 29)

    def birthday(birth, year):
        return dt.date(year, birth.month, 1) + dt.timedelta(birth.day - 1)

    for birth, age in zip(births.tolist(), years_between(births, np.datetime64(day)), strict=True):
        year = day.year - (birthday(birth, day.year) > day)
        last, following = birthday(birth, year), birthday(birth, year + 1)
        assert age == pytest.approx(year - birth.year + (day - last) / (following - last), rel=1e-15)


def test_what_a_column_leaves_open_is_asked(value):
    july, february = (value(text_book(each)) for each in ("1959-07-02", "1959-02-07"))
    with pytest.raises(fm.InputError, match=r"'02/07/1959' may have the day or the month first.*day_first=True"):
        value(text_book("02/07/1959"), bad_rows="mark")
    assert value(text_book("02/07/1959"), day_first=True).equals(july)
    assert value(text_book("02/07/1959"), day_first=False).equals(february)
    assert value(text_book("07/07/1959")).equals(value(text_book("1959-07-07")))
    with pytest.raises(fm.InputError, match=r"no century.*born_from="):
        value(text_book("2-Jul-59"))
    assert value(text_book("2-Jul-59"), born_from=1915).equals(july)


def test_a_late_row_settles_the_order_for_every_batch(value, monkeypatch):
    monkeypatch.setattr("fracmort.books.reading._source._SURVEY_ROWS", 2)
    monkeypatch.setattr("fracmort.books.reading._source.BATCH_ROWS", 2)
    found = value(pl.DataFrame({"sex": "M", "dob": ["07/02/1959"] * 9 + ["12/25/1963"]}))
    assert found["value"][0] == value(text_book("1959-07-02"))["value"][0]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("12/26/1963", "no date with the day first"),
        ("1959-02-30", "is not a date"),
        ("21733", "is a number, not a date"),
        ("1900-01-01", "must give an age on 2024-12-31 that the basis covers"),
        ("", "must give an age"),
    ],
)
def test_a_bad_date_is_a_bad_row(value, cell, words):
    problems = value(text_book("25/12/1963", "24/12/1963", cell), bad_rows="mark")["problem"]
    assert problems.str.contains(f"birth_date.*{words}").to_list() == [None, None, True]


def test_an_age_holds_where_it_is_given(value):
    plain = value("sex,age\nM,65\nM,66\n")
    assert value("sex,age,dob\nM,65,02/07/59\nM,,1959-01-01\n").equals(plain)
    book = "sex,age,dob\nM,65,1959-01-01\nM,66,1959-01-01\n"
    with pytest.warns(fm.FracmortWarning, match="row 2: age is used, though birth_date gives another"):
        assert value(book).equals(plain)
    with pytest.warns(fm.FracmortWarning, match="not used: 'age'"):
        assert value(book, columns={"age": None})["value"][0] == plain["value"][1]


def test_a_dependants_date_and_a_row_of_totals(value):
    book = "id,sex,dob,spouse sex,spouse dob,spouse share\nA,M,1960-01-01,F,1 Jan 1963,0.5\nTotal,,,,,\n"
    with pytest.warns(fm.FracmortWarning, match="totals is left out"):
        assert value(book).equals(value("id,sex,age,spouse sex,spouse age,spouse share\nA,M,65,F,62,0.5\n"))


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_pandas_dates_and_nullable_numbers_with_gaps(value, unit):
    frame = pd.DataFrame(
        {
            "sex": "M",
            "birth_date": np.array(["1959-07-02T13:00", "NaT"], f"M8[{unit}]"),
            "age": pd.array([None, 66.0], "Float64"),
        }
    )
    assert value(frame)["value"].equals(value("sex,birth_date,age\nM,1959-07-02,\nM,,66\n")["value"])
