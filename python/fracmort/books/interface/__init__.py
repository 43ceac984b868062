"""What users call on a book, and what they get back."""

from ..reading._markets import read_markets as read_markets
from ..reading._problems import BadRowsError as BadRowsError
from ..risk._book_risk import BookRisk as BookRisk
from ..risk._hedging import Hedging as Hedging
from ..risk._risk_margin import RiskMargin as RiskMargin
from ..risk.losses import Outcomes as Outcomes
from ..valuation._summary import BookSummary as BookSummary
from ..valuation._totals import total_values as total_values
from ._book import Book as Book, open_book as open_book, read_book as read_book
from ._functions import (
    book_risk as book_risk,
    risk_margin as risk_margin,
    size_hedges as size_hedges,
    value_book as value_book,
    write_report as write_report,
    write_values as write_values,
)
from ._spark import revalue_spark as revalue_spark, value_spark as value_spark
from ._synthetic import synthetic_book as synthetic_book
