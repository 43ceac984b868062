"""Books of contracts: their values and their risk."""

from ._problems import BadRowsError
from ._synthetic import synthetic_book
from ._value import value_book

__all__ = ["BadRowsError", "synthetic_book", "value_book"]
