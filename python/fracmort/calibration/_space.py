"""The parameters that a calibration may move, their bounds, and the coordinates that the optimiser sees.

A parameter is unit * sinh(pace * x) at the coordinate x: linear below its unit and logarithmic above it, so that
sigma and p1 span many decades and can still be 0. Each pace makes a step of 1 a large but sane change.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._checks import Array, choice, instance, number, vector
from .._errors import InputError
from ..model import LAWS, Model


class Axis(NamedTuple):
    """One parameter: its place in the core's list, its default bounds, its coordinate and what a user may ask for."""

    slot: int
    bounds: tuple[float, float]
    unit: float
    pace: float
    allowed: dict[str, float]


LEAST_MU0 = 1e-12
_WEIGHT = Axis(5, (1e-6, 100.0), 1e-12, 2.0, {"least": 1e-12, "most": 1e6})
_AXES = {
    "mu0": Axis(0, (LEAST_MU0, 50.0), LEAST_MU0, 0.1, {"least": LEAST_MU0, "most": 50}),
    "a": Axis(1, (0.0, 0.3), 1.0, 0.02, {"least": 0, "most": 0.45}),
    "sigma": Axis(2, (0.0, 1.0), 1e-6, 1.0, {"least": 0, "most": 1e3}),
    "hurst": Axis(3, (0.51, 0.99), 1.0, 0.2, {"least": 0.5, "most": 0.999}),
    "p1": Axis(4, (0.0, 1.0), 1e-6, 2.0, {"least": 0, "most": 1}),
    **{fields(law)[0].name: _WEIGHT for law in LAWS.values()},
    "kappa": Axis(6, (0.01, 0.99), 1.0, 0.4, {"least": 1e-6, "most": 0.999}),
}
_SLOTS = 7
_TINY = 1e-30  # Stands in for a divisor of 0.

# The ranges that the starting points cover, each as its start and its width. Any point in the bounds can be reached.
_STARTS = {
    "a": (0.08, 0.1),  # Human ageing, and the steeper rates at which fits with a jump drift end.
    "log_weight": (-6, 4),  # Rare jumps: the paper's fits have weights from 1e-5 to 2e-3.
    "hurst": (0.51, 0.4),
    "drift": (0.006, 0.09),  # The jumps' mean, as a share of mu0.
    "log_diffusion": (-3, 1),  # sigma p1, as a share of mu0. More would make survival rise.
    "kappa": (0.1, 0.7),
}
_STRIDES = np.sqrt([2, 3, 5, 7, 11, 13])  # Irrational and unrelated, one for each range.


def names_of(jumps: str) -> list[str]:
    """List the parameters of a model with this law of jumps, in the core's order."""
    return ["mu0", "a", "sigma", "hurst", "p1", *(field.name for field in fields(LAWS[jumps]) if field.name in _AXES)]


def parameters_of(model: Model) -> dict[str, float]:
    """Return those parameters' values in a model."""
    held = model._arguments() | model.jumps._arguments()
    return {name: held[name] for name in names_of(model.jumps.kind)}


def checked_values(argument: str, given: object, jumps: str) -> dict[str, float]:
    """Check a mapping from parameters to numbers."""
    items = named_items(argument, given, names_of(jumps))
    return {name: number(f"{argument}[{name!r}]", value, **_AXES[name].allowed) for name, value in items}


def checked_bounds(given: object, jumps: str) -> dict[str, tuple[float, float]]:
    """Check a mapping from parameters to pairs of bounds."""
    bounds = {}
    for name, pair in named_items("bounds", given, names_of(jumps)):
        allowed: dict[str, Any] = _AXES[name].allowed
        ends = vector(f"bounds[{name!r}]", pair, **allowed)
        if ends.size != 2 or ends[0] > ends[1]:
            raise InputError(f"bounds[{name!r}] must be a pair (lowest, highest), not {ends.tolist()}")
        bounds[name] = (float(ends[0]), float(ends[1]))
    return bounds


