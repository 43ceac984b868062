"""Estimate the driver that a basis's cohorts share.

H sets how a cohort's risk is spread over time. With long memory the first year reveals much of the future, so a
pension's revision is large beside the errors that follow, and those grow fast. H is the value at which the model best
matches the mean squares of the past revisions, and of the errors after 5, 10 and 20 years, by a Gaussian likelihood.

The trap: errors from different origins and ages live through the same years. So each horizon counts only as many
observations as the record has room for without overlap, and the sexes and ages count as one.

Jumps are read from the skewness of mortality's yearly changes. A bad year that passes is a rise and then an equal fall,
which adds nothing to it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ... import _core
from ..._checks import Array
from ...model import Gamma, Jumps
from .._evidence import RiskEvidence, skewness_threshold
from .._pension import LEVEL, value_lost
from ._error_scale import TYPICAL_AGEING
from ._relative_risk import Record, relative_risks

P1 = 0.2  # As in the paper's study. Near H = 1/2, second moments cannot tell the two sources of noise apart.
_HURSTS = np.linspace(0.5, 0.95, 46).round(2)
_AGE = 70
_STARTING_AGES = range(60, 76)
_HORIZONS = np.array([1, 5, 10, 20])  # The first shows the passing shocks.
_NESTED = np.array([1, 1, 0.6, 0.6, 0.6])  # The longer horizons hold the shorter. At 1, 90% intervals can hold 82%.
_SCALES = np.geomspace(1e-2, 1e2, 400)  # Of the variance, relative to that which the revisions alone suggest.
_DEVIANCE_AT_90 = 2.71  # The 90% point of chi-squared with one degree of freedom.
_SKEWNESS_OF_X = (0.1, 0.5)  # Gamma jumps with an alpha from 400, nearly Gaussian, down to 16.
_TINY = 1e-30  # Keeps a table with no errors at all from dividing by 0.
_TYPICAL_FORCES = 0.015 * np.exp(TYPICAL_AGEING * (np.arange(50) + 0.5))  # At that age.


@dataclass(frozen=True)
class DriverEstimate:
    """The estimates, and the evidence for them. `widening` makes up for the thin lower tail of skewed jumps."""

    hurst: float
    p1: float
    jumps: Jumps
    widening: float
    evidence: RiskEvidence | None


def estimate_driver(
    records: Sequence[Record], changes: Array, elasticity: float, hurst: float | None
) -> DriverEstimate:
    """Pool the sexes' records, with the yearly `changes` of their log mortality. H is estimated unless it is given."""
    low = high = hurst
    if hurst is None:
        hurst, low, high = estimate_hurst(*_mean_squares(records), elasticity)
    assert low is not None and high is not None
    spread = changes.std()
    standard = (changes - changes.mean()) / max(spread, _TINY)
    skewness, kurtosis = (np.mean(standard**3), np.mean(standard**4) - 3) if spread > 1e-9 else (0.0, 0.0)
    evidence = RiskEvidence(
        years=changes.size, hurst_low=low, hurst_high=high, skewness=skewness, excess_kurtosis=kurtosis
    )
    return driver_with(hurst, skewness - skewness_threshold(changes.size), evidence)  # Only what is beyond doubt.


def driver_with(hurst: float, skewness: float = 0.0, evidence: RiskEvidence | None = None) -> DriverEstimate:
    """With beta^2 = alpha, X has unit variance, and theta is a price per standard deviation as gamma is."""
    skewness_of_x = float(np.clip(skewness, *_SKEWNESS_OF_X))
    is_least = skewness_of_x == _SKEWNESS_OF_X[0]  # The usual case, for which SciPy need not be loaded.
    widening = 1.0 if is_least else _lower_tail(_SKEWNESS_OF_X[0]) / _lower_tail(skewness_of_x)
    beta = 2 / skewness_of_x  # A Gamma law's skewness is 2 / sqrt(alpha).
    return DriverEstimate(hurst, P1, Gamma(alpha=beta**2, beta=beta), widening, evidence)


def _lower_tail(skewness: float) -> float:
    """Return how many deviations below its mean a Gamma law falls, at the level of capital."""
    from scipy.special import gammaincinv

    alpha = 4 / skewness**2
    return float((alpha - gammaincinv(alpha, 1 - LEVEL)) / np.sqrt(alpha))


def _mean_squares(records: Sequence[Record]) -> tuple[Array, Array]:
    """Return those of the revision and of each horizon's cumulative force, both relative, and their counts."""
    risks = relative_risks(records, _AGE, records[0].projection.year)
    squares = [np.mean([risk.revision**2 for risk in risks])]
    counts = [np.mean([1 / np.sum(record.errors.weights**2) for record in records])]
    paths = [record.errors.relative[:, np.isin(record.errors.ages, _STARTING_AGES)] for record in records]
    for horizon in _HORIZONS:
        weights = _TYPICAL_FORCES[:horizon] / _TYPICAL_FORCES[:horizon].sum()
        errors = [path[:, :, :horizon] @ weights for path in paths]
        known = np.concatenate([each[np.isfinite(each)] for each in errors])
        squares.append(known @ known / max(known.size, 1))
        counts.append(np.mean([np.isfinite(each).any(axis=1).sum() for each in errors]) / horizon)
    return np.array(squares), np.array(counts)


def estimate_hurst(squares: Array, counts: Array, elasticity: float) -> tuple[float, float, float]:
    """Return the H of greatest likelihood and its 90% interval, with the scales of both kinds of shock at their best.

    Passing shocks are what the lasting ones leave of the first year's mean square.
    """
    lasting, passing = _variances(elasticity)
    squares = squares + _TINY
    model = (squares[0] * _SCALES[:, None] / lasting[:, 0])[..., None] * lasting
    model = model + np.maximum(squares[1] - model[..., 1:2], 0) * passing
    deviance = ((np.log(model) + squares / model) @ (_NESTED * counts)).min(axis=0)
    inside = np.flatnonzero(deviance <= deviance.min() + _DEVIANCE_AT_90)
    ends = np.clip([deviance.argmin(), inside[0] - 1, inside[-1] + 1], 0, _HURSTS.size - 1)
    best, low, high = _HURSTS[ends].tolist()
    return best, low, high


@lru_cache(maxsize=4)
def _variances(elasticity: float) -> tuple[Array, Array]:
    """Return what each mean square would be for a typical cohort: from lasting shocks by H, and from passing ones.

    The latter are relative to the first year's.
    """
    forces = _TYPICAL_FORCES
    lost = value_lost(forces)
    revised = lost / (lost @ forces)
    summed = (np.arange(forces.size) < _HORIZONS[:, None]) / forces.cumsum()[_HORIZONS - 1, None]

    def lasting(hurst: float) -> Array:
        shape = hurst, P1, TYPICAL_AGEING, elasticity
        errors = np.diag(summed @ _core.yearly_covariance(*shape, forces.size) @ summed.T)
        return np.append(_core.first_year_variance(*shape, revised), errors)

    return np.array([lasting(hurst) for hurst in _HURSTS]), np.append(
        (revised[0] * forces[0]) ** 2, summed**2 @ forces**2
    )
