"""`fracmort reproduce`: recompute the paper's numerical results."""

from pathlib import Path
from typing import Annotated

import typer

from ..studies._lift_figures import figure_folder, save_lift_figures
from ..studies._lift_tables import lift_tables
from ..studies._robustness import sweep, sweep_report


def command(
    figures: Annotated[
        Path | None, typer.Option(help='A folder to save the figures in. It needs the "plot" extra.')
    ] = None,
) -> None:
    """Recompute the paper's tables beside its own figures, and test its residual correction."""
    folder = None if figures is None else figure_folder(figures)
    print(lift_tables(), sweep_report(sweep()), sep="\n\n")
    if folder is not None:
        print("", *(f"Saved {path}" for path in save_lift_figures(folder)), sep="\n")
