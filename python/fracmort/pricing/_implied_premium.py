"""The price of risk that market quotes imply."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, choice, instance, numbers, vector
from .._errors import InputError
from .._values import Value
from ..model import Model, StepPremium
from ._contracts import Contract
from ._curves import Curve, checked_curve
from ._engines import Exact
from ._price import price

Unknown: TypeAlias = Literal["gamma", "theta", "both"]
_LIMIT = 50.0
_MOST_STEPS = 100
_ENGINE = Exact()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ImpliedPremium(Value):
    """Prices of risk, to pass to `risk_neutral`.

    Attributes:
        gamma, theta: The values found, and the model's own for one that was not solved for.
        residuals: The model's price less each quote, as a flat array.
    """

    gamma: float | StepPremium
    theta: float
    residuals: Array


def implied_premium(
    contract: Contract | Sequence[Contract],
    model: Model | Sequence[Model],
    curve: Curve,
    *,
    quote: ArrayLike,
    solve: Unknown = "gamma",
    times: ArrayLike | None = None,
    weights: ArrayLike = 1.0,
) -> ImpliedPremium:
    """Find the price of risk at which the model reprices one quote, or fits several by least squares.

    Args:
        contract: One contract, a batch or a list.
        model: The cohort of every contract, or a list with one for each.
        curve: The discount curve.
        quote: The present value of each contract, in order. For a swap or a forward struck at market it is 0.
        solve: "gamma", "theta" or "both". One that is not solved for keeps the model's value.
        times: Dates, in years, at which gamma may change. The result is then a `StepPremium`.
        weights: What each squared difference of price is multiplied by.

    Raises `InputError`, and says why, if no value from -50 to 50 will do, or if the quotes cannot tell the unknowns
    apart. With more quotes than unknowns, check the result's `residuals`.
    """
    problem = _Problem(contract, model, curve, choice("solve", solve, get_args(Unknown)), times)
    start = np.zeros(problem.upper.size)
    count = problem.prices(start).size
    quotes = np.ravel(numbers("quote", quote))
    weights = np.ravel(numbers("weights", weights, above=0))
    for name, given in (("quote", quotes), ("weights", weights)):
        if given.size not in (1, count):
            raise InputError(f"{name} must be one number, or one for each of the {count} contracts, not {given.size}")
    if count < start.size:
        raise InputError(f"{start.size} unknowns need as many quotes, not {count}; solve for fewer")
    quotes = np.broadcast_to(quotes, count)
    _refuse_impossible(problem, quotes)
    found = _root(problem, quotes[0]) if count == 1 else _fit(problem, quotes, np.sqrt(weights / weights.max()))

    gamma, theta = problem.premium(found)
    pairs = [(one, cohort.risk_neutral(gamma=gamma, theta=theta)) for one, cohort in problem.pairs]
    residuals = np.concatenate([np.ravel(price(one, cohort, curve).value) for one, cohort in pairs]) - quotes
    residuals.flags.writeable = False
    return ImpliedPremium(gamma=gamma, theta=theta, residuals=residuals)


class _Problem:
    """Prices as a function of the unknowns: gamma's steps if it is solved for, then theta if it is."""

    def __init__(self, contract: Any, model: Any, curve: Curve, solve: str, times: object) -> None:
        contracts = contract if isinstance(contract, list | tuple) and contract else [contract]
        models = model if isinstance(model, list | tuple) else [model] * len(contracts)
        if len(models) != len(contracts):
            raise InputError(f"model must be one, or one for each of the {len(contracts)} contracts, not {len(models)}")
        self.pairs = [
            (
                instance("contract", one, Contract, "a contract or a list of them"),
                instance("model", m, Model, "an fm.Model"),
            )
            for one, m in zip(contracts, models, strict=True)
        ]
        self.curve = checked_curve(curve)
        self.solve = solve
        if times is not None and solve == "theta":
            raise InputError('times are the dates at which gamma changes, so solve must be "gamma" or "both"')
        self.times = None if times is None else vector("times", times, increasing=True, above=0)
        if (steps := 1 if self.times is None else self.times.size + 1) > _MOST_STEPS:
            raise InputError(f"gamma may have at most {_MOST_STEPS} steps, not {steps:,}")

        held = {"gamma": "theta", "theta": "gamma"}.get(solve)
        values = [getattr(one, held) if held else 0.0 for one in models]
        if any(np.ndim(value) or value != values[0] for value in values):
            raise InputError(f"{held} is not solved for, so the models must have one value of it")
        self.held = values[0]
        ceiling = min(_LIMIT, min(np.min(one.jumps._theta_limit) for one in models) * (1 - 1e-6))
        self.upper = np.array([_LIMIT] * steps * (solve != "theta") + [ceiling] * (solve != "gamma"))

    def premium(self, x: Array) -> tuple[float | StepPremium, float]:
        theta = self.held if self.solve == "gamma" else float(x[-1])
        if self.times is not None:
            return StepPremium(times=self.times, values=x[: self.times.size + 1]), theta
        return self.held if self.solve == "theta" else float(x[0]), theta

    def prices(self, x: Array) -> Array:
        """Price without warnings, which trial points do not deserve."""
        gamma, theta = self.premium(x)
        return _quiet_prices([(one, m.risk_neutral(gamma=gamma, theta=theta)) for one, m in self.pairs], self.curve)

    def trial(self, x: Array) -> Array | float:
        """Return the prices, or NaN where they overflow."""
        try:
            return self.prices(x)
        except InputError:
            return math.nan


