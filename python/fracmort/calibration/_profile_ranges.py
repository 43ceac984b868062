"""How little the data pin down: the fits that are nearly as good as the best.

Each free parameter, and one forecast, is pushed as far as it will go both ways while the error stays within 10% of
the best. That is a profile of the error, which a Hessian cannot stand in for: the valleys are long, bent and cut by
bounds. The searches are local, so every range is attained, and the true one can only be wider.
"""

import math
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np

from .. import _core
from .._checks import Array
from .._errors import InputError
from ..model import Model
from ._search import ACCURATE, COARSE, Goal, Problem, Surface

NEARLY = 0.1
"""The share by which a nearly equal fit's mean squared error may exceed the best."""

_PER_CENT = 100
_BARRIER = 0.05  # The weight of a logarithmic barrier at the limit. A push stops about this many coordinates short.
_SLACK = 1e-3  # In the logarithm of the error. Nearer the limit than this, and past it, the barrier is a straight line.
_EFFORT = {"maxiter": 200, "ftol": 1e-6}
_WIDEST = {"a": 0.02, "hurst": 0.1, "kappa": 0.1}


def quiet_survival(model: Model, t: Any) -> Any:
    """Return survival with no warning where it rises, and as infinity once an inadmissible curve has overflowed."""
    try:
        return _core.survival(model._native, t, 1)[0][()]
    except InputError:
        return np.array([quiet_survival(model, one) for one in t]) if np.ndim(t) else np.inf


def is_vague(name: str, low: float, high: float) -> bool:
    """Say whether a range is too wide to call the parameter known. Scales may vary by a factor of 2."""
    return high - low > _WIDEST[name] if name in _WIDEST else high > 2 * low


def rivals(problem: Problem, best: Array) -> list[Array]:
    """Return the extreme points among the fits near the coordinates `best`. The problem must have one forecast."""
    space = problem.space
    exact = problem.surface(ACCURATE)
    found = [best]
    least = exact.loss(best)
    limit = least + math.log1p(NEARLY)
    tolerance = COARSE if abs(problem.surface(COARSE).loss(best) - least) < _SLACK else ACCURATE
    visited: list[tuple[float, Array]] = []

    def height(surface: Surface, sign: float, axis: int | None, x: Array) -> float:
        return sign * float(_PER_CENT * surface.values(x)[problem.train] if axis is None else x[axis])

    def push(surface: Surface, sign: float, axis: int | None) -> Goal:
        def function(x: Array) -> float:
            value = height(surface, sign, axis, x)
            room = limit - surface.loss(x)
            if room >= 0 and surface.is_admissible(x):
                visited.append((value, x.copy()))
            return value - _BARRIER * (math.log(max(room, _SLACK)) + min(room / _SLACK - 1, 0))

        def gradient(x: Array) -> Array:
            slope = _PER_CENT * surface.jacobian(x)[problem.train] if axis is None else np.eye(x.size)[axis]
            total: Array = sign * slope + _BARRIER / max(limit - surface.loss(x), _SLACK) * surface.gradient(x)
            return total

        return function, gradient

    # A search can end outside the limit, so the furthest point on its way that passes the accurate checks is kept.
    for axis, sign in product([*range(len(space.free)), None] if space.free else [], (1.0, -1.0)):
        visited.clear()
        start = min(found, key=partial(height, exact, sign, axis))
        problem.solve(start, tolerance, partial(push, sign=sign, axis=axis), _EFFORT)
        furthest = (x for _, x in sorted(visited, key=lambda visit: visit[0]))
        found += islice((x for x in furthest if exact.loss(x) <= limit and problem.failing_date(x) is None), 1)
    points = np.array([space.point(x) for x in found[1:]]).reshape(-1, space.low.size)
    return list(np.where(points < space.low + 1e-15, space.low, points))
