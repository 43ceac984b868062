"""The options of every command that reads one life table."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..._errors import InputError
from . import Word

File = Annotated[Path, typer.Argument(help="A life table: HMD text, CSV, TSV, xlsx, Parquet or XTbML.")]
Sex = Annotated[str | None, typer.Option(help="male, female or total, if the file holds several.")]
Quantity = Annotated[Word | None, typer.Option(help="qx, mx or lx, if the file does not say.")]
Exposures = Annotated[Path | None, typer.Option(help="Exposures, if the file holds counts of deaths.")]
Sheet = Annotated[str | None, typer.Option(help="The one sheet of a workbook to read.")]
ByBirth = Annotated[
    bool | None, typer.Option("--by-birth/--by-calendar-year", help="What the years are, if the file does not say.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", help="The file's heading for a column, as in year=year_id. May be repeated."),
]
Where = Annotated[
    list[str] | None, typer.Option(help="Read only the rows with this cell, as in Scenario=Reference. May be repeated.")
]


def pairs(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """Return the mapping that the repeats of an option such as --where give."""
    mapping: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{option} must look like {example}, not {text!r}")
        if mapping.setdefault(name.strip(), value) != value:
            raise InputError(f"{option} gives two headings or values for {name.strip()}; keep one")
    return mapping


def selection(columns: list[str] | None, where: list[str] | None) -> dict[str, Any]:
    """Return --column and --where as arguments of `read_life_table`."""
    return {
        "columns": pairs("--column", columns, "year=year_id"),
        "where": pairs("--where", where, "Scenario=Reference"),
    }


def standard_column(text: str) -> str | int:
    """Return a position, or else a heading. A number of four digits is a year that heads a column."""
    return int(text) if text.isdecimal() and len(text) < 4 else text
