"""Results in files, and the command line."""

import errno
import hashlib
import json
import pickle

import polars as pl
import pytest
from python_calamine import CalamineWorkbook

import fracmort as fm

BOOK = """id,product,sex,age,amount,maturity,strike
007,annuity,male,65,1000,,
=1+1,annuity,female,60,500,,
<r>&</r>,caplet,male,65,2000,10,0.7
"""
BAD = BOOK + "P4,annuity,male,200,1,,\n"


@pytest.fixture
def folder(tmp_path, basis, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fracmort.books.reading._source.BATCH_ROWS", 1)
    (tmp_path / "book.csv").write_text(BOOK)
    (tmp_path / "bad.csv").write_text(BAD)
    basis.risk_neutral(gamma=-0.1, theta=-0.2).save("basis.json")
    return tmp_path


@pytest.fixture
def run(run):
    return lambda line: run(f"{line} --basis basis.json")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_each_format_holds_the_values_and_keeps_ids_as_text(folder, basis, curve):
    expected = fm.value_book("bad.csv", basis, curve, bad_rows="mark")
    for name in ("out.csv", "out.parquet", "out.XLSX"):
        assert fm.write_values("bad.csv", basis, curve, name, bad_rows="mark").bad_rows == 1
    assert pl.read_parquet("out.parquet").equals(expected)
    text = pl.read_csv("out.csv", schema=expected.schema)
    assert text.drop("id").equals(expected.drop("id"))
    assert text["id"].to_list() == ["007", "'=1+1", "<r>&</r>", "P4"]
    header, *rows = CalamineWorkbook.from_filelike((folder / "out.XLSX").open("rb")).get_sheet_by_index(0).to_python()
    assert header == expected.columns
    assert [row[0] for row in rows] == expected["id"].to_list()
    assert [row[1] for row in rows[:3]] == pytest.approx(expected["value"][:3].to_list(), rel=1e-15)  # 16 digits.


def test_totals_and_the_record(folder, basis, curve):
    summary = fm.write_values("book.csv", basis, curve, "out.csv", sources={"basis": "basis.json"})
    first, second, hedge = fm.value_book("book.csv", basis, curve)["value"]
    totals = {name: sums["value"] for name, sums in summary.totals.items()}
    owed = first + second
    assert totals == pytest.approx(
        {"annuity": owed, "caplet": hedge, "all": owed + hedge, "annuities less hedges": owed - hedge}
    )
    assert pickle.loads(pickle.dumps(summary)) == summary
    record = json.loads((folder / "out.csv.run.json").read_text())
    for entry in (record["inputs"]["book"], record["inputs"]["basis"], record["output"]):
        assert entry["sha256"] == hashlib.sha256((folder / entry["file"]).read_bytes()).hexdigest()
    assert (record["version"], record["totals"], record["options"]["bad_rows"]) == (1, summary.totals, "stop")


def test_a_book_of_bad_rows_alone_has_totals_of_nothing(folder, basis, curve):
    summary = fm.write_values(pl.DataFrame({"sex": ["M"], "age": [5]}), basis, curve, "out.csv", bad_rows="mark")
    assert summary.totals == {"all": {"rows": 0, "value": 0, "error": 0}}


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.xlsx"])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_run_that_fails_midway_leaves_the_earlier_output(folder, basis, curve, monkeypatch, name, fault):
    from fracmort.books.valuation._valuer import Valuer

    fm.write_values("book.csv", basis, curve, name)
    before, results, calls = contents(folder), Valuer.results, []

    def failing(*arguments, **options):
        if calls:
            raise fault
        calls.append(1)
        return results(*arguments, **options)

    monkeypatch.setattr(Valuer, "results", failing)
    with pytest.raises(fm.InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        fm.write_values("book.csv", basis, fm.FlatCurve(0.05), name)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("value book.csv --curve 0.02 -o ./book.csv", "also an input"),
        ("value book.csv --curve curve.csv -o curve.csv", "also an input"),
        ("value book.csv --curve 0.02 -o out.txt", "must end in"),
        ("value book.csv --curve 0.02 -o nowhere/out.csv", "cannot write"),
        ("value book.csv --curve 2 -o out.csv", "write 2% as 0.02"),
        ("value book.csv --curve 0.02 -o out.csv --column amount", "must look like"),
        ("value missing.csv --curve 0.02 -o out.csv", "cannot read"),
        ("value bad.csv --curve 0.02 -o out.csv", "P4"),
        ("risk bad.csv --curve 0.02 --plot risk.png", "P4"),
        ("risk book.csv --curve 0.02 --level 99.5", "0.995"),
        ("risk book.csv --curve 0.02 --plot risk.doc", "suffix"),
    ],
)
def test_a_refused_command_changes_nothing(folder, run, line, words):
    (folder / "curve.csv").write_text("maturity,discount factor\n1,0.98\n10,0.8\n")
    before = contents(folder)
    code, _, errors = run(line)
    assert code == 1
    assert words in errors
    assert contents(folder) == before


def test_a_sheet_that_would_overflow_is_refused(folder, basis, curve, monkeypatch):
    monkeypatch.setattr("fracmort.books.valuation._outputs.MOST_SHEET_ROWS", 2)
    with pytest.raises(fm.InputError, match="write CSV or Parquet"):
        fm.write_values("book.csv", basis, curve, "out.xlsx")


def test_the_command_overrides_one_price_of_risk_and_keeps_the_other(folder, basis, run):
    line = "value book.csv --curve 2% --compounding annual --gamma -0.4 -o out.parquet --json --sensitivity rate"
    code, printed, _ = run(line)
    market = basis.risk_neutral(gamma=-0.4, theta=-0.2)
    expected = fm.value_book("book.csv", market, fm.FlatCurve(0.02, "annual"), sensitivities="rate")
    assert code == 0
    assert pl.read_parquet("out.parquet").equals(expected)
    assert json.loads(printed)["totals"]["all"]["d_rate"] == pytest.approx(expected["d_rate"].sum())


def test_marked_rows_give_their_own_exit_code(folder, run):
    code, printed, _ = run("value bad.csv --curve 0.02 -o out.csv --bad-rows mark --cash-flows")
    assert (code, "1 of 4 rows are bad" in printed) == (3, True)


@pytest.mark.filterwarnings("default::fracmort.FracmortWarning")
@pytest.mark.slow
def test_the_risk_command(folder, run):
    code, printed, errors = run("risk bad.csv --curve 0.02 --scenarios 2000 --bad-rows skip --json --plot r.png")
    expected = fm.book_risk("book.csv", fm.Basis.load("basis.json"), fm.FlatCurve(0.02), scenarios=2000, lives=False)
    assert (code, "row 5: a bad row is left out" in errors) == (3, True)
    assert json.loads(printed)["one_year"] == expected.to_dict()["one_year"]
    assert (folder / "r.png").read_bytes().startswith(b"\x89PNG")
    assert "the randomness of individual lives" in run("risk book.csv --curve 0.02 --scenarios 2000")[1]
