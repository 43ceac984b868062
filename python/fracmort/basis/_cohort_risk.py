"""A cohort's own parameters, a and sigma, given its best estimate and the shared driver.

The model's relative error levels off within about 1 / a years, while real errors keep growing, so no sigma is right
at every horizon. It is made right for what a pension depends on: the cohort's life expectancy.

The trap: shocks are additive and grow like e^(a t), so over a long life a price of risk could take away the whole
force of mortality. Sigma is capped so that moderate prices cannot.
"""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._checks import Array
from ..model import Model
from ._past_errors import ErrorScale
from ._shared_driver import DriverEstimate

SAFE_PREMIUM = -0.3
_MOST_REMOVED = 0.75
_STEEPEST = 0.3


class CohortRisk(NamedTuple):
    """The parameters, and whether sigma is below what past errors suggest."""

    a: float
    sigma: float
    capped: bool


def cohort_risk(forces: Array, age: int, lag: int, driver: DriverEstimate, scale: ErrorScale) -> CohortRisk:
    """Return them for a cohort aged `age`, whose first year begins `lag` years after the data end."""
    cumulative = np.append(0, forces.cumsum())
    survival = np.exp(-cumulative)
    a = _log_slope(forces, -np.diff(survival))
    years_lost = survival[:0:-1].cumsum()[::-1]  # By a unit more of force in each year.
    span = max(float(np.interp(1, cumulative, np.arange(cumulative.size))), 1)
    wanted = scale.variance(years_lost * forces, age, span, lag)
    sigma = np.sqrt(
        wanted / (years_lost @ _core.yearly_covariance(driver.hurst, driver.p1, a, 0, forces.size) @ years_lost)
    )
    cap = _MOST_REMOVED * np.min(forces / _removed(a, forces.size, driver), where=forces > 0, initial=np.inf)
    return CohortRisk(a, float(min(sigma, cap)), bool(cap < sigma))


def _log_slope(forces: Array, deaths: Array) -> float:
    """Return the least-squares slope of the log force, weighted by the deaths."""
    if np.count_nonzero(some := deaths > 1e-12) < 2:
        return 0.0
    slope = np.polyfit(np.flatnonzero(some), np.log(forces[some]), 1, w=np.sqrt(deaths[some]))[0]
    return float(np.clip(slope, 0, _STEEPEST))


def _removed(a: float, years: int, driver: DriverEstimate) -> Array:
    """Return the force that the safe premium removes at each year's end, per unit of a small sigma.

    Per unit of a larger sigma it removes less, because the jumps' Laplace exponent is concave.
    """
    small = 1e-6 * np.exp(-a * years) / years
    model = Model(
        mu0=0,
        a=a,
        sigma=small,
        hurst=driver.hurst,
        p1=driver.p1,
        jumps=driver.jumps,
        gamma=SAFE_PREMIUM,
        theta=SAFE_PREMIUM,
    )
    return np.asarray(-_core.forward_force(model._native, np.arange(1.0, years + 1), 1)[0] / small)
