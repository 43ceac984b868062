"""Minimise the mean squared error of cumulative survival, by SLSQP from several starts.

The optimiser sees the error's logarithm, so that one stopping rule suits errors of any size. Admissibility is a
condition on every date, of which few ever bind: it is imposed on a handful, checked month by month, and the worst
month is added until none fails. Starts are followed on the coarsest quadrature, which is smooth in the parameters
and good to about 1e-7; only the best is finished on an accurate one.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._checks import Array
from ._space import Space

ADMISSIBLE_TO_AGE = 110

COARSE = math.inf
ACCURATE = 1e-11
FLOOR = 1e-14
"""Added to each mean squared error: curves within 1e-7 of the data fit equally well."""

_MARGIN = 1e-5  # Of the trend's force, per year. It covers the optimiser's slack, and dips between two months.
_INSTANT = 1e-3  # Years. At the two ends a month's rise in the force could hide a fall.
_STALL = 1e-7
_EFFORT = {"maxiter": 400, "ftol": _STALL}
_EXCHANGES = 8


class Outcome(NamedTuple):
    """Where a search ended, the logarithm of its error, and whether the optimiser's stopping rule was met."""

    x: Array
    loss: float
    converged: bool


class Surface:
    """The core's rows as functions of the coordinates: the residuals, the forecasts and the margins.

    `loss` is the logarithm of the mean squared error, and `gradient` its gradient.
    """

    def __init__(self, native: _core.FitSurface, first_margin: int) -> None:
        self.values, self.loss, self.gradient = native.values, native.loss, native.gradient
        self._native = native
        self._first_margin = first_margin

    def jacobian(self, x: Array) -> Array:
        """Return the derivatives of `values`, with a column per coordinate."""
        return self._native.derivatives(x).reshape(x.size, -1).T

    def margins(self, x: Array) -> Array:
        """Return the margins of admissibility, less the least that is asked for."""
        return self.values(x)[self._first_margin :] - _MARGIN

    def is_admissible(self, x: Array) -> bool:
        """Say whether no margin is negative."""
        return bool((self.values(x)[self._first_margin :] >= 0).all())

    def margin_slopes(self, x: Array) -> Array:
        """Return the Jacobian of `margins`."""
        return self.jacobian(x)[self._first_margin :]


Goal = tuple[Callable[[Array], float], Callable[[Array], Array]]
"""A function to minimise, and its gradient."""


def least_error(surface: Surface) -> Goal:
    """Aim for the best fit."""
    return surface.loss, surface.gradient


def _slsqp(goal: Goal, x: Array, box: Any, constraints: Any, effort: Any) -> tuple[Array, bool]:
    import scipy.optimize

    # Before 1.16, SciPy warns each time that its own rounding oversteps a bound, but not a linear constraint.
    if np.lib.NumpyVersion(scipy.__version__) < "1.16.0":
        low, high = np.transpose(box)
        sides = np.vstack([np.eye(x.size), -np.eye(x.size)])
        offsets = np.append(-low, high)
        constraints = [*constraints, {"type": "ineq", "fun": lambda x: sides @ x + offsets, "jac": lambda _: sides}]
        box = np.add(box, [-10, 10])
    found = scipy.optimize.minimize(
        goal[0], x, jac=goal[1], method="SLSQP", bounds=box, constraints=constraints, options=effort
    )
    return found.x, bool(found.success)


class Problem:
    """One cohort's fit. Survival at each of the `forecasts` times is a row after the residuals."""

    def __init__(
        self, space: Space, observed: Array, age: int, admissible: bool, forecasts: Sequence[float] = ()
    ) -> None:
        self.space = space
        self.train = observed.size
        self._times = np.append(np.arange(1.0, self.train + 1), forecasts)
        self._targets = np.append(observed, np.zeros(len(forecasts)))
        last = max(ADMISSIBLE_TO_AGE - age, self.train)
        ends = [self.train + _INSTANT, last - _INSTANT] if last > self.train else []
        self._dates = np.union1d(np.arange(1, 12 * last + 1) / 12, ends)
        first = np.searchsorted(self._dates, [self.train / 2, *ends, *np.linspace(self.train, last, 5)])
        self._first_checks = set(first.tolist()) if admissible else set()
        self._every_date = self.surface(ACCURATE, range(self._dates.size)) if admissible else None

    def surface(self, tolerance: float, checks: Iterable[int] = ()) -> Surface:
        """Return the rows at one accuracy, with the margins at the dates that have these indices."""
        dates = self._dates[sorted(checks)]
        rows = self.space.law.kind, self._times, self._targets, dates, self.train, tolerance
        return Surface(_core.FitSurface(self.space.native, *rows, FLOOR), self._times.size)

    def failing_date(self, x: Array) -> int | None:
        """Return the index of the date at which the curve is furthest from admissible, if it fails at any."""
        if self._every_date is None or self._every_date.is_admissible(x):
            return None
        return int(self._every_date.margins(x).argmin())

    def binding_time(self, x: Array) -> float | None:
        """Return the time at which an admissible curve has no margin to spare, if there is one."""
        if self._every_date is None or (margins := self._every_date.margins(x)).min() > _MARGIN:
            return None
        return float(self._dates[margins.argmin()])

    def solve(
        self, x: Array, tolerance: float, goal: Callable[[Surface], Goal] = least_error, effort: Any = _EFFORT
    ) -> Outcome | None:
        """Follow a goal from `x`, with SLSQP's options `effort`. None if no admissible curve is reached."""
        checks = set(self._first_checks)
        for _ in range(_EXCHANGES):
            surface = self.surface(tolerance, checks)
            converged = True
            constraints = [{"type": "ineq", "fun": surface.margins, "jac": surface.margin_slopes}] if checks else []
            if x.size:
                x, converged = _slsqp(goal(surface), x, self.space.box, constraints, effort)
            if (worst := self.failing_date(x)) is None:
                return Outcome(x, surface.loss(x), converged)
            if checks >= (around := {max(worst - 1, 0), worst}):
                break
            checks |= around
        return None

    def best(self, starts: Iterable[Array], advance: Callable[[float], None]) -> Outcome | None:
        """Return the best admissible fit that any of these points leads to."""
        exact = self.surface(ACCURATE)
        ends = []
        for start in starts:
            if end := self.solve(self.space.coordinates(start), COARSE):
                ends.append(end._replace(loss=exact.loss(end.x)))
            advance(1)
        if not ends:
            return None
        best = min(ends, key=lambda end: end.loss)
        if (finished := self.solve(best.x, ACCURATE)) and finished.loss <= best.loss + _STALL:
            best = finished._replace(
                converged=finished.converged or (best.converged and finished.loss > best.loss - 1e-4)
            )
        return best

    def settle(self, x: Array) -> Array:
        """Return the point at `x`, with each parameter on its nearer bound if the fit is no worse for that.

        The error is flat near p1 = 0, for one, and the optimiser stops anywhere on the flat.
        """
        space = self.space
        exact = self.surface(ACCURATE)
        point = space.point(x)
        allowed = exact.loss(x) + 10 * _STALL
        for i, ((slot, _, _), (low, high)) in enumerate(zip(space.axes, space.box, strict=True)):
            trial = point.copy()
            trial[slot] = (space.low if x[i] - low <= high - x[i] else space.high)[slot]
            moved = space.coordinates(trial)
            if exact.loss(moved) <= allowed and self.failing_date(moved) is None:
                point = trial
        return point
