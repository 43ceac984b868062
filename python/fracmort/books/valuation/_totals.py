"""Total a book's results, by product and by any of its columns. A duration is weighted by value."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
import polars as pl

from ..._checks import choices
from ..._core import BENEFITS
from ..._errors import InputError
from ...pricing import PRODUCTS
from ..reading._bound_book import BoundBook
from ..reading._rows import CheckedRows
from ._summary import BookSummary

MOST_GROUPS = 100_000
_BENEFITS = [list(PRODUCTS).index(name) for name in BENEFITS]
NET_OF_HEDGES = "annuities less hedges"
_FIGURES = pl.col(pl.Float64)
_Frame = TypeVar("_Frame")


def total_values(values: _Frame, by: str | Iterable[str] | None = None) -> _Frame:
    """Return the number of `rows`, each figure's sum and the `duration` for each group, in a frame of the same kind.

    Args:
        values: What `Book.value`, `value_book` or `value_spark` returned. Its bad rows are in no total.
        by: Its columns to total by, by default all those of text but `id` and `problem`. Letter case is ignored in
            their cells, except in an id.
    """
    totals: _Frame = _totals(values, by)
    return totals


def _totals(values: Any, by: str | Iterable[str] | None) -> Any:
    is_spark = hasattr(values, "mapInArrow")
    if not (is_spark or isinstance(values, pl.DataFrame)) or "value" not in values.columns:
        raise InputError(
            f"values must be what book.value, fm.value_book or fm.value_spark returned, not {type(values).__name__}"
        )
    kinds = dict(values.dtypes) if is_spark else values.schema
    figures = [name for name, kind in kinds.items() if kind == ("double" if is_spark else pl.Float64)]
    labels = [name for name in kinds if name not in figures]
    keys = [name for name in labels if name not in ("id", "problem")] if by is None else choices("by", by, labels)
    if is_spark:
        return spark_totals(values, keys, figures)
    return _finished(_summed(_weighted(values.select(*keys, *figures)), keys), keys)


def _weighted(results: pl.DataFrame) -> pl.DataFrame:
    """Return the good rows, in figures that add up."""
    good = results.filter(pl.col("value").is_not_null()) if results["value"].null_count() else results
    durations = [pl.col("duration") * pl.col("value")] if "duration" in results.columns else []
    return good.with_columns(*durations, rows=pl.lit(1, pl.Int64))


def folded(keys: Sequence[str]) -> list[pl.Expr]:
    """Return what makes a group of each column's cells, under a name that no column has."""
    cells = (pl.col(key) if key == "id" else pl.col(key).cast(pl.String).str.to_lowercase() for key in keys)
    return [each.alias("=" * (i + 1)) for i, each in enumerate(cells)]


def _summed(frame: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    sums = pl.col("rows").sum(), _FIGURES.sum()
    if not keys:
        return frame.select(*sums)
    return frame.group_by(folded(keys)).agg(pl.col(keys).min(), *sums).select(*keys, "rows", _FIGURES)


def _finished(sums: pl.DataFrame, keys: Sequence[str] = ()) -> pl.DataFrame:
    if "duration" in sums.columns:
        sums = sums.with_columns(pl.when(pl.col("value") != 0).then(pl.col("duration") / pl.col("value")).otherwise(0))
    return sums.sort(keys, nulls_last=True) if keys else sums


def spark_totals(values: Any, keys: Sequence[str], figures: Sequence[str], counted: str | None = None) -> Any:
    """Total a Spark DataFrame. If its rows are totals already, `counted` names the column that counts theirs."""
    from pyspark.sql import functions

    def column(name: str) -> Any:
        return functions.col(f"`{name.replace('`', '``')}`")

    value = functions.sum("value")
    sums = {name: functions.sum(column(name)) for name in figures}
    if "duration" in sums:
        sums["duration"] = functions.when(
            value != 0, functions.sum(column("duration") * column("value")) / value
        ).otherwise(0.0)
    cells = [
        (column(key) if key == "id" else functions.lower(column(key))).alias("=" * (i + 1))
        for i, key in enumerate(keys)
    ]
    rows = functions.sum(counted) if counted else functions.count("value")
    totals = {key: functions.min(column(key)) for key in keys} | {"rows": rows} | sums
    groups = values.where(column("value").isNotNull()).groupBy(*cells)
    return groups.agg(*(total.alias(name) for name, total in totals.items())).select(*map(column, totals))


class Totals:
    """The totals of a book that is valued a batch at a time."""

    def __init__(self, keys: Sequence[str]) -> None:
        self.rows = 0
        self._keys = keys
        self._products: list[pl.DataFrame] = []
        self._groups: list[pl.DataFrame] = []

    def add(self, rows: CheckedRows, results: pl.DataFrame) -> pl.DataFrame:
        """Count a batch's results, and return them."""
        self.rows += rows.bad.size
        products = rows.products.astype(np.int8)
        products = products if results.height == products.size else products[~rows.bad]
        figures = results.select(_FIGURES)
        # Bad rows have the code -1. They are in no total, but give the totals their columns if there is no other row.
        for code in (np.flatnonzero(np.bincount(products + 1)) - 1).tolist() or [-1]:
            self._products.append(_summed(_weighted(figures.filter(products == code)), ()).with_columns(code=int(code)))
        if self._keys:
            groups = _summed(_weighted(results.select(*self._keys, _FIGURES)), self._keys)
            self._groups = [_summed(pl.concat([*self._groups, groups]), self._keys)]
            if self._groups[0].height > MOST_GROUPS:
                raise InputError(f"by gives over {MOST_GROUPS:,} groups; total the written values with fm.total_values")
        return results

    def summary(self, book: BoundBook) -> BookSummary:
        sums = self._by_product()
        return BookSummary(
            date=book.market.basis.date,
            rows=self.rows,
            bad_rows=self.rows - int(sums["all"]["rows"]),
            totals=sums,
            groups=_finished(self._groups[0], self._keys).to_dicts() if self._groups else [],
            unused_columns=book.layout.unused,
            reading=book.reading(),
        )

    def _by_product(self) -> dict[str, dict[str, float]]:
        parts = pl.concat(self._products).filter(pl.col("code") >= 0)

        def total(frame: pl.DataFrame) -> dict[str, float]:
            return _finished(_summed(frame, ())).row(0, named=True)

        codes = sorted(set(parts["code"]))
        totals = {list(PRODUCTS)[code]: total(parts.filter(pl.col("code") == code)) for code in codes}
        totals["all"] = total(parts)
        if len({code in _BENEFITS for code in codes}) > 1:
            sign = pl.when(pl.col("code").is_in(_BENEFITS)).then(1).otherwise(-1)
            totals[NET_OF_HEDGES] = total(parts.with_columns(pl.exclude("rows", "error", "code") * sign))
        if not all(math.isfinite(number) for sums in totals.values() for number in sums.values()):
            raise InputError("the totals overflow; check the amounts, the escalation and the curve's rates")
        return totals
