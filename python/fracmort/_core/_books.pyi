from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ._model import Models
from ._pricing import Curves

class Rows:
    def __init__(self, count: int, columns: dict[str, Array], /) -> None: ...

class BookValuer:
    longest_guarantee: ClassVar[float]
    def __init__(self, models: list[Models], ages: Array, curve: Curves, most_tables: int, /) -> None: ...
    @property
    def horizon(self) -> float: ...
    def values(self, rows: Rows, threads: int, /) -> tuple[Array, Array, NDArray[np.uint8], dict[int, str]]: ...
    def by_year(self, rows: Rows, years: int, threads: int, /) -> tuple[Array, dict[int, str]]: ...
