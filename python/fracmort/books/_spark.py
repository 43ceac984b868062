"""Value a Spark DataFrame."""

import os
import pickle
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import polars as pl

from .._checks import instance
from .._errors import InputError
from .._optional import require
from ..basis import Basis
from ..pricing._curves import Curve
from ._book import OpenBook
from ._layout import Naming
from ._problems import Remarks
from ._valuer import Request, Valuer

_BOOK = "the Spark DataFrame"


def value_spark(
    book: Any,
    basis: Basis | Mapping[str, Basis | tuple[Basis, Curve]],
    curve: Curve,
    *,
    columns: Mapping[str, str] | None = None,
    best_estimate: bool = False,
    sensitivities: bool | Iterable[str] = False,
    cash_flows: bool = False,
    bad_rows: str = "stop",
) -> Any:
    """Return what `value_book` would, as a lazy Spark DataFrame, whatever the partitioning. Needs the spark extra.

    Args:
        book: A Spark DataFrame with a book's columns. It needs an `id`, since its rows have no order.
        basis: One basis, or scenarios by name: each a basis, or a basis and its own curve. Scenarios give a row for
            each row and scenario, with a first column `scenario`.
        curve, columns, best_estimate, sensitivities, cash_flows: As for `value_book`.
        bad_rows: "stop" fails the job at the first batch with a bad row, and "mark" adds a `problem` column.

    Every worker needs fracmort installed. Each task uses one thread. Its warnings, which name rows by their ids, go to
    its worker's log.
    """
    require("pyspark", "spark")
    from pyspark.sql.types import DoubleType, StringType, StructField, StructType

    if not hasattr(book, "mapInArrow"):
        raise InputError(f"book must be a Spark DataFrame, not {type(book).__name__}; use fm.value_book for others")
    named = isinstance(basis, Mapping)
    scenarios: dict[str, tuple[Basis, Curve]] = {}
    for name, given in basis.items() if isinstance(basis, Mapping) else [("", basis)]:
        pair = given if isinstance(given, tuple) and len(given) == 2 else (given, curve)
        scenarios[instance("a scenario's name", name, str, "text")] = pair
    if not scenarios:
        raise InputError("basis must name at least one scenario")
    request = Request.of(best_estimate, sensitivities, cash_flows, bad_rows, [each for each, _ in scenarios.values()])

    schemas = [Valuer(*pair, request, 1).schema for pair in scenarios.values()]
    sexed = any(len(each.sexes) > 1 for each, _ in scenarios.values())
    layout = Naming(columns).layout(_BOOK, book.columns, ["id", "age", "sex"][: 2 + sexed])
    layout.warn(_BOOK)
    schema = ({"scenario": pl.String()} if named else {}) | dict(sorted(schemas, key=len)[-1].items())
    headings = [book.columns[place] for place in layout.places.values()]
    numbered = book.toDF(*(f"c{place}" for place in range(len(book.columns))))
    chosen = numbered.select(*(f"c{place}" for place in layout.places.values()))
    for heading, (_, kind) in zip(headings, chosen.dtypes, strict=True):
        if kind.startswith("interval"):
            raise InputError(f"the column {heading!r} of {_BOOK} holds an {kind}; give it as a number of years")
    job = pickle.dumps(partial(_value_partition, headings, dict(columns or {}), scenarios, request, schema))

    def value(batches: Iterable[Any]) -> Any:
        # Polars sizes its pool on loading, so the job, which loads it, is unpacked only now.
        os.environ.setdefault("POLARS_MAX_THREADS", "1")
        return pickle.loads(job)(batches)

    kinds = {name: StringType() if kind == pl.String else DoubleType() for name, kind in schema.items()}
    return chosen.mapInArrow(value, StructType([StructField(name, kind) for name, kind in kinds.items()]))


def _value_partition(
    headings: list[str],
    columns: dict[str, str],
    scenarios: dict[str, tuple[Basis, Curve]],
    request: Request,
    schema: dict[str, Any],
    batches: Iterable[Any],
) -> Iterator[Any]:
    import pyarrow as pa

    target = pa.schema([(name, pa.string() if kind == pl.String else pa.float64()) for name, kind in schema.items()])
    valuers: dict[str, Valuer] = {}
    remarks = Remarks(by_id=True)
    for batch in (batch.rename_columns(headings) for batch in batches if batch.num_rows):
        for name, (basis, curve) in scenarios.items():
            if name not in valuers:
                valuers[name] = Valuer(basis, curve, request, 1)
            book = OpenBook(batch, basis, columns)
            book.file = f"a batch of {_BOOK}"
            for _, frame in book.valued(valuers[name].results, remarks, remedy=request.remedy, in_memory=True):
                results = frame.with_columns(scenario=pl.lit(name))
                # A scenario whose tables end sooner than another's has no cash flow in the last years.
                nothing = {c: pl.when(pl.col("value").is_not_null()).then(0.0) for c in schema if c not in results}
                yield from results.with_columns(**nothing).select(*schema).to_arrow().cast(target).to_batches()
    remarks.warn()
