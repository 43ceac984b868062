"""Value a Spark DataFrame, row by row or in total under many markets."""

import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

import numpy as np
import polars as pl

from ..._checks import instance
from ..._errors import FracmortWarning, InputError, warn
from ..._optional import require
from ..._storage import PathLike
from ...basis import Basis
from ...pricing import Curve
from .._columns import COLUMNS
from .._market import Market
from .._names import Inflation
from .._units import PayPeriod
from ..reading._bound_book import BoundBook
from ..reading._layout import Groups, Layout, group_names
from ..reading._options import Headings, ReadingOptions
from ..reading._problems import BadRows, checked_bad_rows
from ..reading._source import BookSource
from ..reading._survey import open_questions, surveyed
from ..rules._extract import TRANCHE
from ..rules._touched import unmatched
from ..valuation._revalue import Markets, Revaluation, named_markets
from ..valuation._totals import spark_totals
from ..valuation._valuer import Sensitivities, ValueOptions, Valuer

_BOOK = "the Spark DataFrame"
_MOST_SURVEYED = 100_000  # Distinct cells of a column: more days than dates of birth span.
_REVALUED_TOGETHER = 500_000  # Rows that a worker holds at once, in about 100 MB.

_SparkFrame = TypeVar("_SparkFrame")


def value_spark(
    book: _SparkFrame,
    basis: Basis | Market | Mapping[str, Basis | Market | tuple[Basis, Curve] | tuple[Basis, Curve, Inflation]],
    curve: Curve | None = None,
    *,
    inflation: Inflation = None,
    by: Groups = None,
    columns: Headings = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    amounts_per: PayPeriod | None = None,
    rules: Mapping[str, Any] | PathLike | None = None,
    best_estimate: bool = False,
    sensitivities: Sensitivities = False,
    cash_flows: bool = False,
    bad_rows: BadRows = "stop",
) -> _SparkFrame:
    """Return what `value_book` would, as a lazy Spark DataFrame, whatever the partitioning. Needs the spark extra.

    Args:
        book: A Spark DataFrame with a book's columns. It needs an `id`, since its rows have no order.
        basis: A market or a basis, or scenarios by name: each a market, a basis, a basis and its own curve, or those
            and its own inflation. Scenarios give a row for each row and scenario, with a first column `scenario`.
        curve, inflation: For any basis that has none of its own.
        columns, day_first, born_from, amounts_per, rules: As for `read_book`.
        by, best_estimate, sensitivities, cash_flows: As for `Book.value`.
        bad_rows: "stop" fails the job at the first batch with a bad row, "mark" adds a `problem` column, and
            "skip" leaves bad rows out.

    Every worker needs fracmort installed. Each task uses one thread. Its warnings, which name rows by their ids, go to
    its worker's log. Text columns of dates, those whose heading may mean something else, and those
    that a rule looks for words in, are read once at the call.
    """
    _require_spark(book, "fm.value_book")
    from pyspark.sql.types import DoubleType, StringType, StructField, StructType

    named = basis if isinstance(basis, Mapping) else {"": basis}
    markets = {
        instance("a scenario's name", name, str, "text"): _market(each, curve, inflation)
        for name, each in named.items()
    }
    has_markets = any(isinstance(each, Market) for each in named.values())
    if named and all(isinstance(each, Market) for each in named.values()) and (curve or inflation):
        raise InputError("a market has its own curves, so curve= and inflation= cannot apply; use market.replace")
    if not markets:
        raise InputError("basis must name at least one scenario")
    options = ValueOptions.of(best_estimate, sensitivities, cash_flows, list(markets.values()))
    reading = ReadingOptions(columns, day_first, born_from, amounts_per, rules)
    layout, chosen = _prepared(book, list(markets.values()), reading, by, may_ignore_tables=not has_markets)
    job = _Job(layout, markets, options, bad_rows, {})
    schemas = [job.valuer(None, market).schema() for market in markets.values()]
    schema = ({"scenario": pl.String()} if isinstance(basis, Mapping) else {}) | dict(max(schemas, key=len).items())
    kinds = {name: StringType() if kind == pl.String else DoubleType() for name, kind in schema.items()}
    fields = StructType([StructField(*each) for each in kinds.items()])
    values: _SparkFrame = chosen.mapInArrow(_task(job._replace(schema=schema), "value"), fields)
    return values


