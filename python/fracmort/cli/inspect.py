"""`fracmort inspect`: show how a life table is understood."""

from pathlib import Path
from typing import Annotated

import typer

from ..data import read_life_table


def command(
    file: Annotated[Path, typer.Argument(help="A life table: HMD text, CSV, TSV, xlsx, Parquet or XTbML.")],
    sex: Annotated[str | None, typer.Option(help="male, female or total, if the file holds several.")] = None,
    quantity: Annotated[str | None, typer.Option(help="qx or mx, if the file does not say.")] = None,
    exposures: Annotated[Path | None, typer.Option(help="Exposures, if the file holds counts of deaths.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The one sheet of a workbook to read.")] = None,
    by_birth: Annotated[
        bool | None, typer.Option("--by-birth/--by-calendar-year", help="What the years are, if the file does not say.")
    ] = None,
) -> None:
    """Show how a life table is understood: its quantity, sex, years, ages and gaps."""
    print(read_life_table(file, sex=sex, quantity=quantity, exposures=exposures, sheet=sheet, by_birth=by_birth))
