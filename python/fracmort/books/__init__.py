"""Books of contracts: their values and their risk."""

from .._values import publish as _publish
from ._hedging import Hedging, size_hedges
from ._losses import Outcomes
from ._outcomes import BookRisk
from ._problems import BadRowsError
from ._risk import book_risk
from ._risk_margin import RiskMargin, risk_margin
from ._spark import value_spark
from ._summary import BookSummary
from ._synthetic import synthetic_book
from ._totals import total_values
from ._value import value_book
from ._write import write_values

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
    "write_values",
]
_publish(globals())
