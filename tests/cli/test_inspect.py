import pytest

from data.samples import hmd, long, value
from data.standard import as_export, as_xtbml, by_age, part, q, rate

MIXED = by_age("qx(2012)", "Improvement", cells=[q, rate])
SCENARIOS = [
    ["case", "yr_id", "age", "qx"],
    *([c, *row] for c, k in (("a", 1), ("b", 2)) for row in long(factor=k)[1:]),
]
CHOICE = ["--column", "year=yr_id", "--where", "case=a"]


@pytest.fixture
def run(run, save):
    def on(content, *options, command="inspect"):
        code, *printed = run([command, save(content), *options])
        return code, "".join(printed)

    return on


@pytest.mark.parametrize(
    ("content", "options", "shown"),
    [
        (as_xtbml(part()), [], ["Base table", "does not state its base year", "50-110", "0.003 at 50"]),
        (as_export(part(), part("Other")), ["--column", "2", "--year", "2010"], ["table 2: Other", "2010"]),
        (as_xtbml(part(cell=rate), content="Projection Scale"), [], ["Improvements", "2.00% at 50"]),
        (MIXED, ["--column", "2"], ["Base table", "base year   2012"]),
        (MIXED, ["--column", "improvement"], ["Improvements", "column 3"]),
        (by_age("AA", cells=[lambda x: 1.5]), ["--unit", "percent"], ["1.50% at 65"]),
        (SCENARIOS, CHOICE, ["Life table", "case is a", "2000-2003"]),
    ],
)
def test_each_kind_is_recognised(run, content, options, shown):
    code, text = run(content, *options)
    assert code == 0 and all(part in text for part in shown), text


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (SCENARIOS, [], "--column year=yr_id"),
        (SCENARIOS, CHOICE[:2], "--where case=a"),
        (SCENARIOS, ["--where", "case"], "Scenario=Reference"),
        (MIXED, ["--year", "2012", "--quantity", "qx"], "different kinds"),
        (as_xtbml(part(), part()), [], "--column 1"),
    ],
)
def test_refusals(run, content, options, message):
    code, text = run(content, *options)
    assert code == 1 and message in text, text


@pytest.mark.parametrize(
    ("command", "options"), [("basis", []), ("backtest", []), ("calibrate", ["--born=1940", "--age=60"])]
)
def test_the_other_commands_choose_rows_and_point_to_base_tables(run, command, options):
    assert "no row with 'c'" in run(SCENARIOS, *CHOICE[:3], "case=c", *options, command=command)[1]
    assert "fracmort table-basis" in run(MIXED, *options, command=command)[1]


def test_a_life_tables_gaps_are_shown(run):
    code, shown = run(hmd(cell=lambda y, x, sex: None if y == 2001 else value(y, x, sex)), "--sex", "f")
    assert code == 0
    assert all(part in shown for part in ("central death rates", "female", "2000-2003", "60-65", "all of 2001"))
