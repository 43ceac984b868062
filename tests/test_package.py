"""The package's shape: what it exports, and what it loads."""

import subprocess
import sys
import typing
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import fracmort as fm

PACKAGE = Path(fm.__file__).parent


@pytest.mark.parametrize(
    "layer", ["model", "pricing", "data", "calibration", "basis", "backtesting", "books", "reports", "fitting"]
)
def test_each_layers_names_are_exported(layer):
    module = import_module(f"fracmort.{layer}")
    for name in module.__all__:
        assert name in fm.__all__ and name in dir(fm) and getattr(fm, name) is getattr(module, name)


def test_public_names_are_pickled_and_shown_under_the_package():
    assert {getattr(fm, name).__module__ for name in fm.__all__} == {"fracmort"}


def test_the_annotations_of_public_classes_resolve():
    hints = {name: typing.get_type_hints(kind) for name in fm.__all__ if isinstance(kind := getattr(fm, name), type)}
    assert hints["MonteCarlo"]["seed"] == int | np.random.Generator
    assert hints["BookRisk"]["unhedged"] == fm.BookRisk | None


def test_fitting_keeps_what_it_exported():
    names = "Backtest Basis Calibration DriverComparison ForecastComparison ImpliedPremium RiskEvidence backtest"
    names += " calibrate compare_drivers compare_forecasts estimate_basis implied_premium"
    assert fm.fitting.__all__ == names.split()


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(fm, "no_such_name")


def test_pricing_loads_no_heavy_library_and_prints_nothing():
    code = """
import sys, fracmort as fm
model = fm.Model(mu0=0.01, a=0.1, sigma=3e-4, hurst=0.7, p1=0.3, jumps=fm.Gamma(0.5))
fm.price(fm.Caplet(maturity=5, strike=0.9), model, fm.FlatCurve(0.02))
print(*{"scipy", "polars", "pandas", "typer", "rich", "matplotlib", "python_calamine"} & set(sys.modules), end="")
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("", "")


def test_types_are_shipped():
    assert (PACKAGE / "py.typed").exists() and (PACKAGE / "_core" / "__init__.pyi").exists()


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [("--help", {"scipy", "polars"}), ("value book.csv --basis basis.json --curve 0.02 -o out.csv", {"scipy"})],
)
def test_a_command_loads_only_what_it_uses(tmp_path, line, unwanted):
    fm.estimate_basis(fm.synthetic_life_table(sex="male"), ages=70, hurst=0.6).save(tmp_path / "basis.json")
    (tmp_path / "book.csv").write_text("age\n70\n")
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from fracmort.cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, *line.split()], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert not unwanted & set(done.stdout.splitlines()[-1].split())
    assert "Valued at" in done.stdout or "Value every row of a book" in done.stdout
