"""The laws of the subordinator X, whose jumps raise mortality.

The model centres X and scales it to unit variance, so a law sets the shape of the shocks and `sigma` their size.
"""

from dataclasses import dataclass
from typing import ClassVar

from .._checks import Numbers, common_shape, numbers
from .._values import Value


@dataclass(frozen=True, eq=False, repr=False)
class Jumps(Value):
    """Base of the three laws."""

    kind: ClassVar[str]
    _family: ClassVar[int]

    def __post_init__(self) -> None:
        checked = {
            name: numbers(name, value, above=0, below=1 if name == "kappa" else None)
            for name, value in self._arguments().items()
        }
        common_shape(**checked)
        self._set(**checked)

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        """Return the core's weight, rate and kappa."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False, repr=False)
class Poisson(Jumps):
    """Jumps of size 1 that arrive at `intensity` a year."""

    intensity: Numbers
    kind = "poisson"
    _family = 0

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.intensity, 1.0, 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Gamma(Jumps):
    """A Gamma process: a year's increment has shape `alpha` and rate `beta`. A small `alpha` means rare shocks."""

    alpha: Numbers
    beta: Numbers = 1.0
    kind = "gamma"
    _family = 1

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.alpha, self.beta, 0.0


@dataclass(frozen=True, eq=False, repr=False)
class TemperedStable(Jumps):
    """Jumps of size x that arrive at c x^(-1 - kappa) exp(-tempering x) dx a year, with 0 < kappa < 1."""

    c: Numbers
    kappa: Numbers
    tempering: Numbers = 1.0
    kind = "tempered_stable"
    _family = 2

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.c, self.tempering, self.kappa


LAWS: dict[str, type[Jumps]] = {law.kind: law for law in (Poisson, Gamma, TemperedStable)}
