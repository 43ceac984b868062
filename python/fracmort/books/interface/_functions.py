"""Each method of a book as a function, which reads the book and makes a market for that one call.

Their keywords are those that were released, and `precision`. Other new options go to `read_book`, `Market` and the
methods alone.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import polars as pl

from ..._checks import Seed
from ..._storage import PathLike
from ...basis import Basis
from ...pricing import Curve
from .._market import Market
from .._names import Inflation
from ..reading._layout import Groups
from ..reading._options import Headings
from ..reading._problems import BadRows
from ..risk._book_risk import BookRisk, View
from ..risk._capital import PLAIN_SCENARIOS
from ..risk._hedging import Hedging
from ..risk._risk_margin import RegimeName, RiskMargin
from ..valuation._summary import BookSummary
from ..valuation._valuer import Sensitivities
from ._book import Book, open_book

_Result = TypeVar("_Result")


def _call(method: Callable[..., _Result], book: object, basis: Basis, curve: Curve, **arguments: Any) -> _Result:
    market = Market(basis, curve, inflation=arguments.pop("inflation"))
    reading = {name: arguments.pop(name) for name in ("columns", "sheet", "encoding", "day_first", "born_from")}
    return method(open_book(book, may_ignore_tables=True, **reading), market, **arguments)


def value_book(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Inflation = None,
    by: Groups = None,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    best_estimate: bool = False,
    sensitivities: Sensitivities = False,
    cash_flows: bool = False,
    bad_rows: BadRows = "stop",
    threads: int | None = None,
) -> pl.DataFrame:
    """Return each row's `id`, present `value` and numerical `error`, in the book's order, as a Polars frame.

    This is `Book.value` in one call. That method, `read_book` and `Market` describe the arguments.
    """
    return _call(Book.value, **locals())


def write_values(
    book: object,
    basis: Basis,
    curve: Curve,
    output: PathLike,
    *,
    inflation: Inflation = None,
    by: Groups = None,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    best_estimate: bool = False,
    sensitivities: Sensitivities = False,
    cash_flows: bool = False,
    bad_rows: BadRows = "stop",
    sources: Mapping[str, PathLike] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> BookSummary:
    """Write what `value_book` would return to a file, in memory that does not grow with the book, and return totals.

    This is `Book.write_values` in one call. That method, `read_book` and `Market` describe the arguments.
    """
    return _call(Book.write_values, **locals())


def book_risk(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Inflation = None,
    lives: bool | None = None,
    level_error: float = 0.0,
    by: Groups = None,
    level: float = 0.995,
    precision: float | None = None,
    scenarios: int | None = None,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: BadRows = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> BookRisk:
    """Simulate the book's cost in run-off and over one year, and apply the Solvency II longevity shock.

    This is `Book.risk` in one call. That method, `read_book` and `Market` describe the arguments.
    With neither `precision` nor `scenarios`, it draws a plain sample of 100,000.
    """
    scenarios = PLAIN_SCENARIOS if precision is None and scenarios is None else scenarios
    return _call(Book.risk, **locals())


def risk_margin(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Inflation = None,
    regime: RegimeName | None = None,
    cost: float | None = None,
    taper: float | None = None,
    floor: float | None = None,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: BadRows = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> RiskMargin:
    """Return the cost of capital on the projected longevity shock of the standard formula. It covers no other risk.

    This is `Book.risk_margin` in one call. That method, `read_book` and `Market` describe the arguments.
    """
    return _call(Book.risk_margin, **locals())


def size_hedges(
    book: object,
    candidates: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Inflation = None,
    view: View = "run_off",
    long_only: bool = False,
    lives: bool | None = None,
    level_error: float = 0.0,
    level: float = 0.995,
    precision: float | None = None,
    scenarios: int | None = None,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: BadRows = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> Hedging:
    """Find the notionals that minimise the variance of a book's loss, beside any hedges that it holds already.

    This is `Book.size_hedges` in one call. That method, `read_book` and `Market` describe the arguments.
    With neither `precision` nor `scenarios`, it draws a plain sample of 100,000.
    """
    scenarios = PLAIN_SCENARIOS if precision is None and scenarios is None else scenarios
    return _call(Book.size_hedges, **locals())


def write_report(
    book: object,
    basis: Basis,
    curve: Curve,
    output: PathLike,
    *,
    inflation: Inflation = None,
    title: str = "Longevity valuation",
    by: Groups = None,
    lives: bool = True,
    level_error: float = 0.0,
    regime: RegimeName | None = None,
    level: float = 0.995,
    precision: float | None = None,
    scenarios: int | None = None,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: BadRows = "stop",
    sources: Mapping[str, PathLike] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> BookRisk:
    """Write a book's values, cash flows, sensitivities, capital and risk margin to a page, and return its risk.

    This is `Book.write_report` in one call. That method, `read_book` and `Market` describe the arguments.
    """
    return _call(Book.write_report, **locals())
