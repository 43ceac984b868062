"""`fracmort value`: value every row of a book."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .._checks import choices
from ..books import write_values
from ..books._valuer import SENSITIVITIES
from . import _book_options as books
from . import _curve_options as curves


def command(
    book: books.File,
    basis: books.BasisFile,
    curve: curves.Source,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the rows: .csv, .parquet or .xlsx.")],
    by: Annotated[
        list[str] | None, typer.Option(help="A column to give totals and durations by. May be repeated.")
    ] = None,
    best_estimate: Annotated[bool, typer.Option("--best-estimate", help="Add the value with no risk premium.")] = False,
    sensitivities: Annotated[bool, typer.Option("--sensitivities", help="Add every sensitivity.")] = False,
    sensitivity: Annotated[
        list[str] | None, typer.Option(help="Add one, such as rate, level or inflation. May be repeated.")
    ] = None,
    cash_flows: Annotated[bool, typer.Option("--cash-flows", help="Add each year's expected payments.")] = False,
    bad_rows: Annotated[str, typer.Option(help="stop, or mark to value the rest and exit with code 3.")] = "stop",
    date: books.Date = None,
    inflation: curves.Inflation = None,
    gamma: books.Gamma = None,
    theta: books.Theta = None,
    column: books.Column = None,
    sheet: books.Sheet = None,
    encoding: books.Encoding = None,
    day_first: books.DayFirst = None,
    born_from: books.BornFrom = None,
    curve_name: curves.Name = None,
    curve_sheet: curves.Sheet = None,
    curve_quantity: curves.Quantity = None,
    curve_unit: curves.Unit = None,
    compounding: curves.Compounding = None,
    inflation_name: curves.InflationName = None,
    inflation_sheet: curves.InflationSheet = None,
    inflation_quantity: curves.InflationQuantity = None,
    inflation_unit: curves.InflationUnit = None,
    inflation_compounding: curves.InflationCompounding = None,
    as_json: books.Json = False,
    threads: books.Threads = None,
) -> int:
    """Value every row of a book, write the results and a record of the run, and print the totals."""
    named = choices("--sensitivity", sensitivity or (), SENSITIVITIES)
    rates, files = curves.load_curve(curve, curve_name, curve_sheet, curve_quantity, curve_unit, compounding)
    prices, more = curves.load_inflation(
        inflation, inflation_name, inflation_sheet, inflation_quantity, inflation_unit, inflation_compounding
    )
    summary = write_values(
        book,
        books.load_basis(basis, date, gamma, theta),
        rates,
        output,
        inflation=prices,
        by=by,
        columns=books.headings(column),
        sheet=sheet,
        encoding=encoding,
        day_first=day_first,
        born_from=born_from,
        best_estimate=best_estimate,
        sensitivities=sensitivities or named,
        cash_flows=cash_flows,
        bad_rows=bad_rows,
        sources={"basis": basis, **files, **more},
        progress=True,
        threads=threads,
    )
    print(json.dumps(summary.to_dict(), indent=2) if as_json else summary)
    return books.SOME_ROWS_BAD if summary.bad_rows else 0
