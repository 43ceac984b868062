"""A cohort's own parameters, given its best estimate, its relative risk and the shared driver.

The record suggests two values of sigma: one gives a pension's yearly revisions their size, and the other its whole
cost's error. The first rests on many observations and the second on few, but the long run is what a pension is for.
Sigma is their geometric mean. Constant shocks can match only one of the two, so as the elasticity falls to 0 the
second takes over.

The trap: shocks are additive and grow like e^(a t), while the force of mortality levels off. So over a long life a
price of risk could take away the whole force, and so could the covariance of two lives' survival. Sigma is capped so
that they cannot, at moderate prices.
"""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._checks import Array
from ..model import Model
from ._pension import value_lost
from ._relative_risk import RelativeRisk
from ._shared_driver import P1, DriverEstimate

SAFE_PREMIUM = -0.3
_MOST_REMOVED = 0.75
_STEEPEST = 0.3
_REVISIONS_WEIGHT = 0.5
_FADING = (
    0.3  # Mortality changes relatively less at the oldest ages. So `a` is below its slope, by this times elasticity.
)
_LEAST_PASSING_SHARE = 0.25  # Of the first year's variance.
_FEWEST_LIVES = 25  # In no year are passing shocks noisier than the deaths among so many.


class CohortRisk(NamedTuple):
    """The parameters, and whether sigma is below what the record suggests."""

    a: float
    sigma: float
    passing: float
    capped: bool


def cohort_risk(forces: Array, risk: RelativeRisk, driver: DriverEstimate, elasticity: float) -> CohortRisk:
    """Return them for a cohort with these forces. With an elasticity of 0, the paper's model, no shock passes."""
    a = (1 - _FADING * elasticity) * _log_slope(forces)
    shape = driver.hurst, P1, a, elasticity
    covariance = _core.yearly_covariance(*shape, forces.size)
    lost = value_lost(forces)
    from_run_off = risk.run_off / np.sqrt(lost @ covariance @ lost)
    from_revisions = risk.revision / np.sqrt(_core.first_year_variance(*shape, lost))
    weight = min(elasticity, _REVISIONS_WEIGHT)
    sigma = (lost @ forces) * from_revisions**weight * from_run_off ** (1 - weight)

    some = forces > 0
    unit_passing = np.exp(2 * a * (np.arange(forces.size) + 0.5))  # Each year's variance, to 2% at the steepest.
    first_year = (risk.first_year * forces[0]) ** 2
    unexplained = max(first_year - sigma**2 * covariance[0, 0], _LEAST_PASSING_SHARE * first_year)
    squared = min(unexplained / unit_passing[0], np.min((forces / unit_passing)[some]) / _FEWEST_LIVES)
    passing = float(np.sqrt(squared)) if elasticity else 0.0

    # Each of two like lives loses sigma premium + sigma^2 shared of a year's force, and half its passing variance.
    premium = _removed(a, forces.size, driver, elasticity)
    shared = np.tril(covariance).sum(axis=1) - np.diag(covariance) / 2
    room = np.where(some, _MOST_REMOVED * forces - passing**2 * unit_passing / 2, 0)
    cap = np.min((2 * room / (premium + np.sqrt(premium**2 + 4 * shared * room)))[some])
    wanted = driver.widening * sigma
    return CohortRisk(a, float(min(wanted, cap)), passing, bool(cap < wanted))


def _log_slope(forces: Array) -> float:
    """Return the least-squares slope of the log force, weighted by the deaths."""
    deaths = -np.diff(np.exp(-np.append(0, forces.cumsum())))
    if np.count_nonzero(some := deaths > 1e-12) < 2:
        return 0.0
    slope = np.polyfit(np.flatnonzero(some), np.log(forces[some]), 1, w=np.sqrt(deaths[some]))[0]
    return float(np.clip(slope, 0, _STEEPEST))


def _removed(a: float, years: int, driver: DriverEstimate, elasticity: float) -> Array:
    """Return the force that the safe premium removes at each year's end, per unit of a small sigma.

    Per unit of a larger sigma it removes less, because the jumps' Laplace exponent is concave.
    """
    small = 1e-6 * np.exp(-a * years) / years**2
    model = Model(
        mu0=0,
        a=a,
        sigma=small,
        hurst=driver.hurst,
        p1=P1,
        jumps=driver.jumps,
        elasticity=elasticity,
        gamma=SAFE_PREMIUM,
        theta=SAFE_PREMIUM,
    )
    return np.asarray(-_core.forward_force(model._native, np.arange(1.0, years + 1), 1)[0] / small)
