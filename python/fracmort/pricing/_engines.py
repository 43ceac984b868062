"""The base of the pricing engines, and the default one."""

from dataclasses import dataclass, field
from typing import ClassVar

from .. import _core
from .._checks import Array, number
from .._errors import AccuracyWarning, FracmortWarning, ModelWarning, warn_of
from .._values import Value
from ..model import RISING, Model
from ._contracts import Contract
from ._curves import Curve


@dataclass(frozen=True, eq=False, repr=False)
class Engine(Value):
    """Any numerical method of `price`, for annotations. Build an `Exact`, a `Grid`, a `Lifted` or a `MonteCarlo`."""

    _native: _core.EngineFactory = field(init=False)
    _doubt: ClassVar[str]
    """The warning for a result that the core doubts. Its `{}` takes the error estimate."""

    def __post_init__(self) -> None:
        self._refuse_base()

    def _price(self, contract: Contract, model: Model, curve: Curve, threads: int) -> tuple[Array, Array]:
        priced = self._native.price(contract._native, model._native, curve._native, threads)
        values, errors, doubtful, rising, extended = priced
        if doubtful or rising or extended:
            warn_of(doubtful, self._doubt, AccuracyWarning)
            warn_of(rising, RISING, ModelWarning)
            warn_of(extended, _core.EXTENSION_WARNING, FracmortWarning)
        return values, errors


@dataclass(frozen=True, eq=False, repr=False)
class Exact(Engine):
    """The model's own formulas, with no time grid. It meets `tol` or warns.

    `tol` is absolute, per unit paid: for an option, per unit of discounted notional, and for an annuity or a swap,
    per unit of the present value that the payments would have if everyone survived.
    """

    tol: float = 1e-9
    _doubt = "the tolerance was not reached: the price's error may be {:.1e}"

    def __post_init__(self) -> None:
        tol = number("tol", self.tol, least=1e-15, most=1)
        self._set(tol=tol, _native=_core.exact_engine(tol))


def instruction_set() -> str:
    """Return the vector instructions in use: "baseline", "avx2" or "avx512".

    The widest that the CPU has is chosen, unless the environment variable FRACMORT_ISA names another.
    """
    return _core.instruction_set()
