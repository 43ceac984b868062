"""A yearly death probability, and the force of mortality that gives it if held for the year."""

from typing import Any

import numpy as np

from .._checks import Array

FEW_LEFT = 0.01
"""The share of a cohort that may outlive its table unremarked."""


def force_of(probability: Any) -> Any:
    """Return -log(1 - q), which is infinite for a certain death."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-probability)


def probability_of(force: Any) -> Any:
    """Return 1 - exp(-force)."""
    return -np.expm1(-force)


def heavier(probability: Any, factor: Any) -> Any:
    """Return the probability under a multiple of its force."""
    return probability_of(factor * force_of(probability))


def scaled(probability: Array, factor: Any) -> Array:
    """Return a multiple of each probability, at most 1. A 1 closes its table, and so stays."""
    return np.where(probability == 1, 1, np.minimum(probability * factor, 1))