def revalue_spark(
    book: object,
    markets: Markets,
    *,
    by: Groups = None,
    columns: Headings = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    amounts_per: PayPeriod | None = None,
    rules: Mapping[str, Any] | PathLike | None = None,
    bad_rows: BadRows = "stop",
) -> pl.DataFrame:
    """Return what `Book.revalue` would for a Spark DataFrame, as a Polars frame. Needs the spark extra.

    Each partition is revalued on its own worker, and Spark merges their totals. The job runs at the call. The arguments
    and the workers' needs are those of `Book.revalue` and `value_spark`.
    """
    _require_spark(book, "Book.revalue")
    from pyspark.sql.types import DoubleType, LongType, StringType, StructField, StructType

    names, listed = named_markets(markets)
    reading = ReadingOptions(columns, day_first, born_from, amounts_per, rules)
    layout, chosen = _prepared(book, listed, reading, by, may_ignore_tables=False)
    keys = ["scenario", *layout.groups]
    kinds = dict.fromkeys(keys, StringType()) | {"rows": LongType(), "value": DoubleType(), "error": DoubleType()}
    job = _Job(layout, dict(enumerate(listed)), ValueOptions(False, (), False), checked_bad_rows(bad_rows), {})
    parts = chosen.mapInArrow(_task(job, "revalue"), StructType([StructField(*each) for each in kinds.items()]))
    merged = spark_totals(parts, keys, ["value", "error"], counted="rows").collect()
    schema = {**dict.fromkeys(keys, pl.String), "rows": pl.Int64, "value": pl.Float64, "error": pl.Float64}
    totals = pl.DataFrame(list(map(tuple, merged)), schema, orient="row").cast({"scenario": pl.Int64})
    if not layout.groups:  # A book with no rows has totals too.
        totals = pl.DataFrame({"scenario": range(len(listed))}).join(totals, "scenario", "left").fill_null(0)
    totals = totals.sort(keys, nulls_last=True)
    return totals.with_columns(names.gather(totals["scenario"]))


def _require_spark(book: object, alternative: str) -> None:
    require("pyspark", "spark")
    if not hasattr(book, "mapInArrow"):
        raise InputError(f"book must be a Spark DataFrame, not {type(book).__name__}; use {alternative} for others")


def _prepared(
    book: Any, markets: list[Market], reading: ReadingOptions, by: Groups, *, may_ignore_tables: bool
) -> tuple[Layout, Any]:
    """Check the book's headings against the markets. Return the layout for the workers, and the columns they need."""
    layout = reading.layout(_BOOK, book.columns)
    if may_ignore_tables and not any(market.basis.other_tables for market in markets):
        layout = layout.without_tables()
    for name in ("id", "sex") if any(len(market.basis.sexes) > 1 for market in markets) else ("id",):
        layout.require(name)
    prepared = _chosen(book, layout.grouped(group_names(by)))
    for market in markets:
        market._warn()
    return prepared


def _task(job: "_Job", method: str) -> Callable[[Iterable[Any]], Any]:
    """Return the function that a worker calls on a partition's batches."""
    pickled, module = pickle.dumps(job), __name__

    def run(batches: Iterable[Any]) -> Any:
        # Polars sizes its pool on loading, so this module, which loads it, is imported only now.
        os.environ.setdefault("POLARS_MAX_THREADS", "1")
        return getattr(import_module(module)._job(pickled), method)(batches)

    return run


def _market(given: Any, curve: Curve | None, inflation: Inflation) -> Market:
    if isinstance(given, Market):
        return given
    own: Any = given if isinstance(given, tuple) and len(given) in (2, 3) else (given,)
    own += (curve, inflation)[len(own) - 1 :]
    return Market(own[0], own[1], inflation=own[2])


