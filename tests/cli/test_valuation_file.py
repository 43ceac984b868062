"""One TOML file for a valuation, and the options that build what it names. The files are the demo's synthetic ones."""

import json
import shlex
from pathlib import Path

import polars as pl
import pytest

import fracmort as fm
from fracmort.cli.options import _book
from fracmort.studies._demo_files import write_scheme

FEW = "--scenarios 2000 --no-lives"
INDICES = {"RPI": fm.FlatCurve(0.031, "annual"), "CPI": fm.FlatCurve(0.025, "annual")}


def projected(file, sex, improvement=0.0125, **adjusted):
    return fm.read_base_table(file, sex=sex).adjusted(**adjusted).projected(improvement)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write_scheme(tmp_path_factory.mktemp("valuation"))
    main, employees = (
        {sex: projected(folder / file, sex) for sex in ("male", "female")} for file in ("table.csv", "employees.csv")
    )
    fm.table_basis(main, date="2025-12-31", other_tables={"employee": employees}).save(folder / "basis.json")
    extract = pl.read_csv(folder / "extract.csv", infer_schema=False)
    pl.concat([extract.head(12), extract.filter(status="Deceased").head(1)]).write_csv(folder / "extract.csv")
    (folder / "one.csv").write_text("id,sex,age,Annual amount due,escalation\nA,M,70,1000,RPI\n")
    (folder / "offered.csv").write_text("product,sex,age,maturity,fixed\ns_forward,M,70,10,0.8\n")
    return folder


@pytest.fixture
def valuation(folder, tmp_path, monkeypatch):
    """Write a valuation of one pension beside the scheme's files, from another folder, and return its path."""
    monkeypatch.chdir(tmp_path)

    def write(text, encoding="utf-8"):
        path = folder / f"{tmp_path.name}.toml"
        path.write_text(
            f'book = "one.csv"\nbasis = "basis.json"\ncolumns.amount = "Annual amount due"\n{text}', encoding
        )
        return path

    return write


def total(run, line):
    code, out, errors = run(f"value {line} -o values.csv --json")
    assert (code, errors) == (0, "")
    return json.loads(out)["totals"]["all"]["value"]


def quote(folder, curve, inflation=INDICES, date="2025-12-31"):
    market = fm.Market(fm.Basis.load(folder / "basis.json").at(date), curve, inflation=inflation)
    return market.quote(sex="M", age=70, amount=1000, escalation="RPI").value


def test_every_command_on_a_book_takes_the_demos_file(run, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = folder / "valuation.toml"
    market = fm.Market(
        fm.Basis.load(folder / "basis.json"),
        fm.read_curve(folder / "curve.csv"),
        inflation=INDICES,
        inflation_volatility=0.015,
    )
    expected = fm.read_book(folder / "extract.csv", rules=path).value(market)["value"].sum()
    more = {"value": "", "payments": "--id 00000001", "risk": FEW, "risk_margin": "", "report": FEW}
    more["hedge"] = f"--candidates {folder / 'offered.csv'} {FEW}"
    sources = (Path(_book.__file__).parents[1]).glob("*.py")
    more["revalue"] = f"--markets {folder / 'scenarios.csv'} --markets-compounding annual"
    assert set(more) == set(_book.COMMANDS) == {each.stem for each in sources if "reads_a_book" in each.read_text()}
    for command, words in more.items():
        code, out, errors = run(f"{command.replace('_', '-')} {path} {words}")
        assert (code, errors) == (0, "") and "CPI: 2.5% at all maturities" in out and "when.status.Deceased" in out
    assert pl.read_csv(folder / "values.csv")["value"].sum() == pytest.approx(expected, rel=1e-12)
    assert "A synthetic scheme" in (folder / "report.html").read_text("utf-8") and not list(tmp_path.iterdir())
    assert list(json.loads((folder / "values.csv.run.json").read_text())["inputs"]) == [
        "book",
        "valuation",
        "basis",
        "curve",
    ]


@pytest.mark.parametrize(
    ("text", "flags", "curve"),
    [
        ("curve = 0.04", "", fm.FlatCurve(0.04)),
        ('curve = "4%"\ncompounding = "annual"', "", fm.FlatCurve(0.04, "annual")),
        ('Curve = { rate = "4%", compounding = "annual" }', "--curve 3%", fm.FlatCurve(0.03, "annual")),
        ('curve = { rate = "4%", compounding = "annual" }', "--compounding monthly", fm.FlatCurve(0.04, "monthly")),
        ('curve = { file = "curve.csv", kind = "nominal" }', "--curve 3%", fm.FlatCurve(0.03)),
        ("curve = [0.04, 0.05, 0.06]", "", fm.SegmentCurve([0.04, 0.05, 0.06])),
        ('curve = { rates = ["4%", "5%"], ends = [10] }', "", fm.SegmentCurve([0.04, 0.05], [10])),
        ("", "--curve 4%,5%,6%", fm.SegmentCurve([0.04, 0.05, 0.06])),
        ("", "--curve 4,5@7.5 --curve-unit percent", fm.SegmentCurve([0.04, 0.05], [7.5])),
    ],
)
def test_a_curve_and_the_flags_that_override_it(run, valuation, folder, text, flags, curve):
    path = valuation(f'{text}\ninflation = {{ RPI = "3.1%", CPI = {{ file = "curve.csv" }} }}')
    assert total(run, f"{path} {flags}") == pytest.approx(quote(folder, curve), rel=1e-14)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_flags_override_the_other_keys(run, valuation, folder, encoding):
    path, curve = (
        valuation('# Été\ncurve = 0.04\ndate = 2026-06-30\ncash-flows = true\ninflation.RPI = "3.1%"', encoding),
        fm.FlatCurve(0.04),
    )
    assert (
        total(run, path) == quote(folder, curve, date="2026-06-30") and "cash_flow_1" in Path("values.csv").read_text()
    )
    found = total(run, f"{path} --date 2025-12-31 --inflation 2% --no-cash-flows")
    assert (
        found == quote(folder, curve, fm.FlatCurve(0.02, "annual"))
        and "cash_flow_1" not in Path("values.csv").read_text()
    )
    Path("other.csv").write_text("sex,age,Yearly sum,escalation\nM,70,2000,RPI\n")
    assert total(run, f"{path} --book other.csv --column amount=yearly_sum") == 2 * quote(
        folder, curve, date="2026-06-30"
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("senarios = 5", "senarios is not known; did you mean scenarios?"),
        ("scenarios = 1.5", "scenarios must be a whole number, not 1.5"),
        ('lives = "yes"', "lives must be true or false"),
        ("by = [true]", "by must be text in quotes"),
        ("[risk]\nlevel_error = 5", "risk.level_error must be a finite number at least 0 and at most 0.3"),
        ('date = "soon"', "date must be a day"),
        ("inflation_volatility = 1.5", "inflation_volatility must be a finite number"),
        ('output = "x.csv"', "output belongs in the table of one command"),
        ("[value]\ngamma = 1", "value.gamma is not known"),
        ("risk = 1", "risk must be a table"),
        ('inflation = "rpi.csv"', "inflation names"),
        ('[inflation]\nRPI = { rate = "3%", sheat = "A" }', "inflation.RPI.sheat is not known; did you mean sheet?"),
        ('[inflation]\nRPI = { rate = "high" }', "inflation.RPI.rate must be numbers"),
        ('[inflation]\nRPI = { name = "A" }', "inflation.RPI must have one of a file, a rate, or rates"),
        ('[inflation]\nRPI = "table.csv"', "inflation.RPI: "),
        ("[inflation]\nRPI = 3", "inflation.RPI: rate must be"),
        ("inflation = 3", "inflation: rate must be"),
        ("[inflation]\nRPI = 0.03\nlevel_error = 0.1", "inflation.level_error would name an index"),
        ("[inflation]\nRPI = 0.03\nvolatilty = 0.01", "inflation.volatilty would name an index"),
        ('valuation_date = "2026-03-31"', "valuation_date is not known; did you mean date?"),
        ('inflation_volatility = "150%"', "inflation_volatility must be a finite number"),
        ("[rules.all]\nfrequncy = 12", "rules.all.frequncy is not known; did you mean frequency?"),
        ("inflation = 3%", "is not valid TOML"),
    ],
)
def test_a_mistake_is_named_by_its_key(run, valuation, text, words):
    path = valuation(f"curve = 0.04\n{text}")
    code, _, errors = run(f"risk {path}")
    assert (
        code == 1
        and errors.count("\n") == 1
        and errors.removeprefix(f"fracmort: error: {path}").lstrip(": ").startswith(words)
    )


