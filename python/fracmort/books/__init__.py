"""Books of contracts: their values and their risk."""

from .._values import publish as _publish
from .interface._functions import value_book
from .interface._spark import value_spark
from .interface._synthetic import synthetic_book
from .reading._problems import BadRowsError
from .report._report import write_report
from .risk._book_risk import BookRisk
from .risk._capital import book_risk
from .risk._hedging import Hedging, size_hedges
from .risk._outcomes import Outcomes
from .risk._risk_margin import RiskMargin, risk_margin
from .valuation._summary import BookSummary
from .valuation._totals import total_values
from .valuation._write import write_values

__all__ = [
    "BadRowsError",
    "BookRisk",
    "BookSummary",
    "Hedging",
    "Outcomes",
    "RiskMargin",
    "book_risk",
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