def all_bounds(jumps: str, mu0: float, fixed: object, bounds: object) -> dict[str, tuple[float, float]]:
    """Return every parameter's bounds, given a user's. Those of a fixed parameter are equal."""
    held = checked_values("fixed", fixed, jumps)
    moved = checked_bounds(bounds, jumps)
    if both := sorted(held.keys() & moved.keys()):
        raise InputError(f"{both[0]} is in both fixed and bounds; give it in one")
    merged = {name: _AXES[name].bounds for name in names_of(jumps)} | {"mu0": (mu0, mu0)} | moved
    merged |= {name: (value, value) for name, value in held.items()}
    if merged["sigma"][1] == 0:  # With no shocks, their shape has no effect.
        merged |= {name: (low, low) for name, (low, _) in merged.items() if name not in ("mu0", "a")}
    return merged


def named_items(argument: str, given: object, names: list[str]) -> list[tuple[str, Any]]:
    """Return the items of an optional mapping, whose keys must be among the names."""
    kind: Any = Mapping
    mapping = {} if given is None else instance(argument, given, kind, "a dictionary with parameters' names as keys")
    return [(choice(f"each name in {argument}", name, names), value) for name, value in mapping.items()]


class Space:
    """The box of a calibration. A point is the core's list of parameters; coordinates cover the free ones only."""

    def __init__(self, jumps: str, bounds: Mapping[str, tuple[float, float]]) -> None:
        self.law = LAWS[jumps]
        self.names = names_of(jumps)
        self.free = [name for name in self.names if bounds[name][0] < bounds[name][1]]
        self.low, self.high = (self._padded([bounds[name][end] for name in self.names]) for end in (0, 1))
        self.axes = [(axis.slot, axis.unit, axis.pace) for axis in (_AXES[name] for name in self.free)]
        self.native = _core.FitSpace(self.low, self.high, self.axes)
        self.box = list(zip(self.coordinates(self.low), self.coordinates(self.high), strict=True))

    @staticmethod
    def _padded(values: list[float]) -> Array:
        return np.array(values + [0.0] * (_SLOTS - len(values)))

    def coordinates(self, point: Array) -> Array:
        """Return the coordinates of the nearest point in the box."""
        return self.native.coordinates(point)

    def point(self, x: Array) -> Array:
        """Return the point at these coordinates."""
        return self.native.point(x)

    def locate(self, parameters: Mapping[str, float], otherwise: Array) -> Array:
        """Return the point with the named values, and the other point's elsewhere."""
        point = otherwise.copy()
        for name, value in parameters.items():
            point[_AXES[name].slot] = value
        return point

    def model(self, point: Array) -> Model:
        """Return the model at a point."""
        mu0, a, sigma, hurst, p1, *shape = point[: len(self.names)].tolist()
        return Model(mu0=mu0, a=a, sigma=sigma, hurst=hurst, p1=p1, jumps=self.law(*shape))

    def starts(self, count: int, mu0: float) -> list[Array]:
        """Spread points evenly, by a Kronecker sequence, over the models whose shocks bend but do not break the trend.

        There the jumps' mean, sigma sqrt(weight), and the diffusion, sigma p1, are small shares of mu0. Where a bound
        holds one factor, the other makes up for it. A last point has no shocks at all.
        """

        def within(axis: Axis, value: float) -> float:
            return float(np.clip(value, self.low[axis.slot], self.high[axis.slot]))

        low, width = np.transpose(list(_STARTS.values()))
        least_p1 = max(self.low[_AXES["p1"].slot], _TINY)
        points = []
        for shares in np.outer(np.arange(1, count + 1), _STRIDES) % 1:
            a, log_weight, hurst, drift_share, log_diffusion, kappa = low + width * shares
            drift = mu0 * drift_share
            diffusion = mu0 * 10**log_diffusion
            sigma = min(drift / np.sqrt(within(_WEIGHT, 10**log_weight)), diffusion / least_p1)
            sigma = max(within(_AXES["sigma"], sigma), _TINY)
            points.append([mu0, a, sigma, hurst, diffusion / sigma, (drift / sigma) ** 2, kappa])
        points.append([mu0, _STARTS["a"][0], 0, 0, 0, 0, 0])
        return list(np.clip(points, self.low, self.high))
