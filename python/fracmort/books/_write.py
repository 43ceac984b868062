"""Value a book of any length into a file, and keep a record of the run."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from .._errors import InputError
from .._storage import PathLike, as_path, refuse_overwrite, replacing, write_document
from .._text import text_table
from .._values import Value
from .._version import installed_version
from ..basis import Basis
from ..model._files import encode
from ..pricing import instruction_set
from ..pricing._curves import Curve
from ..pricing._products import PRODUCTS
from ..tabular._source import opened_file
from ._book import OpenBook
from ._outputs import require_room, writer_for
from ._problems import Remarks
from ._rows import NO_PRODUCT, CheckedRows
from ._valuer import Request, Valuer

_ANNUITY = list(PRODUCTS).index("annuity")
_NET = "annuities less hedges"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BookSummary(Value):
    """What `write_values` did. Print it for a table of totals.

    Attributes:
        rows: The rows written, bad ones included.
        bad_rows: How many of them were marked and not valued.
        totals: The number of rows and the sum of each column of results, for each product, for "all", and, if
            there are other products beside annuities, for "annuities less hedges".
        unused_columns: The book's headings that played no part.
    """

    rows: int
    bad_rows: int
    totals: dict[str, dict[str, float]]
    unused_columns: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, ready for JSON."""
        return self._arguments() | {"unused_columns": list(self.unused_columns)}

    def __str__(self) -> str:
        names = [name for name in self.totals["all"] if not name.startswith("cash_flow")]
        forms = {"rows": ",.0f", "error": ".2g"}
        lines = ([key, *(f"{sums[n]:{forms.get(n, ',.2f')}}" for n in names)] for key, sums in self.totals.items())
        bad = f"\n{self.bad_rows:,} of {self.rows:,} rows are bad, and are in no total" if self.bad_rows else ""
        return text_table(["product", *names], lines) + bad


def write_values(
    book: object,
    basis: Basis,
    curve: Curve,
    output: PathLike,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    best_estimate: bool = False,
    sensitivities: bool | Iterable[str] = False,
    cash_flows: bool = False,
    bad_rows: str = "stop",
    sources: Mapping[str, PathLike] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> BookSummary:
    """Write what `value_book` would return to a file, in memory that does not grow with the book, and return totals.

    The file is written whole or not at all, and never over an input. A record of the run goes beside it, under its
    name with ".run.json" added: the version, the options, the totals and the SHA-256 of the inputs and the output.

    Args:
        book, basis, curve, columns, sheet, encoding, best_estimate, sensitivities, cash_flows, bad_rows, threads: As
            for `value_book`.
        output: A path that ends in .csv, .parquet or .xlsx. In CSV, an id that a spreadsheet would take for a formula
            gets a leading apostrophe.
        sources: Other files to name in the record and to protect, as in {"basis": "basis.json"}.
        progress: Show a progress bar, if on a terminal.
    """
    request = Request.of(best_estimate, sensitivities, cash_flows, bad_rows, [basis])
    target = as_path("output", output)
    write = writer_for(target)
    record = target.with_name(f"{target.name}.run.json")
    files = {"book": book} if isinstance(book, str | os.PathLike) else {}
    if not isinstance(sources, Mapping | None):
        raise InputError(f'sources must name files by role, as in {{"basis": "basis.json"}}, not {sources!r:.60}')
    inputs = {role: as_path(role, path) for role, path in (files | dict(sources or {})).items()}
    for path in (target, record):
        refuse_overwrite(path, inputs.values())
    valuer = Valuer(basis, curve, request, threads)
    opened = OpenBook(book, basis, columns, sheet, encoding)
    remarks = Remarks()
    totals = _Totals()
    batches = opened.valued(
        valuer.results,
        remarks,
        remedy=request.remedy,
        size=valuer.batch_rows,
        progress=progress,
        limit=partial(require_room, target),
    )

    # The record replaces an earlier one only once the output has.
    with replacing(record, like=target) as scratch_record, replacing(target) as scratch:
        described = {role: {"file": str(path), "sha256": _digest(path)} for role, path in inputs.items()}
        write(scratch, (totals.add(rows, results) for rows, results in batches))
        summary = totals.summary(opened.layout.unused)
        content = {
            "fracmort": installed_version(),
            "instruction_set": instruction_set(),
            "finished": datetime.now(timezone.utc).isoformat(timespec="seconds"),
            "inputs": described,
            "output": {"file": str(target), "sha256": _digest(scratch)},
            "options": {**request._asdict(), "sheet": sheet, "encoding": encoding, "columns": opened.headings},
            "basis": {"year": basis.year, "gamma": encode(basis.gamma), "theta": basis.theta, "sha256": _mark(basis)},
            "curve": {"kind": type(curve).__name__, **{k: encode(v) for k, v in curve._arguments().items()}},
            "warnings": [*opened.layout.doubts, *remarks.warn()],
        }
        write_document(scratch_record, "run", 1, content | summary.to_dict())
    return summary


class _Totals:
    def __init__(self) -> None:
        self._parts: list[pl.DataFrame] = []

    def add(self, rows: CheckedRows, results: pl.DataFrame) -> pl.DataFrame:
        products = np.broadcast_to(rows.products, results.height).astype(np.uint8)
        for code in np.flatnonzero(np.bincount(products)):
            sums = results.filter(products == code).select(pl.len().alias("rows"), pl.col(pl.Float64).sum())
            self._parts.append(sums.cast(pl.Float64).with_columns(code=int(code)))
        return results

    def summary(self, unused: tuple[str, ...]) -> BookSummary:
        parts = pl.concat(self._parts)
        good = parts.filter(pl.col("code") != NO_PRODUCT)

        def total(frame: pl.DataFrame) -> dict[str, float]:
            return frame.drop("code").sum().cast({"rows": pl.Int64}).row(0, named=True)

        codes = sorted(set(good["code"]))
        totals = {list(PRODUCTS)[code]: total(good.filter(pl.col("code") == code)) for code in codes}
        totals["all"] = total(good)
        if len(codes) > 1 and _ANNUITY in codes:
            sign = pl.when(pl.col("code") == _ANNUITY).then(1).otherwise(-1)
            totals[_NET] = total(good.with_columns(pl.exclude("rows", "error", "code") * sign))
        if not all(math.isfinite(number) for sums in totals.values() for number in sums.values()):
            raise InputError("the totals overflow; check the amounts, the escalation and the curve's rates")
        rows = int(parts["rows"].sum())
        return BookSummary(rows=rows, bad_rows=rows - int(totals["all"]["rows"]), totals=totals, unused_columns=unused)


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with opened_file(path) as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _mark(basis: Basis) -> str:
    """Hash the numbers that decide the values, which identifies a basis that never was a file."""
    driver = [basis.sexes, basis.ages, basis.hurst, basis.p1, encode(basis.jumps)]
    by_cohort = [basis.best_estimate, basis.a, basis.sigma]
    if not basis._is_papers:
        driver.append(basis.elasticity)
        by_cohort.append(basis.passing)
    arrays = (np.asarray(array, "<f8").tobytes() for array in by_cohort)
    return hashlib.sha256(b"".join([json.dumps(driver).encode(), *arrays])).hexdigest()
