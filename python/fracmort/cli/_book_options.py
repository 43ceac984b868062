"""The options of every command that reads a book."""

from pathlib import Path
from typing import Annotated

import typer

from ..basis import Basis
from ._table_options import pairs

SOME_ROWS_BAD = 3

File = Annotated[Path, typer.Argument(help="A book with a row per contract: CSV, xlsx or Parquet.")]
BasisFile = Annotated[Path, typer.Option(help="A basis that `fracmort basis` or `fracmort table-basis` wrote.")]
Date = Annotated[str | None, typer.Option(help="The valuation date, as in 2026-03-31, in place of the basis's.")]
Gamma = Annotated[float | None, typer.Option(help="The price of Brownian risk, in place of the basis's.")]
Theta = Annotated[float | None, typer.Option(help="The price of jump risk, in place of the basis's.")]
Column = Annotated[
    list[str] | None,
    typer.Option(help="Your heading for a column, as in amount=Pension, or none, as in count=. May be repeated."),
]
Sheet = Annotated[str | None, typer.Option(help="The sheet of a workbook that has several books.")]
Encoding = Annotated[str | None, typer.Option(help="That of a text book which is not Unicode, as in windows-1250.")]
DayFirst = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read 02/07/1960, if its column does not show.")
]
BornFrom = Annotated[int | None, typer.Option(help="For two-digit years of birth, the first of their hundred years.")]
Json = Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")]
Threads = Annotated[int | None, typer.Option(help="The most threads to use. Default: every CPU.")]


def load_basis(path: Path, date: str | None, gamma: float | None, theta: float | None) -> Basis:
    """Read a basis. A date or a price of risk that is not given stays as it was stored."""
    basis = Basis.load(path)
    basis = basis if date is None else basis.at(date)
    return basis.risk_neutral(
        gamma=basis.gamma if gamma is None else gamma, theta=basis.theta if theta is None else theta
    )


def headings(texts: list[str] | None) -> dict[str, str | None]:
    """Return the mapping that the --column options give."""
    return {name: heading or None for name, heading in pairs("--column", texts, "amount=Pension").items()}
