"""Derivatives of a price, by second-order differences of exact prices.

With prices at offsets 0, u and v, the slope at 0 of the parabola through them is

    [v (P(u) - P(0)) / u - u (P(v) - P(0)) / v] / (v - u).

The offsets are (-h, h), or (h, 2h) and (-h, -2h) beside a bound, chosen for each member of a batch. Each step h is
about 1e-4 of the scale on which the price bends, which balances truncation against the prices' own error.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._checks import Numbers, choices, instance
from ..model import Model, StepPremium, heavier
from ._contracts import Contract
from ._curves import Curve, checked_curve, shifted
from ._price import price

_Papers: TypeAlias = Literal["level", "a", "sigma", "hurst", "p1", "gamma", "theta", "rate"]
Parameter: TypeAlias = Literal[_Papers, "elasticity", "passing"]
PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
_STEP = 1e-4
RATE_STEP = _STEP / 50  # A rate multiplies a time of decades.


class Bump(NamedTuple):
    """One term of a derivative: `weight` times the price under this model and curve."""

    weight: Any
    model: Model
    curve: Curve


def sensitivities(
    contract: Contract,
    model: Model,
    curve: Curve,
    *,
    to: Parameter | Iterable[Parameter] | None = None,
    threads: int | None = None,
) -> dict[str, Numbers]:
    """Return the derivatives of the exact price, by name. Each has the shape of the price.

    Args:
        contract, model, curve, threads: As for `price`.
        to: The parameters, by default all of these but for an `elasticity` and a `passing` that are both 0.
            "level": a relative rise in the force of mortality at all ages, with `sigma` held.
            "a", "sigma", "hurst", "p1", "gamma", "theta": the model's fields. A `StepPremium` moves in parallel.
            "rate": a parallel rise in the curve's rates, in its own compounding.
            "elasticity", "passing": those fields.

    Each is per unit: multiply "level" by 0.01 for mortality 1% higher, and "rate" by 0.0001 for a basis point. At a
    bound, such as `hurst` = 0.5, the derivative is the one from inside. An anchored model keeps its best estimate.
    """
    instance("model", model, Model, "an fm.Model")
    checked_curve(curve)
    return {
        name: sum(
            bump.weight * price(contract, bump.model, bump.curve, threads=threads).value
            for bump in bumps(model, curve, name)
        )
        for name in (every_parameter(model) if to is None else choices("to", to, PARAMETERS))
    }


def every_parameter(*owners: Any) -> tuple[str, ...]:
    """Return those of these models or bases. The paper's model has no elasticity and no passing shocks."""
    return PARAMETERS if any(np.any(one.elasticity) or np.any(one.passing) for one in owners) else get_args(_Papers)


def bumps(model: Model, curve: Curve, name: str) -> list[Bump]:
    """Return the two or three terms whose sum is the derivative of any price by one of `PARAMETERS`.

    Weights are plain numbers unless the model is a batch. Whatever is not bumped is passed on as the same object.
    """
    step, near_floor, near_ceiling = _room(model, name)
    first = np.where(near_floor, step, -step)[()]
    second = np.where(near_floor | near_ceiling, 2 * first, step)[()]
    weights = second / (first * (second - first)), -first / (second * (second - first))
    move = partial(_moved, model, curve, name)
    terms = [Bump(weights[0], *move(first)), Bump(weights[1], *move(second))]
    if np.any(near_floor | near_ceiling):
        terms.append(Bump(-weights[0] - weights[1], model, curve))
    return terms


def _room(model: Model, name: str) -> tuple[Numbers, Any, Any]:
    """Return the step, and whether one down or one up would cross a bound."""
    step: Numbers = _STEP
    if name in ("a", "rate"):
        step = RATE_STEP
    elif name in ("sigma", "passing"):
        step = _STEP * np.maximum(getattr(model, name), 1e-5)
    elif name == "hurst":
        step = _STEP * np.clip(10 * (1 - model.hurst), 1e-4, 1)  # The kernel's constant has a square root at 1.
    elif name == "theta":
        step = _STEP * np.minimum(model.jumps._theta_limit - model.theta, 1)
    floor = {"a": 0.0, "sigma": 0.0, "hurst": 0.5, "p1": 0.0, "elasticity": 0.0, "passing": 0.0}.get(name)
    near_floor = floor is not None and getattr(model, name) - step < floor
    return step, near_floor, name in ("hurst", "p1", "elasticity") and getattr(model, name) + step >= 1


def _moved(model: Model, curve: Curve, name: str, by: Numbers) -> tuple[Model, Curve]:
    if name == "rate":
        return model, shifted(curve, by)
    if name == "level":
        q = None if model.best_estimate is None else heavier(model.best_estimate, 1 + by)
        mu = None if model.mu is None else model.mu * (1 + by)
        return replace(model, mu0=model.mu0 * (1 + by), best_estimate=q, mu=mu), curve
    value = getattr(model, name)
    moved: Any = replace(value, values=value.values + by) if isinstance(value, StepPremium) else value + by
    return replace(model, **{name: moved}), curve
