"""Candidate hedges as rows in our own terms, and as rows under a book's headings."""

import numpy as np
import polars as pl

from ..._errors import InputError
from ...basis import Basis
from ...pricing import PRODUCTS
from .._columns import COLUMNS
from ..reading._layout import IN_MONTHS, Layout
from ..reading._rows import CheckedRows

_TERMS = ("term", "frequency", "deferral", "maturity", "settlement", "strike", "lower", "upper")


def candidate_rows(rows: CheckedRows, basis: Basis) -> pl.DataFrame:
    """Return the candidates' terms, but for their size."""
    given, empty = rows.parsed.given, np.full(rows.bad.size, np.nan)

    def listed(name: str) -> list[str | None]:
        first, length = (rows.native.column(part).astype(int) for part in (f"{name}_first", name))
        lists = (rows.parsed.pool[at : at + count].tolist() for at, count in zip(first, length, strict=True))
        return ["; ".join(map(repr, numbers)) or None for numbers in lists]

    columns = {
        "id": rows.parsed.ids if "id" in rows.layout.places else "hedge " + rows.parsed.ids,
        "product": np.array(list(PRODUCTS))[rows.products.astype(int)],
        "sex": np.array(basis.sexes)[rows.native.column("sex").astype(int)],
        "age": rows.native.column("age"),
        **{
            name: pl.Series(np.nan_to_num(given.get(name, empty), nan=np.nan, posinf=0)).fill_nan(None)
            for name in _TERMS
        },
        **{name: listed(name) for name in ("fixed", "times")},
    }
    return pl.DataFrame(columns, schema_overrides={"fixed": pl.String, "times": pl.String})


def under_headings(rows: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Give each column the book's heading and unit, if the book has it. Empty columns are dropped."""
    rows = rows if "sex" in layout.places else rows.drop("sex")  # The basis then has only one.
    sources = {IN_MONTHS.get(name, name): name for name in layout.places}
    sources.setdefault("notional", sources.get("amount", ""))
    columns = []
    for column in (column for column in rows if column.null_count() < rows.height):
        if not (source := sources.get(column.name)):
            if column.name in layout.named and column.name != "id":
                raise InputError(
                    f"the hedges need the column {column.name!r}, but columns leaves it out of the book, so they could "
                    "not join it; rename that column of the book instead"
                )
            columns.append(column)
            continue
        unit = layout.units[source]
        if unit.times != unit.per and COLUMNS[column.name].holds == "list":
            numbers = pl.element().cast(pl.Float64) * unit.per / unit.times
            column = column.str.split("; ").list.eval(numbers.cast(pl.String)).list.join("; ")
        elif unit.times != unit.per:
            column = column * unit.per / unit.times
        columns.append(column.alias(layout.used[source]))
    return pl.DataFrame(columns)
