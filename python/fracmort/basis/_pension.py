"""The pension by which a basis's risk is measured and shown: 1 a year in arrears, for life, at 2% interest."""

import numpy as np

from .._checks import Array
from ..model import Model, force_of, scaled, simulate

DISCOUNT = 1 / 1.02
LEVEL = 0.995
_SHOCK = 0.2  # Delegated Regulation (EU) 2015/35, Article 138.
_PATHS = 20_000  # The point at `LEVEL` then has a standard error of 1.3% of itself.


def value_lost(forces: Array) -> Array:
    """Return the value that a unit more of force in each year takes away, along the last axis.

    A year's force bears on its own payment and all later ones. So the first entry is also the pension's value.
    """
    payments = np.exp(-forces.cumsum(axis=-1)) * DISCOUNT ** np.arange(1, forces.shape[-1] + 1)
    return np.asarray(payments[..., ::-1].cumsum(axis=-1)[..., ::-1])


def shock_ratio(before: Array, after: Array, a: Array) -> Array:
    """Return the factor that keeps each cohort's shocks in proportion to its mortality, when its path changes."""
    old, new = _level(before, a), _level(after, a)
    return np.asarray(np.divide(new, old, out=np.ones(new.shape), where=old > 0))


def _level(q: Array, a: Array) -> Array:
    """Return each path's force over the growth of its shocks, both weighted by what they cost a pension."""
    forces = force_of(q)
    lost = value_lost(forces)
    growth = np.exp(np.where(q < 1, a[..., None] * np.arange(q.shape[-1]), 0))
    return np.asarray((lost * np.where(q < 1, forces, 0)).sum(axis=-1) / (lost * growth).sum(axis=-1))


def revision(value: Array, survived: Array, next_value: Array) -> Array:
    """Return a year's loss as a share of the value, given who survived it and the value for each of them then."""
    return survived * DISCOUNT * (1 + next_value) / value - 1


def lighter(q: Array) -> Array:
    """Apply the standard formula's shock: lower every death probability."""
    return scaled(q, 1 - _SHOCK)


def expected_value(model: Model) -> Array:
    """Return the value on a cohort's best estimate."""
    return _value(np.cumprod(1 - np.asarray(model.best_estimate)[:-1]))


def one_year_losses(model: Model) -> Array:
    """Return simulated revisions after a year, under a model with no premium."""
    later = np.arange(1.0, np.size(model.best_estimate) - 1)  # type: ignore[arg-type]
    paths = simulate(model, horizon=1, paths=_PATHS, keep=("increments", "intensity", "survival"))
    next_value = _value(paths.survival_curves(later, t=1)) if later.size else np.zeros(_PATHS)
    return revision(expected_value(model), paths.survival[:, -1], next_value)


def run_off_losses(model: Model) -> Array:
    """Return simulated costs of all the payments, less the value, as shares of it."""
    years = np.size(model.best_estimate) - 1  # type: ignore[arg-type]
    survival = simulate(model, horizon=years, steps=years, paths=_PATHS, keep="survival").survival
    return _value(survival[:, 1:]) / expected_value(model) - 1


def _value(survival: Array) -> Array:
    return np.asarray(survival @ DISCOUNT ** np.arange(1, survival.shape[-1] + 1))