def _chosen(book: Any, layout: Layout) -> tuple[Layout, Any]:
    """Settle how the columns are read. Return the layout for the workers, and the columns that they need."""
    numbered = book.toDF(*(f"c{place}" for place in range(len(book.columns))))
    kinds = [kind for _, kind in numbered.dtypes]
    for place in layout.places.values():
        if kinds[place].startswith("interval"):
            heading = layout.headings[place]
            raise InputError(f"the column {heading!r} of {_BOOK} holds an {kinds[place]}; give it as a number of years")

    @cache
    def distinct(place: int) -> pl.Series:
        """Of a column that is not text, one cell shows the type."""
        column = numbered.select(f"c{place}")
        rows = column.distinct().limit(_MOST_SURVEYED) if kinds[place] == "string" else column.dropna().limit(1)
        return pl.Series([cell for (cell,) in rows.collect()], dtype=pl.String if kinds[place] == "string" else None)

    asked = open_questions(layout).items()
    layout = surveyed(
        layout,
        [{name: distinct(place) for name, place in asked if kinds[place] == "string" or COLUMNS[name].has_namesakes}],
    )
    layout.warn()
    _warn_of_unmatched_rules(layout, lambda place: distinct(place) if kinds[place] == "string" else None)
    kept = sorted({*layout.read, *layout.groups.values()} - {TRANCHE})
    for_workers = layout.keeping(kept)._replace(file=f"a batch of {_BOOK}")
    return for_workers, numbered.select(*(f"c{place}" for place in kept))


def _warn_of_unmatched_rules(layout: Layout, words_at: Callable[[int], pl.Series | None]) -> None:
    """A worker sees only its own rows, so the rules that look for a word are checked here."""
    if not (extract := layout.extract):
        return
    for heading, conditions in extract.rules.conditions.items():
        if heading in extract.places and (words := words_at(extract.places[heading])) is not None:
            found = extract.matches(heading, layout.places, words, lambda: np.full(1, np.nan))
            for (rank, condition), met in zip(conditions.items(), found.met, strict=True):
                if not condition.band and not met.any():
                    warn(unmatched(extract.rules.ranked[rank]), FracmortWarning)


class _Job(NamedTuple):
    """What a worker keeps from one task to the next. Its markets' fits are most of a small task's work."""

    layout: Layout
    markets: Mapping[Any, Market]
    options: ValueOptions
    bad_rows: str
    schema: dict[str, Any]

    def bound(self, batch: object, market: Market, *, by_row: bool) -> BoundBook:
        """Return some rows as a book, whose columns the driver has settled and warned of."""
        book = BoundBook(
            BookSource(batch, ReadingOptions()), market, list(self.layout.groups), self.bad_rows, by_row=by_row
        )
        book.layout, book.by_id, book.is_settled = self.layout, True, True
        return book

    def valuer(self, batch: object, market: Market) -> Valuer:
        return Valuer(self.bound(batch, market, by_row=True), self.options, 1)

    def revalue(self, batches: Iterable[Any]) -> Iterator[Any]:
        """Yield the totals of many batches at a time, since the markets' work is done once for each yield."""
        import pyarrow as pa

        labels = [(key, pa.string()) for key in ("scenario", *self.layout.groups)]
        target = pa.schema([*labels, ("rows", pa.int64()), ("value", pa.float64()), ("error", pa.float64())])
        for together in _gathered(batches):
            bind = partial(self.bound, pa.Table.from_batches(together), by_row=False)
            yield from Revaluation(list(self.markets.values()), bind, 1).totals().to_arrow().cast(target).to_batches()

    def value(self, batches: Iterable[Any]) -> Iterator[Any]:
        import pyarrow as pa

        schema = self.schema
        target = pa.schema(
            [(name, pa.string() if kind == pl.String else pa.float64()) for name, kind in schema.items()]
        )
        for batch in (batch for batch in batches if batch.num_rows):
            for name, market in self.markets.items():
                results = self.valuer(batch, market).frame().with_columns(scenario=pl.lit(name))
                market._fits.trim()
                # A scenario whose tables end sooner than another's has no cash flow in the last years.
                nothing = {c: pl.when(pl.col("value").is_not_null()).then(0.0) for c in schema if c not in results}
                yield from results.with_columns(**nothing).select(*schema).to_arrow().cast(target).to_batches()


def _gathered(batches: Iterable[Any]) -> Iterator[list[Any]]:
    together, rows = [], 0
    for batch in (batch for batch in batches if batch.num_rows):
        together.append(batch)
        if (rows := rows + batch.num_rows) >= _REVALUED_TOGETHER:
            yield together
            together, rows = [], 0
    if together:
        yield together


@lru_cache(maxsize=2)  # Two jobs may take turns on a worker.
def _job(pickled: bytes) -> _Job:
    job: _Job = pickle.loads(pickled)
    return job
