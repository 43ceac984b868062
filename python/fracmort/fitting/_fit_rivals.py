"""How little the data pin down: the fits that are nearly as good as the best.

Each free parameter, and one forecast, is pushed as far as it will go both ways while the error stays within 10% of
the best. That is a profile of the error, which a Hessian cannot stand in for: the valleys are long, bent and cut by
bounds. The searches are local, so every range is attained, and the true one can only be wider.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .. import _core
from .._checks import Array, Numbers
from .._errors import InputError
from ..model import Model
from ._fit_search import ACCURATE, COARSE, Goal, Problem, Surface

NEARLY = 0.1
"""The share by which a nearly equal fit's mean squared error may exceed the best."""

_STALL = 1e-4
_WIDEST = {"a": 0.02, "hurst": 0.1, "kappa": 0.1}


def quiet_survival(model: Model, t: Numbers) -> Numbers:
    """Return survival with no warning where it rises, and as infinity once an inadmissible curve has overflowed."""
    try:
        return _core.survival(model._native, t, 1)[0][()]
    except InputError:
        return np.array([quiet_survival(model, one) for one in t]) if np.ndim(t) else np.inf


def is_vague(name: str, low: float, high: float) -> bool:
    """Say whether a range is too wide to call the parameter known. Scales may vary by a factor of 2."""
    return high - low > _WIDEST[name] if name in _WIDEST else high > 2 * low


def rivals(problem: Problem, best: Array) -> list[Array]:
    """Return the extreme points among nearly equal fits. The problem must have one forecast."""
    space, exact = problem.space, problem.surface(ACCURATE)
    centre = space.coordinates(best)
    limit = exact.loss(centre) + math.log1p(NEARLY)

    def push(surface: Surface, sign: float, axis: int | None) -> Goal:
        # Aim a little inside the limit, which the optimiser meets only to its tolerance.
        near = {"type": "ineq", "fun": lambda x: limit - 1e-3 - surface.loss(x), "jac": lambda x: -surface.gradient(x)}
        if axis is None:
            row, scale = problem.train, 100 * sign
            return lambda x: scale * surface.values(x)[row], lambda x: scale * surface.jacobian(x)[row], [near]
        direction = sign * np.eye(centre.size)[axis]
        return lambda x: float(direction @ x), lambda _: direction.copy(), [near]

    found = [centre]

    def reach(goal: Callable[[Surface], Goal]) -> None:
        function = goal(exact)[0]
        for tolerance in (COARSE, ACCURATE):
            end = problem.solve(min(found, key=function), tolerance, goal, _STALL)
            if end and exact.loss(end.x) <= limit:
                found.append(end.x)
                return

    for axis in [*range(centre.size), None] if space.free else []:
        for sign in (1.0, -1.0):
            reach(partial(push, sign=sign, axis=axis))
    return [space.point(x) for x in found[1:]]
