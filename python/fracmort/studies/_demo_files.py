"""The synthetic files that the demo leaves for users to copy."""

import itertools
import os
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import numpy as np
import polars as pl

from .._errors import InputError
from .._storage import make_folder, replacing
from ..books import synthetic_book
from ..data import LifeTable, synthetic_life_table
from ..data.tables import BASE_YEAR, base_rates, probability_from_rate

DATE = "2025-12-31"

_SEXES = ("male", "female")
_SCENARIOS = 200
_CURVE = {
    "maturity": [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0],
    "zero rate (decimal, annual compounding)": [0.021, 0.022, 0.024, 0.027, 0.029, 0.029, 0.028],
}


def write_scheme(parent: Path) -> Path:
    """Write base tables, a curve, scenarios, members, an extract and its valuation file into a new folder."""
    if not os.access(parent, os.W_OK):
        parent = Path(tempfile.mkdtemp())
    names = itertools.chain(["synthetic_scheme"], (f"synthetic_scheme_{number}" for number in itertools.count(2)))
    folder = next(parent / name for name in names if not os.path.lexists(parent / name))
    tables = {"table.csv": _base_table(), "employees.csv": _employees_table(), "curve.csv": pl.DataFrame(_CURVE)}
    tables["scenarios.csv"] = _scenarios()
    valuation = files(__package__).joinpath("valuation.toml").read_text("utf-8")
    _write(folder, tables | {"members.csv": _members(), "extract.csv": _extract(), "valuation.toml": valuation})
    return folder


def write_templates(folder: Path) -> list[Path]:
    """Write a national life table, a curve and a book of mixed products, and return their paths."""
    frames = {
        "synthetic_life_table.csv": pl.concat(_long_layout(synthetic_life_table(sex=sex)) for sex in _SEXES),
        "synthetic_curve.csv": pl.DataFrame(_CURVE),
        "synthetic_book.csv": synthetic_book(),
    }
    return _write(folder, frames)


def _write(folder: Path, frames: Mapping[str, pl.DataFrame | str]) -> list[Path]:
    paths = [folder / name for name in frames]
    for path in filter(Path.exists, paths):
        raise InputError(f"{path} exists already, and may have been edited; remove it, or choose another folder")
    make_folder("the folder for templates", folder)
    with ExitStack() as together:
        for path, content in zip(paths, frames.values(), strict=True):
            text = content if isinstance(content, str) else content.write_csv()
            together.enter_context(replacing(path)).write_text(text, "utf-8", newline="")
    return paths


def _base_table() -> pl.DataFrame:
    ages = np.arange(20, 121)
    by_sex = {sex: probability_from_rate(base_rates(sex, ages.astype(float))).round(6) for sex in _SEXES}
    closed = {f"synthetic {sex} qx({BASE_YEAR})": np.append(q[:-1], 1) for sex, q in by_sex.items()}
    return pl.DataFrame({"age": ages} | closed)


def _employees_table() -> pl.DataFrame:
    """People at work die at about 70% of pensioners' rates, and their tables stop before old age."""
    return _base_table().filter(pl.col("age") <= 80).with_columns((pl.exclude("age") * 0.7).round(6))


def _scenarios() -> pl.DataFrame:
    """Return curves in long form. Each scenario moves the short and the long end of interest and of inflation."""
    random, (maturities, rates) = np.random.default_rng(0), map(np.array, _CURVE.values())
    short = np.exp(-maturities / 10)
    interest, prices = 0.006 * random.normal(size=(2, _SCENARIOS, 2)) @ [short, 1 - short]
    curves = {"nominal": rates + interest, "RPI": 0.031 + prices / 2, "CPI": 0.025 + prices / 2}
    scenario, maturity = (each.ravel() for each in np.meshgrid(1 + np.arange(_SCENARIOS), maturities, indexing="ij"))
    return pl.concat(
        pl.DataFrame({"scenario": scenario, "variable": name, "maturity": maturity, "spot rate": own.ravel().round(6)})
        for name, own in curves.items()
    )


def _extract() -> pl.DataFrame:
    """Return the synthetic members as an administrator would list them, with a column for each period of service."""
    members, random = synthetic_book(rows=1000, members_at=DATE), np.random.default_rng(0)
    shares = random.dirichlet(np.ones(3), members.height).T
    born = pl.col("birth_date").dt.year()
    served = {"Pre97": born < 1975, "Post97": born.is_between(1935, 1983), "Post05": born > 1943}
    tranches = {
        name: pl.when(has_service).then((pl.col("amount") * share).round(2))
        for (name, has_service), share in zip(served.items(), shares, strict=True)
    }
    status = pl.when(pl.Series(random.random(members.height) < 0.01)).then(pl.lit("deceased")).otherwise("status")
    return members.select(
        "id", status.str.to_titlecase().alias("status"), "sex", "birth_date", "retirement_age", **tranches
    )


def _members() -> pl.DataFrame:
    members = synthetic_book(rows=1000, members_at=DATE)
    increases = np.random.default_rng(0).choice(["LPI5", "LPI2.5", "3%", "level"], members.height)
    deferred = pl.col("status") == "deferred"
    return members.with_columns(escalation=increases, revaluation=pl.when(deferred).then(pl.lit("inflation")))


def _long_layout(table: LifeTable) -> pl.DataFrame:
    years, ages = np.meshgrid(table.years, table.ages, indexing="ij")
    return pl.DataFrame(
        {"year": years.ravel(), "age": ages.ravel(), "sex": table.sex, "qx": table.probabilities.ravel()}
    )
