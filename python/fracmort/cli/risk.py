"""`fracmort risk`: measure a book's longevity risk."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .._plotting import check_figure_path, save_figure
from .._storage import refuse_overwrite
from ..books import book_risk
from . import _book_options as books
from . import _curve_options as curves


def command(
    book: books.File,
    basis: books.BasisFile,
    curve: curves.Source,
    level: Annotated[float, typer.Option(help="The probability for value at risk and expected shortfall.")] = 0.995,
    scenarios: Annotated[int, typer.Option(help="How many scenarios to draw.")] = 100_000,
    seed: Annotated[int, typer.Option(help="The scenarios' seed.")] = 0,
    plot: Annotated[Path | None, typer.Option(help="Draw the distributions to a .png, .svg or .pdf file.")] = None,
    bad_rows: Annotated[str, typer.Option(help="stop, or skip to leave them out and exit with code 3.")] = "stop",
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
    """Measure a book's risk in run-off, over one year and under the Solvency II shock, with and without hedges."""
    rates, files = curves.load_curve(curve, curve_name, curve_sheet, curve_quantity, curve_unit, compounding)
    prices, more = curves.load_inflation(
        inflation, inflation_name, inflation_sheet, inflation_quantity, inflation_unit, inflation_compounding
    )
    if plot:
        check_figure_path("--plot", plot)
        refuse_overwrite(plot, [book, basis, *files.values(), *more.values()])
    risk = book_risk(
        book,
        books.load_basis(basis, date, gamma, theta),
        rates,
        level=level,
        scenarios=scenarios,
        seed=seed,
        inflation=prices,
        columns=books.headings(column),
        sheet=sheet,
        encoding=encoding,
        day_first=day_first,
        born_from=born_from,
        bad_rows=bad_rows,
        progress=True,
        threads=threads,
    )
    print(json.dumps(risk.to_dict(), indent=2) if as_json else risk)
    if plot:
        save_figure(risk.plot(), plot)
    return books.SOME_ROWS_BAD if risk.skipped_rows else 0
