"""The laws of the subordinator X, whose jumps raise mortality.

The model centres X and scales it to unit variance, so a law sets the shape of the shocks and `sigma` their size.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from .. import _core
from .._checks import Given, Numbers, common_shape, numbers
from .._values import Value

LawName: TypeAlias = Literal["poisson", "gamma", "tempered_stable"]


@dataclass(frozen=True, eq=False, repr=False)
class Jumps(Value):
    """Any law of jumps, for annotations and `isinstance`. Build a `Poisson`, a `Gamma` or a `TemperedStable`.

    A law's first field is its weight, and `kind` is its name, as `calibrate` takes it.
    """

    kind: ClassVar[LawName]

    def __post_init__(self) -> None:
        if type(self) is Jumps:
            self._refuse_base()
        checked = {
            name: numbers(name, value, above=0, below=1 if name == "kappa" else None)
            for name, value in self._arguments().items()
        }
        common_shape(**checked)
        self._set(**checked)

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        """Return the core's weight, rate and kappa."""
        raise NotImplementedError

    @property
    def _theta_limit(self) -> Numbers:
        """What an Esscher parameter must stay below, for the pricing measure to exist."""
        return self._parameters()[1] if _core.has_branch_cut(self.kind) else math.inf


@dataclass(frozen=True, eq=False, repr=False)
class Poisson(Jumps):
    """Jumps of size 1 that arrive at `intensity` a year."""

    intensity: Given
    kind = "poisson"

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.intensity, 1.0, 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Gamma(Jumps):
    """A Gamma process: a year's increment has shape `alpha` and rate `beta`. A small `alpha` means rare shocks."""

    alpha: Given
    beta: Given = 1.0
    kind = "gamma"

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.alpha, self.beta, 0.0


@dataclass(frozen=True, eq=False, repr=False)
class TemperedStable(Jumps):
    """Jumps of size x that arrive at c x^(-1 - kappa) exp(-tempering x) dx a year, with 0 < kappa < 1."""

    c: Given
    kappa: Given
    tempering: Given = 1.0
    kind = "tempered_stable"

    def _parameters(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.c, self.tempering, self.kappa


LAWS: dict[str, type[Jumps]] = {law.kind: law for law in (Poisson, Gamma, TemperedStable)}
