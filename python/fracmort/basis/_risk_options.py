"""The user's choices about a basis's risk."""

from typing import NamedTuple

from .._checks import number

ELASTICITY = 0.75  # Of 0.5, 0.75 and 1, it serves the revisions and the long run best together.
_MOST_SCALE = 10  # Above it, a per cent was surely meant.


class RiskOptions(NamedTuple):
    """They are `estimate_basis`'s."""

    hurst: float | None = None
    elasticity: float = ELASTICITY
    risk_scale: float = 1.0

    @property
    def remarks(self) -> list[str]:
        """What a basis's notes say of them."""
        return [f"the measured risk is scaled by {self.risk_scale:g}"] if self.risk_scale != 1 else []

    @classmethod
    def of(cls, hurst: float | None, elasticity: float, risk_scale: float) -> "RiskOptions":
        """Check them."""
        return cls(
            None if hurst is None else number("hurst", hurst, least=0.5, most=0.95),
            number("elasticity", elasticity, least=0, most=1),
            number("risk_scale", risk_scale, least=0, most=_MOST_SCALE, hint="write a fifth more risk as 1.2"),
        )
