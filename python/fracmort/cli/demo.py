"""`fracmort demo`: the README's three commands, on synthetic files."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated

import typer

from .._plotting import load_matplotlib
from ..studies import DATE, paper_prices, throughput, write_scheme, write_templates
from ._app import main
from .options import say

_TABLES = "table.csv --sex male --sex female --other-table employee=employees.csv --improvements 1.25%"
_COMMANDS = (f"table-basis {_TABLES} --date {DATE} -o basis.json", "value valuation.toml", "report valuation.toml")


def command(
    templates: Annotated[
        Path | None,
        typer.Option(help="A folder to work in. It also gets a national life table, a curve and a book of mixed rows."),
    ] = None,
) -> int:
    """Take a synthetic pension scheme to values, capital and a report, and leave its files to copy."""
    saved = [] if templates is None else write_templates(templates)
    folder = write_scheme(saved[0].parent if saved else Path())
    say(f"== A synthetic scheme, which describes no real people\n\n$ cd {folder}")
    with ThreadPoolExecutor(1) as thread:
        thread.submit(load_matplotlib)  # For the report, while the basis is made.
        for line in _COMMANDS:
            say(f"\n$ fracmort {line}\n")
            if code := _run_in(folder, line):
                return code
    for section in (paper_prices, throughput):
        say(f"\n== {section()}")
    say("", *(f"Saved {path}" for path in saved))
    say(f"Open {folder / 'report.html'}. Its inputs are beside it, to copy for your own scheme.")
    return 0


def _run_in(folder: Path, line: str) -> int:
    """Run a command in this process, which has loaded most of what it needs, and return its exit code."""
    before = Path.cwd()
    os.chdir(folder)
    try:
        main(line.split())
    except SystemExit as end:
        return int(end.code or 0)
    finally:
        os.chdir(before)
