"""Life tables, base tables and improvements, and the readers of users' files."""

from typing import TYPE_CHECKING

from .._values import deferred as _deferred, publish as _publish
from ..tabular.formats import Source
from .curves._read_curve import read_curve
from .tables._base_table import BaseTable
from .tables._improvements import Improvements
from .tables._life_table import Cohort, LifeTable
from .tables._synthetic import synthetic_life_table

if TYPE_CHECKING:
    from .readers._read_base_table import read_base_table
    from .readers._read_improvements import read_improvements
    from .readers._read_life_table import read_life_table
else:  # A nightly valuation needs none of these.
    _READERS = "read_base_table", "read_improvements", "read_life_table"
    __getattr__ = _deferred(globals(), **{name: f".readers._{name}" for name in _READERS})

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
