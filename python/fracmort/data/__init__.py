"""Life tables, base tables and improvements, and the readers of users' files."""

from typing import TYPE_CHECKING

from .._values import deferred as _deferred
from .._values import publish as _publish
from ..tabular._load import Source
from ._base_table import BaseTable
from ._improvements import Improvements
from ._life_table import Cohort, LifeTable
from ._read_curve import read_curve
from ._synthetic import synthetic_life_table

if TYPE_CHECKING:
    from ._read_base_table import read_base_table
    from ._read_improvements import read_improvements
    from ._read_life_table import read_life_table
else:  # A nightly valuation needs none of these.
    __getattr__ = _deferred(globals(), "read_base_table", "read_improvements", "read_life_table")

__all__ = [
    "BaseTable",
    "Cohort",
    "Improvements",
    "LifeTable",
    "Source",
    "read_base_table",
    "read_curve",
    "read_improvements",
    "read_life_table",
    "synthetic_life_table",
]
_publish(globals())
