from .._checks import Array
from ._model import Models
from ._pricing import Curves

PRODUCTS: tuple[str, ...]
LONGEST_GUARANTEE: float
LEAST_AGE_CORRELATION: float
RATINGS: tuple[float, float]

class Book:
    def __init__(self, count: int, columns: dict[str, Array], /) -> None: ...

class RiskCorrections:
    def __init__(
        self,
        driver: Models,
        ages: Array,
        a: Array,
        sigma: Array,
        passing: Array,
        q: Array,
        correlation: tuple[float, float],
        alike: RiskCorrections | None,
        /,
    ) -> None: ...

class BookValuer:
    def __init__(self, mortality: RiskCorrections, curve: Curves, inflation: Curves | None, /) -> None: ...
    @property
    def horizon(self) -> float: ...
    def values(self, book: Book, threads: int, /) -> tuple[Array, dict[int, str]]: ...
    def by_route(self, book: Book, forced: int | None, /) -> tuple[Array, dict[int, str]]: ...
    def by_year(self, book: Book, years: int, threads: int, /) -> tuple[Array, dict[int, str]]: ...

class Sensitivities:
    def __init__(self, base: BookValuer, sums: list[list[tuple[float, BookValuer]]], /) -> None: ...
    def values(self, book: Book, threads: int, /) -> tuple[Array, dict[int, str]]: ...
