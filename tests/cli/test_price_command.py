"""The `price` command, and what every command shares."""

import json

import pytest

import fracmort as fm
from examples import retiree


@pytest.fixture(autouse=True)
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    retiree().risk_neutral(gamma=0.2, theta=0.1).save("model.json")


@pytest.mark.parametrize(
    ("options", "contract"),
    [
        ("annuity --term 9 --frequency 12 --timing advance", fm.Annuity(term=9, frequency=12, timing="advance")),
        ("annuity --term 9 --frequency continuous --amount 5", fm.Annuity(term=9, frequency="continuous", amount=5)),
        ("swap --times 1,2 --fixed 0.9,0.8", fm.LongevitySwap(times=[1, 2], fixed=[0.9, 0.8])),
        ("Q-Forward --maturity 5 --fixed 0.02 --settlement 6", fm.QForward(maturity=5, fixed=0.02, settlement=6)),
        ("corridor --maturity 10 --lower 0.8 --upper 0.85", fm.Corridor(maturity=10, lower=0.8, upper=0.85)),
    ],
)
def test_price_gives_the_librarys_value(run, options, contract):
    code, out, _ = run(f"price {options} --model model.json --curve 0.02 --gamma -0.1 --json")
    expected = fm.price(contract, retiree().risk_neutral(gamma=-0.1, theta=0.1), fm.FlatCurve(0.02))
    assert (code, json.loads(out)) == (0, {"value": expected.value, "error": expected.error})
    assert f"{expected.value:.12g}" in run(f"price {options} --model model.json --curve 2% --gamma -0.1")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("price caplet --model model.json --curve 0.02 --maturity 5", "caplet needs strike"),
        ("price annuity --model model.json --term 5 --curve 0.5 --curve-unit percentage", "--curve-unit"),
        ("price annuity --model model.json --term 5 --curve 2% --curve-unit decimal", "--curve-unit"),
        ("price annuity --model model.json --term 5 --curve 0.02 --curve-name Euro", "--curve-name"),
        ("price annuity --model model.json --term 5 --curve 0.02 --curve-sheet Spot", "--curve-sheet"),
        ("price annuity --model model.json --term 5 --curve 0.98 --curve-quantity discount", "--curve-quantity"),
        ("value b.csv --basis b.json --curve 0.02 -o v.csv --sensitivities --sensitivity rat", "--sensitivity"),
        ("basis table.csv --best-estimate-quantity qx", "--best-estimate-quantity"),
        ("calibrate table.csv --born 1930 --age 65 --lag 2", "--lag"),
        ("price caplet --model model.json --curve 0.02 --maturity 5 --strike 0.9 --term 3", "has no term"),
        ("price swaption --model model.json --curve 0.02", "must be one of"),
        ("price annuity --model missing.json --curve 0.02 --term 5", "cannot read missing.json"),
        ("price annuity --model model.json --curve 2 --term 5", "write 2% as 0.02"),
        ("price bond --model model.json --curve 0.02 --times 1;2", "--times must be"),
        ("price annuity --model model.json", "--curve"),
        ("prize", "prize"),
    ],
)
def test_a_mistake_gives_one_line(run, line, cause):
    code, out, error = run(line)
    assert code in (1, 2) and out == "" and cause in error and error.count("\n") == 1


def test_version_and_help(run):
    assert run("--version") == (0, f"fracmort {fm.__version__}\n", "")
    code, out, _ = run("--help")
    assert code == 0 and all(name in out for name in ("calibrate", "demo", "price", "value"))


@pytest.mark.filterwarnings("default::fracmort.FracmortWarning")
def test_a_flat_rate_that_may_be_in_per_cent_is_pointed_out(run):
    line = "price annuity --model model.json --term 5 --curve "
    assert "is a rate of 50%" in run(line + "0.5")[2]
    assert run(line + "0.5 --curve-unit percent") == run(line + "0.5%") == run(line + "0.005")