def _quiet_prices(pairs: Sequence[tuple[Contract, Model]], curve: Curve) -> Array:
    priced = (_ENGINE._native.price(one._native, model._native, curve._native, 0)[0] for one, model in pairs)
    return np.concatenate([values.ravel() for values in priced])


def _root(problem: _Problem, quote: float) -> Array:
    """Step outwards from 0 both ways, so that of several solutions the nearest is found."""
    from scipy.optimize import brentq

    def gap(x: float) -> float:
        return float(np.sum(problem.trial(np.array([x])))) - quote

    gaps = {0.0: gap(0.0)}
    last = {-_LIMIT: 0.0, float(problem.upper[0]): 0.0}
    for share in (*np.exp2(np.arange(-12.0, 0)), *(1 - np.exp2(np.arange(-2.0, -12, -2))), 1.0):
        for end, before in last.items():
            if not math.isfinite(now := gap(x := end * share)):
                continue
            if np.sign(now) != np.sign(gaps[before]):
                return np.array([brentq(gap, before, x, xtol=1e-13)])
            gaps[x] = now
            last[end] = x
    low, high = min(gaps.values()) + quote, max(gaps.values()) + quote
    if high - low <= 1e-12 * abs(high):
        raise InputError(
            f"the price, {high:.8g}, does not depend on {problem.solve}; gamma needs p1 above 0, theta needs p1 "
            "below 1, and both need sigma above 0"
        )
    raise InputError(
        f"no {problem.solve} gives the quote {quote:.8g}: values from {min(gaps):.4g} to {max(gaps):.4g} give prices "
        f"from {low:.8g} to {high:.8g}; check the quote, or solve for the other price of risk"
    )


def _fit(problem: _Problem, quotes: Array, roots: Array) -> Array:
    from scipy.optimize import least_squares

    start = np.zeros(problem.upper.size)
    size = max(np.abs(roots * quotes).max(), np.abs(roots * problem.prices(start)).max()) or 1.0

    def misses(x: Array) -> Array:
        return np.asarray(roots * (problem.trial(x) - quotes) / size)

    fit: Any = least_squares(
        misses,
        start,
        jac="3-point",
        bounds=(-_LIMIT, problem.upper),
        method="dogbox",
        x_scale="jac",
        xtol=1e-12,
        ftol=1e-14,
        gtol=1e-15,
    )
    lengths = np.linalg.norm(fit.jac, axis=0)
    # Differences of prices leave about 1e-10 of noise in each entry.
    determined = lengths.min() > 1e-9 and np.linalg.svd(fit.jac / lengths, compute_uv=False)[-1] * lengths.min() > 1e-9
    exact = quotes.size > start.size or np.abs(fit.fun).max() < 1e-8
    if fit.active_mask.any() or not fit.success or (determined and not exact):
        raise InputError(
            f"no price of risk from {-_LIMIT:g} to {_LIMIT:g} fits these quotes: the nearest found misses one by "
            f"{np.abs(fit.fun * size / roots).max():.3g}; check the quotes, or solve for fewer unknowns"
        )
    if not determined:
        raise InputError(
            "these quotes do not determine every unknown; add quotes at other maturities, with one that runs past "
            "each date at which gamma changes, or solve for fewer (gamma needs p1 above 0, and theta p1 below 1)"
        )
    return np.asarray(fit.x)


def _refuse_impossible(problem: _Problem, quotes: Array) -> None:
    """Refuse a quote that lies, seen from the best estimate, beyond the price that no deaths at all would give."""

    def without_risk(model: Model, deaths: float) -> Model:
        q = model.best_estimate
        return replace(
            model,
            mu0=deaths * model.mu0,
            sigma=0 * model.sigma,
            passing=0 * model.passing,
            best_estimate=None if q is None else np.where(q == 1, 1, deaths * q),
            mu=None if model.mu is None else deaths * model.mu,
        )

    usual, limits = (
        _quiet_prices([(one, without_risk(model, deaths)) for one, model in problem.pairs], problem.curve)
        for deaths in (1.0, 0.0)
    )
    if (beyond := np.sign(limits - usual) * (quotes - limits) > 1e-9 * np.abs(limits)).any():
        first = beyond.argmax()
        raise InputError(
            f"no price of risk gives the quote {quotes[first]:.8g} without negative mortality: the contract would be "
            f"worth {limits[first]:.8g} if nobody died; check the quote"
        )
