"""`fracmort demo`: a tour that needs no files."""

from pathlib import Path
from typing import Annotated

import typer

from ..studies._demo import tour, write_templates


def command(
    templates: Annotated[
        Path | None, typer.Option(help="A folder in which to save the synthetic life table, curve and book.")
    ] = None,
) -> None:
    """Price the paper's contracts, show the speed, fit a synthetic cohort and value a synthetic book."""
    saved = [] if templates is None else write_templates(templates)
    for section in tour():
        print(f"== {section}\n", flush=True)
    for path in saved:
        print(f"Saved {path}")
