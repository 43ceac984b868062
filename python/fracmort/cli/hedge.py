"""`fracmort hedge`: size candidate hedges to a book."""

from pathlib import Path
from typing import Annotated

import typer

from .._storage import check_output, replacing
from ..books.valuation import writer_for
from .options import Word, _book as books


@books.reads_a_book
def command(
    inputs: books.Inputs,
    candidates: Annotated[Path, typer.Option(help="A book of the hedges on offer. Their notionals are ignored.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Where to write their rows: .csv, .parquet or .xlsx.")
    ] = None,
    view: Annotated[Word, typer.Option(help="The loss whose variance to minimise: run_off or one_year.")] = "run_off",
    long_only: Annotated[bool, typer.Option("--long-only/--no-long-only", help="Sell none.")] = False,
    lives: books.Lives = None,
    level_error: books.LevelError = 0,
    level: books.Level = 0.995,
    precision: books.Precision = None,
    scenarios: books.Scenarios = None,
    seed: books.Seed = 0,
    bad_rows: books.BadRows = "stop",
    as_json: books.Json = False,
) -> int:
    """Find the notionals of hedges that minimise a book's variance, and the capital that they save."""
    if output:
        writer_for(output)
        check_output(output, [*inputs.files, candidates])
    hedging = inputs.book.size_hedges(
        inputs.market,
        candidates,
        view=view.replace("-", "_"),
        long_only=long_only,
        lives=lives,
        level_error=level_error,
        level=level,
        precision=precision,
        scenarios=scenarios,
        seed=seed,
        bad_rows=bad_rows,
        progress=True,
        threads=inputs.threads,
    )
    if output:
        with replacing(output) as scratch:
            writer_for(output)(scratch, [hedging.rows], False)
    return books.show(inputs, hedging, as_json, hedging.before.reading, hedging.before.skipped_rows)
