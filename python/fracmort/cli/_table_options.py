"""The options of every command that reads one life table."""

from pathlib import Path
from typing import Annotated

import typer

File = Annotated[Path, typer.Argument(help="A life table: HMD text, CSV, TSV, xlsx, Parquet or XTbML.")]
Sex = Annotated[str | None, typer.Option(help="male, female or total, if the file holds several.")]
Quantity = Annotated[str | None, typer.Option(help="qx or mx, if the file does not say.")]
Exposures = Annotated[Path | None, typer.Option(help="Exposures, if the file holds counts of deaths.")]
Sheet = Annotated[str | None, typer.Option(help="The one sheet of a workbook to read.")]
ByBirth = Annotated[
    bool | None, typer.Option("--by-birth/--by-calendar-year", help="What the years are, if the file does not say.")
]
