"""How well a country's record determines a basis's driver."""

from dataclasses import dataclass

import numpy as np

from .._checks import integer, number
from .._values import Value


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RiskEvidence(Value):
    """How much a country's record says about a basis's driver. Print it for a summary.

    Attributes:
        years: The number of yearly changes of mortality that were seen.
        hurst_low, hurst_high: A 90% interval for H, out of 0.5 to 0.95. They are equal if H was fixed.
        skewness, excess_kurtosis: Those of the yearly changes. Lasting jumps make both positive, and bad years that
            pass only the second.
    """

    years: int
    hurst_low: float
    hurst_high: float
    skewness: float
    excess_kurtosis: float

    def __post_init__(self) -> None:
        figures = {name: number(name, value) for name, value in self._arguments().items()}
        self._set(**{**figures, "years": integer("years", self.years, least=1)})

    @property
    def supports_jumps(self) -> bool:
        """Whether the skewness is more than two standard errors above a Gaussian's."""
        return self.skewness > skewness_threshold(self.years)

    def __str__(self) -> str:
        width = self.hurst_high - self.hurst_low
        verdict = "fairly well" if width < 0.15 else "weakly" if width < 0.3 else "hardly at all"
        memory = (
            f"{self.years} years of data determine H {verdict}: "
            f"its 90% interval is {self.hurst_low:.2f} to {self.hurst_high:.2f}."
            if width
            else "H was fixed."
        )
        jumps = "support jumps" if self.supports_jumps else "do not support jumps"
        return (
            f"{memory}\nThe data {jumps}: yearly surprises have skewness {self.skewness:.2f} "
            f"(over {skewness_threshold(self.years):.2f} counts) and excess kurtosis {self.excess_kurtosis:.2f}."
        )


def skewness_threshold(count: int) -> float:
    """Return two standard errors of the skewness of so many Gaussian numbers."""
    return 2 * float(np.sqrt(6 * max(count - 2, 1) / ((count + 1) * (count + 3))))
