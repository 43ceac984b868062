import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ._model import Models
from ._pricing import Curves

PRODUCTS: tuple[str, ...]
LONGEST_GUARANTEE: float
RATINGS: tuple[float, float]

class Book:
    def __init__(self, count: int, columns: dict[str, Array], /) -> None: ...

class Mortality:
    def __init__(self, models: list[Models], ages: Array, /) -> None: ...

class BookValuer:
    def __init__(self, mortality: Mortality, curve: Curves, inflation: Curves | None, /) -> None: ...
    @property
    def horizon(self) -> float: ...
    def values(
        self, book: Book, threads: int, /
    ) -> tuple[Array, Array, NDArray[np.bool_], NDArray[np.bool_], NDArray[np.bool_], dict[int, str]]: ...
    def by_year(self, book: Book, years: int, threads: int, /) -> tuple[Array, dict[int, str]]: ...

class Ledger:
    def __init__(self, valuer: BookValuer, /) -> None: ...
    def add(self, book: Book, /) -> NDArray[np.bool_]: ...
    def simulate(self, horizon: float, seed: int, scenarios: int, threads: int, /) -> tuple[Array, Array]: ...
