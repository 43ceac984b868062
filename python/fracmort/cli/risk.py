"""`fracmort risk`: measure a book's longevity risk."""

from pathlib import Path
from typing import Annotated

import typer

from .._plotting import check_figure_path, save_figure
from .._storage import check_output
from .options import _book as books


@books.reads_a_book
def command(
    inputs: books.Inputs,
    lives: books.Lives = None,
    level_error: books.LevelError = 0,
    by: books.By = None,
    level: books.Level = 0.995,
    precision: books.Precision = None,
    scenarios: books.Scenarios = None,
    seed: books.Seed = 0,
    plot: Annotated[Path | None, typer.Option(help="Draw the distributions to a .png, .svg or .pdf file.")] = None,
    bad_rows: books.BadRows = "stop",
    as_json: books.Json = False,
) -> int:
    """Measure a book's risk in run-off, over one year and under the Solvency II shock, with and without hedges."""
    if plot:
        check_figure_path("--plot", plot)
        check_output(plot, inputs.files)
    risk = inputs.book.risk(
        inputs.market,
        lives=lives,
        level_error=level_error,
        by=by,
        level=level,
        precision=precision,
        scenarios=scenarios,
        seed=seed,
        bad_rows=bad_rows,
        progress=True,
        threads=inputs.threads,
    )
    code = books.show(inputs, risk, as_json, risk.reading, risk.skipped_rows)
    if plot:
        save_figure(risk.plot(), plot)
    return code
