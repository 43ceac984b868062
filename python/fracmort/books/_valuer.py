"""Turn checked rows into the columns of the result."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from .. import _core
from .._checks import Array, choice, choices, instance, thread_count
from .._errors import AccuracyWarning, ModelWarning
from ..basis import Basis
from ..model import Model
from ..pricing import FlatCurve
from ..pricing._curves import EXTENDED, Curve
from ..pricing._sensitivities import PARAMETERS, bumps, every_parameter
from ._book import BATCH_ROWS
from ._rows import CheckedRows

_REMEDY = 'correct the book, or value the rest with bad_rows="mark" (--bad-rows mark)'
_MOST_TABLES = 120_000  # Of yearly sums, at about 1 kB each.


class Request(NamedTuple):
    """The checked options of a valuation."""

    best_estimate: bool
    sensitivities: tuple[str, ...]
    cash_flows: bool
    bad_rows: str

    @classmethod
    def of(
        cls,
        best_estimate: bool,
        sensitivities: bool | Iterable[str],
        cash_flows: bool,
        bad_rows: str,
        bases: Iterable[Basis],
    ) -> "Request":
        if isinstance(sensitivities, bool):
            sensitivities = every_parameter(*map(_checked, bases)) if sensitivities else ()
        return cls(
            instance("best_estimate", best_estimate, bool, "True or False"),
            tuple(choices("sensitivities", sensitivities, PARAMETERS)),
            instance("cash_flows", cash_flows, bool, "True or False"),
            choice("bad_rows", bad_rows, ("stop", "mark")),
        )

    @property
    def remedy(self) -> str | None:
        """What to suggest on refusing bad rows, or `None` if they are marked."""
        return _REMEDY if self.bad_rows == "stop" else None


def _checked(basis: Basis) -> Basis:
    return instance("basis", basis, Basis, "a basis, from fm.estimate_basis or fm.Basis.load")


class CohortModels:
    """A basis's models, in the core's order."""

    def __init__(self, basis: Basis) -> None:
        self._ages = sorted(_checked(basis).ages)
        self.models = [basis.model(sex=sex, age=age) for sex in basis.sexes for age in self._ages]
        self.is_physical = basis.theta == 0 and basis.gamma == 0

    @property
    def physical(self) -> list[Model]:
        return self.models if self.is_physical else [model.risk_neutral() for model in self.models]

    def valuer(self, models: Sequence[Model], curve: Curve, peers: int) -> _core.BookValuer:
        """Return the core's valuer, which shares the memory for tables with `peers` in all."""
        instance("curve", curve, Curve, "a curve, such as fm.FlatCurve(0.02)")
        ages = np.array(self._ages, float)
        return _core.BookValuer([model._native for model in models], ages, curve._native, _MOST_TABLES // peers)

    def bumped(self, curve: Curve, name: str) -> Iterator[tuple[float, list[Model], Curve]]:
        """Yield the terms of a derivative. Each cohort's `a` moves by one amount, and its scales by one factor."""
        if name not in ("a", "sigma", "passing"):
            for terms in zip(*(bumps(model, curve, name) for model in self.models), strict=True):
                yield terms[0].weight, [term.model for term in terms], terms[0].curve
            return
        probe = replace(self.models[0], a=min(model.a for model in self.models), sigma=1.0, passing=1.0)
        for weight, moved, _ in bumps(probe, curve, name):
            yield (
                weight,
                [
                    replace(
                        m, a=m.a - probe.a + moved.a, sigma=m.sigma * moved.sigma, passing=m.passing * moved.passing
                    )
                    for m in self.models
                ],
                curve,
            )


def valued(valuer: _core.BookValuer, rows: CheckedRows, threads: int, *, remark: bool = False) -> tuple[Array, Array]:
    """Return values and errors, which are 0 in bad rows. A row that the core refuses becomes a bad one."""
    values, errors, doubtful, rising, extended, refusals = valuer.values(rows.native, threads)
    _refuse(rows, refusals)
    if remark:
        rows.remark("the tolerance was not reached: see the error column", doubtful, AccuracyWarning)
        message = "the basis implies negative mortality before the last payment, so that survival rises"
        rows.remark(message, rising, ModelWarning)
        rows.remark(EXTENDED, extended)
    return values, errors


def _refuse(rows: CheckedRows, refusals: dict[int, str]) -> None:
    rows.refuse(np.fromiter(refusals, np.int64), "", list(refusals.values()))


class Valuer:
    """Everything that a request needs, prepared once for all batches."""

    def __init__(self, basis: Basis, curve: Curve, request: Request, threads: int | None) -> None:
        self._request = request
        self._threads = thread_count(threads)
        cohorts = CohortModels(basis)
        peers = 1 + request.best_estimate + request.cash_flows + 4 * len(request.sensitivities)
        self._market = cohorts.valuer(cohorts.models, curve, peers)
        self._sums: dict[str, list[tuple[float, _core.BookValuer]]] = {}
        if request.best_estimate:
            physical = self._market if cohorts.is_physical else cohorts.valuer(cohorts.physical, curve, peers)
            self._sums["best_estimate"] = [(1.0, physical)]
        for name in request.sensitivities:
            terms = cohorts.bumped(curve, name)
            self._sums[f"d_{name}"] = [(w, cohorts.valuer(models, moved, peers)) for w, models, moved in terms]
        self._undiscounted = cohorts.valuer(cohorts.physical, FlatCurve(0.0), peers) if request.cash_flows else None
        self._years = [f"cash_flow_{year + 1}" for year in range(math.ceil(self._market.horizon) + 1)]
        self.batch_rows = math.ceil(BATCH_ROWS / 8) if request.cash_flows else BATCH_ROWS

    @property
    def schema(self) -> pl.Schema:
        numbers = ["value", "error", *self._sums, *(self._years if self._undiscounted else ())]
        problem = {"problem": pl.String()} if self._request.bad_rows == "mark" else {}
        return pl.Schema({"id": pl.String(), **dict.fromkeys(numbers, pl.Float64()), **problem})

    def results(self, rows: CheckedRows) -> pl.DataFrame:
        """Return a row of results for each row, empty but for its id and problem if it is bad."""
        columns = dict(zip(("value", "error"), valued(self._market, rows, self._threads, remark=True), strict=True))
        for name, terms in self._sums.items():
            columns[name] = sum(w * valued(valuer, rows, self._threads)[0] for w, valuer in terms)  # type: ignore[assignment]
        if self._undiscounted:
            flows, refusals = self._undiscounted.by_year(rows.native, len(self._years), self._threads)
            _refuse(rows, refusals)
            columns.update(zip(self._years, flows, strict=True))
        frame = pl.DataFrame({"id": rows.ids, **columns})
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
