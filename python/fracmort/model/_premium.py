"""A price of Brownian risk that changes with time."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, vector
from .._errors import InputError
from .._values import Value


@dataclass(frozen=True, eq=False, repr=False, kw_only=True, init=False)
class StepPremium(Value):
    """A `gamma` that is a step function of time: `values[0]` until `times[0]`, then `values[1]`, and so on.

    There is one more value than there are times, and the last holds for ever. Times are in years on the clock of
    `mu0`, also for a model conditioned on a later date.
    """

    times: Array
    values: Array
    _native: _core.StepFunction = field(init=False)

    def __init__(self, *, times: ArrayLike, values: ArrayLike) -> None:
        times = vector("times", times, increasing=True, empty=True, above=0)
        values = vector("values", values)
        if values.size != times.size + 1:
            raise InputError(
                f"values must have one more entry than times, the dates at which gamma changes: "
                f"{times.size + 1}, not {values.size}"
            )
        self._set(times=times, values=values, _native=_core.StepFunction(np.append(0.0, times), values))
