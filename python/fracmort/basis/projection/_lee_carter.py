"""Lee-Carter projections: log force(x, t) = a_x + b_x k_t, with k a random walk with drift.

Life tables have no exposures, and small populations have cells with no deaths, whose logarithm is infinite. So the fit
solves  sum of w (observed / fitted - 1) = 0,  which is unbiased with zeros, and takes each age's weight w from the
scatter of its residuals. The second differences of a_x and b_x are penalised, which smooths a small population's
curves and leaves a large one's nearly alone.

The model is from Lee and Carter, "Modeling and forecasting US mortality" (1992), as in R's demography. The table is
closed as in Denuit and Goderniaux, "Closing and projecting life tables using log-linear models" (2005), and R's ELT.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ...model import force_of, probability_of
from ._experience import Experience

WINDOW = 30
JUMP_OFF_YEARS = 3
INDEX_FROM_AGE = 50
DRIFT_WINDOWS = (10, 20, 30)  # In years. Their mean drift forecasts better than any one of them does.
_COHORT_YEARS = 6
_COHORT_AGES = (50, 60)
_SWEEPS = 6
_LIMIT_AGE = 130

# Prior standard deviations: of a cohort's departure, and of second differences over age. k has unit variance.
_COHORT_SPREAD = 0.05
_LEVEL_BEND = 0.02
_SLOPE_BEND = 5e-4
_JUMP_OFF_BEND = 3e-3


@dataclass(frozen=True)
class Projection:
    """log force = level + trend (years after `year`) + the cohort's departure, at the `ages` of the data.

    `departures` are by age in `year`. `noise` is the relative variance, by age, that does not last
    from one year to the next.
    """

    year: int
    ages: NDArray[np.int64]
    level: Array
    trend: Array
    departures: Array
    noise: Array

    def forces(self, years: Any, ages: NDArray[np.int64]) -> Array:
        """Return the force in later years, at any age from the first to 119. The arguments broadcast."""
        ahead = years - self.year
        column = np.minimum(ages, self.ages[-1]) - self.ages[0]
        period = extend(np.exp(self.level[column] + self.trend[column] * ahead), self.ages[column], ages)
        return np.asarray(period * np.exp(np.interp(ages - ahead, self.ages, self.departures, left=0, right=0)))


def extend(force: Array, age: Any, older: Any) -> Array:
    """Carry a force from one age to an older one, on the parabola in log q that levels off at q = 1 at age 130."""
    with np.errstate(divide="ignore"):
        log_q = np.log(probability_of(force)) * ((_LIMIT_AGE - older) / (_LIMIT_AGE - age)) ** 2
        return np.where(older == age, force, force_of(np.exp(log_q)))


def project(data: Experience) -> Projection:
    """Fit the last 30 usable years, and project from the mean of the last three at the mean of three drifts.

    Each cohort keeps its mean departure from the fit over the last six years, shrunk towards 0 by its noise. That
    is phased in from age 50 to 60: what the young die of says little about their old age.
    """
    data = data.rows(-WINDOW)
    a, b, k, residuals = _fit(data)
    known = np.isfinite(data.forces)
    ago = data.years[-1] - data.years
    firsts = -np.minimum(DRIFT_WINDOWS, k.size)
    drift = np.mean((k[-1] - k[firsts]) / ago[firsts])

    steps = (residuals[1:, 1:] - residuals[:-1, :-1]) ** 2 / 2
    noise = _variance_by_age(np.pad(steps, ((0, 0), (1, 0))), np.pad(known[1:, 1:] & known[:-1, :-1], ((0, 0), (1, 0))))
    recent = residuals[-_COHORT_YEARS:]
    weights = known[-_COHORT_YEARS:] / noise
    cohorts = np.arange(a.size) + ago[-_COHORT_YEARS:, None]
    total, precision = (np.bincount(cohorts.ravel(), x.ravel()) for x in (weights * recent, weights))
    departures = total / (precision + _COHORT_SPREAD**-2)
    departures *= np.interp(data.ages[0] + np.arange(departures.size), _COHORT_AGES, [0, 1])

    last = slice(-JUMP_OFF_YEARS, None)
    rest = weights[last] * (recent - departures[cohorts])[last]
    level = a + b * np.mean(k[last] + drift * ago[last]) + _smooth(weights[last].sum(0), rest.sum(0), _JUMP_OFF_BEND)
    return Projection(int(data.years[-1]), data.ages, level, b * drift, departures[: a.size], noise)


def _fit(data: Experience) -> tuple[Array, Array, Array, Array]:
    """Return a, b, k and the relative residuals, which are 0 in a gap, by sweeps of Newton steps."""
    known = np.isfinite(data.forces)
    observed = np.nan_to_num(data.forces)
    old = data.ages >= INDEX_FROM_AGE

    def residuals() -> Array:
        # The cap keeps one death among very few lives from throwing a step.
        return np.asarray(known * np.minimum(observed * np.exp(-a - np.outer(k, b)) - 1, 20))

    total = observed.sum(axis=0)
    count = known.sum(axis=0)
    a = np.log(np.interp(data.ages, data.ages[total > 0], total[total > 0] / count[total > 0]))
    k = np.log((observed * np.exp(-a))[:, old].sum(axis=1) / known[:, old].sum(axis=1))
    b = np.ones(a.size)
    for _ in range(_SWEEPS):
        errors = residuals()
        w = known / _variance_by_age(errors**2, known)
        k = k + (w * errors)[:, old] @ b[old] / (w[:, old] @ b[old] ** 2)
        if (spread := k.std()) * abs(b).max() < 1e-9:  # The table is the same in every year.
            return a, 0 * b, 0 * k, errors
        a, b, k = a + b * k.mean(), b * spread, (k - k.mean()) / spread
        a = _smooth(w.sum(axis=0), (w * (a + residuals())).sum(axis=0), _LEVEL_BEND)
        b = _smooth(k**2 @ w, (k**2 @ w) * b + k @ (w * residuals()), _SLOPE_BEND)
    return a, b, k, residuals()


def _variance_by_age(squares: Array, known: NDArray[np.bool_]) -> Array:
    """Average the known squares over the years and over seven neighbouring ages."""
    total, count = (np.convolve(x.sum(axis=0), np.ones(7), "same") for x in (squares * known, known))
    return np.asarray(total / np.maximum(count, 1) + 1e-6)


def _smooth(weights: Array, weighted: Array, bend: float) -> Array:
    """Minimise the sum of weight (z - target)^2 + (second difference of z / bend)^2, given weight times target."""
    from scipy.linalg import solveh_banded

    ones = np.ones(weights.size - 2)
    bands = np.array([np.convolve(ones, row) for row in ([0, 0, 1], [0, -2, -2], [1, 4, 1])]) / bend**2
    bands[2] += weights
    return np.asarray(solveh_banded(bands, weighted, check_finite=False))
