"""`fracmort revalue`: total a book under each scenario of interest and inflation."""

from pathlib import Path
from typing import Annotated

import polars as pl
import typer

from .._storage import check_output, replacing
from .._text import file_name, printable, text_table, valued_at
from ..books.interface import read_markets
from ..books.reading import with_reading
from ..books.valuation import writer_for
from .options import Word, _book as books, options_of, say
from .options._table import pairs

_SHOWN = 12  # Scenarios that are listed. More are summed up.
_POINTS = {"lowest": 0, "0.5%": 0.005, "5%": 0.05, "median": 0.5, "95%": 0.95, "99.5%": 0.995, "highest": 1}


@books.reads_a_book
def command(
    inputs: books.Inputs,
    markets: Annotated[
        Path, typer.Option(help="The scenarios' curves in long form: a row for each scenario and maturity.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Where to write the totals: .csv, .parquet or .xlsx.")
    ] = None,
    by: books.By = None,
    markets_column: Annotated[
        list[str] | None, typer.Option(help="Your heading or variable, as in curve=Nominal. May be repeated.")
    ] = None,
    markets_where: Annotated[
        list[str] | None, typer.Option(help="Keep only these rows, as in Timestep=0. May be repeated.")
    ] = None,
    markets_quantity: Annotated[Word | None, typer.Option(help="As --curve-quantity, for the scenarios.")] = None,
    markets_compounding: Annotated[Word | None, typer.Option(help="As --compounding, for the scenarios.")] = None,
    markets_unit: Annotated[Word | None, typer.Option(help="As --curve-unit, for the scenarios.")] = None,
    markets_sheet: Annotated[str | None, typer.Option(help="The sheet of the scenarios' workbook.")] = None,
    bad_rows: books.BadRows = "stop",
) -> int:
    """Total a book under each scenario of interest and inflation, beside its total on its own curves."""
    if output:
        writer_for(output)
        check_output(output, [*inputs.files, markets])
    with options_of("markets", "column|where|quantity|compounding|unit|sheet"):
        scenarios = read_markets(
            markets,
            inputs.market,
            columns=pairs("--markets-column", markets_column, "curve=Nominal"),
            where=pairs("--markets-where", markets_where, "Timestep=0"),
            quantity=markets_quantity,
            compounding=markets_compounding,
            unit=markets_unit,
            sheet=markets_sheet,
        )
    every = [inputs.market, *scenarios.values()]
    revaluation = inputs.book._revaluation(every, by, bad_rows, inputs.threads, progress=True, describe=True)
    totals = revaluation.totals()
    base = float(totals.filter(scenario=0)["value"].sum())
    totals = totals.filter(pl.col("scenario") > 0)
    totals = totals.with_columns(pl.Series("scenario", list(scenarios)).gather(totals["scenario"] - 1))
    if output:
        with replacing(output) as scratch:
            writer_for(output)(scratch, [totals], False)
    say(with_reading(valued_at(inputs.market.basis.date) + _summary(totals, base), revaluation.reading))
    say(f"\nSaved to {file_name(output)}" if output else "\nNot saved: give -o FILE to keep every total")
    return books.exit_code(inputs, revaluation.reading, revaluation.skipped_rows)


def _summary(totals: pl.DataFrame, base: float) -> str:
    sums = totals.group_by("scenario", maintain_order=True).agg(pl.col("value", "error").sum())
    if sums.height <= _SHOWN:
        shown = [(printable(name), value) for name, value in sums.select("scenario", "value").iter_rows()]
    else:
        shown = [(name, sums["value"].quantile(point, "linear")) for name, point in _POINTS.items()]
    rows = [[name, f"{value:,.2f}", f"{value - base:+,.2f}"] for name, value in shown]
    table = text_table([f"{sums.height:,} scenarios", "value", "change"], [["own curves", f"{base:,.2f}", ""], *rows])
    return f"{table}\nNo scenario's error is above {max(sums['error'], default=0):,.2f}."
