"""How a basis's cohorts move together."""

from dataclasses import dataclass

from .. import _core
from .._checks import number
from .._values import Value


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Correlation(Value):
    """That of the shocks to two cohorts. It changes no cohort's own law. With both at 1, all move as one.

    Two cohorts have `ages` to the power (their difference in age / 10) squared, times `sexes` if they differ in sex.

    Attributes:
        sexes: Between men and women of one age, from 0 to 1.
        ages: Between ages ten years apart, from 0.5 to 1.
    """

    sexes: float = 1.0
    ages: float = 1.0

    def __post_init__(self) -> None:
        self._set(
            sexes=number("the correlation between sexes", self.sexes, least=0, most=1),
            ages=number("the correlation between ages", self.ages, least=_core.LEAST_AGE_CORRELATION, most=1),
        )

    def __str__(self) -> str:
        if self == ONE_DRIVER:
            return "all cohorts move as one"
        return f"{self.sexes:g} between the sexes, and {self.ages:g} between ages ten years apart"


ONE_DRIVER = Correlation()
