"""The SVD lift of the kernel."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, as_array, integer, number, numbers, thread_count
from .._errors import InputError
from .._values import Value
from ._driver import checked_grid


class LiftedPaths(NamedTuple):
    """What `KernelLift.advance` returns. The leading axes are those of the increments.

    Attributes:
        driver: The fractional process at the end of each step that was taken.
        states: The `rank` states after the last of those steps. They hold all that the future needs of the past.
    """

    driver: Array
    states: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KernelLift(Value):
    """The singular value decomposition of the kernel, which turns long memory into a few Markov states.

    With dt = horizon / steps, dt times `kernel_matrix` is approximated by left @ diag(singular_values) @ right.T,
    and the entries that would look into the future are set to 0.

    Attributes:
        hurst: The Hurst exponent, from 0.5 up to but excluding 1.
        horizon: The end of the grid, in years.
        steps: The number of equal steps, at most 8,192.
        rank: How many factors to compute and keep, by default all. A few cost far less than all. With more than 2,048
            steps it must be given, and be at most 256.
    """

    hurst: float
    horizon: float
    steps: int
    rank: int | None = None
    _native: _core.Lift = field(init=False)

    def __post_init__(self) -> None:
        hurst, horizon, steps = checked_grid(self.hurst, self.horizon, self.steps)
        rank = steps if self.rank is None else integer("rank", self.rank, least=1, most=steps)
        self._set(hurst=hurst, horizon=horizon, steps=steps, rank=rank, _native=_core.Lift(hurst, steps, rank))

    @property
    def singular_values(self) -> Array:
        """The `rank` largest singular values of dt times the kernel matrix, falling."""
        return self._native.singular_values(self.horizon / self.steps)

    @property
    def energy(self) -> Array:
        """For each rank from 1, the share of the sum of all squared singular values that it keeps."""
        return self._native.energy()

    @property
    def left(self) -> Array:
        """The left singular vectors, as `rank` orthonormal columns with a row for each step's end."""
        return self._native.left().T

    @property
    def right(self) -> Array:
        """The right singular vectors, as `rank` orthonormal columns with a row for each step's midpoint."""
        return self._native.right().T

    def matrix(self) -> Array:
        """Return the lower-triangular approximation of `kernel_matrix` at this rank. It can have negative entries."""
        return self._native.matrix(self.horizon / self.steps)

    def rank_for(self, energy: float) -> int:
        """Return the lowest rank that keeps this share of the energy."""
        share = number("energy", energy, above=0, most=1)
        kept = self.energy
        if share > kept[-1]:
            raise InputError(f"energy is {share!r}, but rank {self.rank} keeps only {kept[-1]:.9f}; raise the rank")
        return int(np.searchsorted(kept, share)) + 1

    def truncated(self, rank: int) -> "KernelLift":
        """Return the lift of a lower rank, without decomposing again."""
        rank = integer("rank", rank, least=1, most=self.rank)
        return self._sharing(rank=rank, _native=self._native.truncated(rank))

    def rescaled(self, horizon: float) -> "KernelLift":
        """Return the lift on as many steps to another horizon, in years, without decomposing again."""
        return self._sharing(horizon=checked_grid(self.hurst, horizon, self.steps)[1])

    def _sharing(self, **changes: object) -> "KernelLift":
        other = object.__new__(KernelLift)
        other._set(**self.__dict__ | changes)
        return other

    def advance(
        self, increments: ArrayLike, *, start: int = 0, states: ArrayLike = 0.0, threads: int | None = None
    ) -> LiftedPaths:
        """Run Lévy increments through the states. The driver is `increments @ matrix().T`, at `rank` operations a step.

        Args:
            increments: The last axis holds a path's increments, one for each step to take. Any other axes are paths.
                For a driver of variance t^(2 hurst), give them mean 0 and variance dt.
            start: The number of steps already taken.
            states: The states after those steps, from an earlier call. They broadcast over the paths.
            threads: The most to use, by default every CPU. It never changes a result.
        """
        start = integer("start", start, least=0, most=self.steps)
        # Copying and checking many paths would take longer than the recursion, so the result is checked instead.
        ready = type(increments) is np.ndarray and increments.dtype == np.float64
        given: Any = increments if ready else as_array("increments", increments)
        if given.ndim == 0 or start + given.shape[-1] > self.steps:
            raise InputError(
                f"the last axis of increments must have an entry for each step to take, at most {self.steps - start:,}"
                f" after start = {start:,}, but its shape is {given.shape}"
            )
        *paths, count = given.shape
        checked = numbers("states", states)
        shape = (*paths, self.rank or self.steps)
        try:
            after = np.array(np.broadcast_to(checked, shape), order="C")
        except ValueError:
            raise InputError(f"states must have the shape {shape}, not {np.shape(checked)}") from None
        rows = given.reshape(math.prod(paths), count)
        driver = self._native.advance(self.horizon / self.steps, start, rows, after, thread_count(threads))
        if not np.isfinite(driver).all():
            numbers("increments", given)
            raise InputError("the driver overflows; the increments or the states are far too large")
        return LiftedPaths(driver.reshape(given.shape), after)
