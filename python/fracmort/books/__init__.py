"""Books of contracts: their values and their risk."""

from typing import TYPE_CHECKING

from .._values import deferred as _deferred, publish as _publish
from ._market import Market

__all__ = [
    "BadRowsError",
    "Book",
    "BookRisk",
    "BookSummary",
    "Hedging",
    "Market",
    "Outcomes",
    "RiskMargin",
    "book_risk",
    "read_book",
    "read_markets",
    "revalue_spark",
    "risk_margin",
    "size_hedges",
    "synthetic_book",
    "total_values",
    "value_book",
    "value_spark",
    "write_report",
    "write_values",
]
_publish(globals())

if TYPE_CHECKING:
    from .interface import *
else:  # The other names need Polars, and a quote does not.
    __getattr__ = _deferred(globals(), **{name: ".interface" for name in __all__ if name != "Market"})
