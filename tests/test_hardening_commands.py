"""Every command, with each option in turn given something awkward, ends in a result or in a plain error."""

import re
from importlib import import_module
from inspect import signature

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from examples import retiree

AWKWARD = ["nan", "-1", "1e308", "9" * 30, "", ".", "x=,", "1-" + "9" * 12, "junk.csv"]
# A command's arguments, and the options that it needs.
COMMANDS = {
    "price": ("annuity", "--model model.json --curve 0.02 --term 3"),
    "inspect": ("table.csv", ""),
    "calibrate": ("table.csv", "--born 1930 --age 65 --years 12 --starts 1 --fix hurst=0.7 --fix p1=0.5"),
    "basis": ("male=table.csv", "--ages 70 --hurst 0.7 --output made.json"),
    "table-basis": ("male=base.csv", "--date 2025-12-31 --year 2020 --improvements 0.01 --ages 70"),
    "backtest": ("table.csv", "--years 2012 --age 80 --horizon 2"),
    "value": ("book.csv", "--basis basis.json --curve 0.02 --output values.csv"),
    "payments": ("book.csv", "--basis basis.json --curve 0.02 --id a"),
    "risk": ("book.csv", "--basis basis.json --curve 0.02 --scenarios 200 --level 0.9"),
    "risk-margin": ("book.csv", "--basis basis.json --curve 0.02"),
    "hedge": ("book.csv", "--basis basis.json --curve 0.02 --scenarios 200 --level 0.9 --candidates bond.csv"),
    "report": ("book.csv", "--basis basis.json --curve 0.02 --scenarios 200 --level 0.9 --output report.html"),
    "revalue": ("book.csv", "--basis basis.json --curve 0.02 --markets curves.csv"),
    "simulate": ("basis.json", "--horizon 2 --paths 3 --output paths.parquet"),
    "reproduce": ("", ""),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, table = tmp_path_factory.mktemp("commands"), fm.synthetic_life_table()
    year, age = (axis.ravel() for axis in np.meshgrid(np.arange(1980, 2020), np.arange(60, 100)))
    rows = {"year": year, "age": age, "sex": ["male"] * age.size, "qx": table.q(year=year, age=age)}
    pl.DataFrame(rows).write_csv(folder / "table.csv")
    pl.DataFrame({"age": range(60, 110), "qx": table.q(year=2019, age=range(60, 110))}).write_csv(folder / "base.csv")
    retiree().save(folder / "model.json")
    fm.estimate_basis(table, ages=[70], hurst=0.7).save(folder / "basis.json")
    (folder / "book.csv").write_text("id,sex,age,amount\na,male,70,1\n")
    (folder / "bond.csv").write_text("product,sex,age,term\nbond,male,70,10\n")
    curves = (f"{number},5,0.0{number}\n" for number in range(9))
    (folder / "curves.csv").write_text("scenario,maturity,continuous zero rate\n" + "".join(curves))
    return folder


@pytest.mark.parametrize("name", COMMANDS)
def test_an_awkward_option_never_gives_a_traceback_or_a_silent_nan(name, folder, monkeypatch, run, recwarn):
    monkeypatch.chdir(folder)
    first, rest = (part.split() for part in COMMANDS[name])
    options = signature(import_module(f"fracmort.cli.{name.replace('-', '_')}").command).parameters
    assert run([name, *first, *rest])[0] == 0
    lines, rng = [[*first, *rest], *([value, *rest] for value in AWKWARD)], np.random.default_rng(0)
    for option in options:
        for value in rng.choice(AWKWARD, 2, replace=False):
            lines.append([*first, *rest, f"--{option.removeprefix('as_').replace('_', '-')}={value}"])
    faults = []
    for line in lines:
        (folder / "junk.csv").write_bytes(bytes(range(256)))
        try:
            code, out, err = run([name, *line])
            if (code and "fracmort: error" not in err) or (not err and re.search(r"(?<!to )\b(nan|inf)\b", out)):
                faults.append((line[-1:], out[-200:], err))
        except Exception as error:
            faults.append((line[-1:], repr(error)))
    assert faults == []
