"""Books of contracts: their values and their risk."""

from .._values import publish as _publish
from ._outcomes import BookRisk, Outcomes
from ._problems import BadRowsError
from ._risk import book_risk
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
    "Outcomes",
    "book_risk",
    "synthetic_book",
    "total_values",
    "value_book",
    "value_spark",
    "write_values",
]
_publish(globals())
