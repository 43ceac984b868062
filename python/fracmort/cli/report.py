"""`fracmort report`: write a book's report."""

from pathlib import Path
from typing import Annotated

import typer

from .options import _book as books


@books.reads_a_book
def command(
    inputs: books.Inputs,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the page: a name that ends in .html.")],
    title: Annotated[str, typer.Option(help="The page's heading.")] = "Longevity valuation",
    by: books.By = None,
    lives: books.Lives = True,
    level_error: books.LevelError = 0,
    regime: books.Regime = None,
    reinsured_swaps: books.ReinsuredSwaps = None,
    level: books.Level = 0.995,
    precision: books.Precision = None,
    scenarios: books.Scenarios = None,
    seed: books.Seed = 0,
    bad_rows: books.BadRows = "stop",
    as_json: books.Json = False,
) -> int:
    """Write a book's values, cash flows, capital, assumptions and warnings to one HTML page, and print its risk."""
    risk = inputs.book.write_report(
        inputs.market,
        output,
        title=title,
        by=by,
        lives=bool(lives),
        level_error=level_error,
        regime=regime,
        reinsured_swaps=reinsured_swaps,
        level=level,
        precision=precision,
        scenarios=scenarios,
        seed=seed,
        bad_rows=bad_rows,
        sources=inputs.sources,
        progress=True,
        threads=inputs.threads,
    )
    return books.show(inputs, risk, as_json, risk.reading, risk.skipped_rows)
