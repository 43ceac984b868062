"""The paper's engines, which price on a time grid."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._checks import instance, integer
from .._errors import InputError
from ..model import KernelLift, checked_steps
from ._engines import Engine

_DOUBT = "the Fourier inversion on the grid did not converge; the price is within {:.1e} of the exact model's"


@dataclass(frozen=True, eq=False, repr=False)
class Grid(Engine):
    """Euler's scheme with the whole kernel matrix, on `steps` equal steps up to the contract's last date.

    Between grid points log survival is linear in time, and a continuous annuity is a right-endpoint sum. There may
    be 8,192 steps. The error falls about like steps^(2 hurst - 2). A price's `error` is its distance from `Exact`.
    """

    steps: int = 160
    _doubt = _DOUBT

    def __post_init__(self) -> None:
        steps = checked_steps(self.steps)
        self._set(steps=steps, _native=_core.grid_engine(steps, 0, False, None))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lifted(Engine):
    """`Grid` with the kernel matrix replaced by its SVD lift. A price's `error` is its distance from that of `Exact`.

    A price is refused where a negative kernel or the correction makes its integral diverge.

    Attributes:
        rank: The number of factors, at most `steps`; at most 256 with more than 2,048 steps.
        steps: The number of equal steps up to the contract's last date, at most 8,192.
        correction: Whether to add what truncation leaves out of the jumps' cumulant, to second order.
        lift: A `KernelLift` with these steps, at least this rank and any horizon. It saves decomposing at each call,
            for unconditioned models with its `hurst`, and changes a price by rounding only.
    """

    rank: int
    steps: int = 160
    correction: bool = True
    lift: KernelLift | None = None
    _doubt = _DOUBT

    def __post_init__(self) -> None:
        steps = checked_steps(self.steps)
        rank = integer("rank", self.rank, least=1, most=steps)
        _core.Lift.check(steps, rank)
        flag = bool(self.correction) if isinstance(self.correction, np.bool_) else self.correction
        correction = instance("correction", flag, bool, "True or False")
        prepared = None
        if self.lift is not None:
            lift = instance("lift", self.lift, KernelLift, "an fm.KernelLift or None")
            if lift.steps != steps or (lift.rank or steps) < rank:
                raise InputError(f"lift must have {steps:,} steps and a rank of at least {rank:,}, but it is {lift}")
            prepared = lift._native
        native = _core.grid_engine(steps, rank, correction, prepared)
        self._set(rank=rank, steps=steps, correction=correction, _native=native)
