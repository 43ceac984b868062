"""Turn checked rows into the columns of the result."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ... import _core
from ..._checks import Array, choice, choices, instance, thread_count
from ..._errors import AccuracyWarning, InputError, ModelWarning
from ...pricing import EXTENDED, PARAMETERS, FlatCurve, every_parameter
from .._market import Market
from ..reading._layout import Layout
from ..reading._rows import CheckedRows
from ..reading._source import BATCH_ROWS

_REMEDY = (
    'correct the book, or value the rest with bad_rows="mark" (--bad-rows mark); '
    "leave out a column that means something else with columns={name: None} (--column name=)"
)
SENSITIVITIES = (*PARAMETERS, "inflation")


class ValueOptions(NamedTuple):
    """The checked options of a valuation."""

    best_estimate: bool
    sensitivities: tuple[str, ...]
    cash_flows: bool
    bad_rows: str
    duration: bool

    @classmethod
    def of(
        cls,
        best_estimate: bool,
        sensitivities: bool | Iterable[str],
        cash_flows: bool,
        bad_rows: str,
        markets: Sequence[Market],
        *,
        duration: bool,
    ) -> "ValueOptions":
        inflation = ["inflation"] if all(market.inflation for market in markets) else []
        if isinstance(sensitivities, bool):
            sensitivities = [*every_parameter(*(each.basis for each in markets)), *inflation] if sensitivities else ()
        names = choices("sensitivities", sensitivities, SENSITIVITIES)
        if "inflation" in names and not inflation:
            raise InputError("the sensitivity to inflation needs its curve: pass inflation= (--inflation)")
        return cls(
            instance("best_estimate", best_estimate, bool, "True or False"),
            tuple(names),
            instance("cash_flows", cash_flows, bool, "True or False"),
            choice("bad_rows", bad_rows, ("stop", "mark")),
            duration,
        )

    @property
    def is_slow(self) -> bool:
        """Whether valuing a row takes far longer than reading it."""
        return self.cash_flows or len(self.sensitivities) > 2

    @property
    def remedy(self) -> str | None:
        """What to suggest on refusing bad rows, or `None` if they are marked."""
        return _REMEDY if self.bad_rows == "stop" else None


def valued(
    valuer: _core.BookValuer | _core.Sensitivities, rows: CheckedRows, threads: int, *, remark: bool = False
) -> list[Array]:
    """Return values, errors and any derivatives, which are 0 in bad rows. A row that the core refuses becomes bad."""
    (values, errors, flags, *slopes), refusals = valuer.values(rows.native, threads)
    _refuse(rows, refusals)
    if remark:
        # The bits are those of bindings/books.cpp.
        doubtful, rising, extended = (flags.astype(np.uint8) & np.array([[1], [2], [4]], np.uint8)) > 0
        rows.remark("the tolerance was not reached: see the error column", doubtful, AccuracyWarning)
        message = "the basis implies negative mortality before the last payment, so that survival rises"
        rows.remark(message, rising, ModelWarning)
        rows.remark(EXTENDED, extended)
        if (rated := rows.columns["rating"] > 1).any():
            would_pay = (rows.columns["amount"] != 0) & (rows.columns["count"] > 0) & (rows.columns["term"] > 0)
            message = "the rating makes death certain before the first payment, so the value is 0"
            rows.remark(message, rated & would_pay & (values == 0) & ~rows.bad)
    return [each.copy() for each in (values, errors, *slopes)]  # So that a result does not keep the flags alive.


def _refuse(rows: CheckedRows, refusals: dict[int, str]) -> None:
    rows.refuse(np.fromiter(refusals, np.int64), "", list(refusals.values()))


class Valuer:
    """Everything that a request needs, prepared once for all batches."""

    def __init__(self, market: Market, request: ValueOptions, threads: int | None) -> None:
        self._request = request
        self._threads = thread_count(threads)
        self._priced = market.valuer()
        self._physical = market.valuer(market.physical) if request.best_estimate else None
        sums = {f"d_{name}": market.derivative(name) for name in request.sensitivities}
        sums |= {"duration": market.derivative("force of interest")} if request.duration else {}
        self._slopes, self._derivatives = list(sums), _core.Sensitivities(self._priced, list(sums.values()))
        self._undiscounted = market.valuer(market.physical, FlatCurve(0.0)) if request.cash_flows else None
        self._years = [f"cash_flow_{year + 1}" for year in range(math.ceil(self._priced.horizon) + 1)]
        self.batch_rows = math.ceil(BATCH_ROWS / 8) if request.cash_flows else BATCH_ROWS  # Those rows are wide.

    def schema(self, layout: Layout) -> pl.Schema:
        numbers = [
            "value",
            "error",
            *["best_estimate"] * self._request.best_estimate,
            *self._slopes,
            *(self._years if self._undiscounted else ()),
        ]
        problem = {"problem": pl.String()} if self._request.bad_rows == "mark" else {}
        return pl.Schema(
            {**dict.fromkeys(["id", *layout.groups], pl.String()), **dict.fromkeys(numbers, pl.Float64()), **problem}
        )

    def results(self, rows: CheckedRows) -> pl.DataFrame:
        """Return a row of results for each row, empty but for its id and problem if it is bad."""
        values, errors, *slopes = valued(
            self._derivatives if self._slopes else self._priced, rows, self._threads, remark=True
        )
        columns = {"value": values, "error": errors}
        if self._physical:
            is_same = self._physical is self._priced
            columns["best_estimate"] = values if is_same else valued(self._physical, rows, self._threads)[0]
        columns.update(zip(self._slopes, slopes, strict=True))
        if self._request.duration:
            columns["duration"] = -columns["duration"] / np.where(columns["value"] == 0, -np.inf, columns["value"])
        if self._undiscounted:
            flows, refusals = self._undiscounted.by_year(rows.native, len(self._years), self._threads)
            _refuse(rows, refusals)
            columns.update(zip(self._years, flows, strict=True))
        frame = pl.DataFrame({"id": rows.ids, **rows.labels(), **columns})
        if self._request.bad_rows == "stop":
            return frame
        cell = pl.concat_str(
            "column", pl.format("'{}'", pl.col("value").str.slice(0, 40)), separator=" ", ignore_nulls=True
        )
        words = pl.format("{} {}", cell, "reason").str.strip_chars().str.join("; ")
        problems = rows.problems.group_by("row", maintain_order=True).agg(problem=words)["problem"]
        problem = pl.Series("problem", dtype=pl.String).clear(frame.height).scatter(np.flatnonzero(rows.bad), problems)
        return frame.with_columns(problem).with_columns(
            pl.when(pl.col("problem").is_null()).then(pl.col(pl.Float64)).name.keep()
        )
