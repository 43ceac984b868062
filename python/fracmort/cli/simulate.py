"""`fracmort simulate`: write a basis's scenarios for another system."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import polars as pl
import typer

from .._progress import progress_bar
from .._storage import check_output, replacing
from .._text import file_name
from ..basis import Basis, CohortSimulator
from ..books.valuation import writer_for
from .options import _population as populations, say


def command(
    basis: Annotated[Path, typer.Argument(help="A basis that `fracmort basis` or `fracmort table-basis` wrote.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the rows: .parquet or .csv.")],
    horizon: Annotated[int, typer.Option(help="The whole years to go on for.")],
    paths: Annotated[int, typer.Option(help="How many scenarios to draw.")] = 1000,
    ages: Annotated[str | None, typer.Option(help="The cohorts' ages now, as in 60,65-70. Default: all.")] = None,
    date: Annotated[str | None, typer.Option(help="The valuation date, in place of the basis's.")] = None,
    physical: Annotated[bool, typer.Option("--physical", help="Drop the basis's prices of risk, unwarned.")] = False,
    seed: Annotated[int, typer.Option(help="The scenarios' seed.")] = 0,
    threads: Annotated[int | None, typer.Option(help="The most threads to use. Default: every CPU.")] = None,
) -> None:
    """Draw every cohort's death rates together, and write a row for each path, sex, age and year."""
    write = writer_for(output)
    check_output(output, [basis])
    stored = Basis.load(basis)
    moved = stored if date is None else stored.at(date)
    chosen = None if ages is None else populations.whole_ranges("--ages", ages)
    simulator = CohortSimulator(moved.risk_neutral() if physical else moved, horizon, paths, chosen, seed, threads)
    with progress_bar("simulating", simulator.paths, show=True) as advance, replacing(output) as scratch:

        def frames() -> Iterator[pl.DataFrame]:
            for count, frame in simulator.frames():
                yield frame
                advance(count)

        write(scratch, frames(), threads != 1)
    say(f"Wrote {simulator.paths:,} paths of {horizon} years from {moved.date} to {file_name(output)}")