def test_what_neither_the_file_nor_a_flag_gives_is_asked_for(run, valuation, save):
    assert run(f"risk {valuation('')}")[::2] == (2, "fracmort: error: Missing option '--curve'.\n")
    assert "book is missing" in run(f"risk {save('curve = 0.04', 'empty.toml')}")[2]


def test_the_command_line_builds_a_basis_of_several_tables(run, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)
    line = (
        "table-basis table.csv --sex male --sex female --percent 95 --improvements 1.25% --ages 50,70 --date 2025-12-31"
    )
    others = "--other-table employee=employees.csv --improvements employee:male=2%"
    others += " --other-table 'small pension:male=table.csv' --percent 'small pension=120'"
    assert run(shlex.split(f"{line} {others} -o {tmp_path / 'basis.json'}"))[::2] == (0, "")
    employees = {"male": projected("employees.csv", "male", 0.02), "female": projected("employees.csv", "female")}
    tables = {"employee": employees, "small pension": {"male": projected("table.csv", "male", percent=120)}}
    main = {sex: projected("table.csv", sex, percent=95) for sex in employees}
    assert fm.Basis.load(tmp_path / "basis.json") == fm.table_basis(
        main, date="2025-12-31", ages=[50, 70], other_tables=tables
    )
    assert "must look like employee=FILE" in run(f"{line} --other-table employees.csv")[2]
    assert "is also an input" in run(f"{line} --other-table employee=employees.csv -o employees.csv")[2]


def test_scenarios_from_a_file_and_a_stress_give_the_totals_that_python_does(run, folder, tmp_path):
    line = f"revalue {folder}/valuation.toml --markets {folder}/scenarios.csv --stress-mortality 0.9"
    line += f" -o {tmp_path}/totals.csv"
    assert "(--markets-compounding annual)" in run(line)[2] and not (tmp_path / "totals.csv").exists()
    code, out, _ = run(f"{line} --markets-compounding annual")
    basis = fm.Basis.load(folder / "basis.json").stressed(mortality=0.9)
    market = fm.Market(basis, fm.read_curve(folder / "curve.csv"), inflation=INDICES, inflation_volatility=0.015)
    book = fm.read_book(folder / "extract.csv", rules=folder / "valuation.toml")
    seventh = book.value(fm.read_markets(folder / "scenarios.csv", market, compounding="annual")["7"])
    assert code == 0 and "200 scenarios" in out and f"{book.value(market)['value'].sum():,.0f}"[:5] in out
    assert "Stress: death probabilities times 0.9" in out
    written = pl.read_csv(tmp_path / "totals.csv").filter(scenario=7)
    assert written["value"].sum() == pytest.approx(seventh["value"].sum(), rel=1e-5)
