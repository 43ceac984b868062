"""The size of a projection's errors over a whole life, from those at the horizons that have been seen."""

import numpy as np

from ..._checks import Array
from ..projection._lee_carter import DRIFT_WINDOWS
from ._past_errors import HORIZON, PastErrors

TYPICAL_AGEING = 0.1
_AGE_BANDWIDTH = 3.0
_LEAST_TREND_SHARE = 0.25


class ErrorScale:
    """The variance of a weighted sum of a cohort's future relative errors, as the past ones suggest it.

    Long horizons have few independent outcomes, and the longest none. So each horizon's mean square is divided by
    what a random walk with an estimated drift would give, min(j, k) + j k / 20 between years j and k, and those
    ratios are averaged over the nearby horizons and ages. A population's sampling noise is no part of its trend,
    and is taken out, but never more than three quarters of the total, which is all that can be told apart.
    """

    def __init__(self, errors: PastErrors, noise: Array) -> None:
        known = np.isfinite(errors.relative)
        self._horizons = np.arange(1, HORIZON + 1)
        self._last_ages = errors.ages[:, None] + self._horizons - 1
        self._oldest = errors.ages[-1]
        self._counts = known.sum(axis=0)

        # A path's error up to each horizon is the mean of its relative errors, weighted as its forces are.
        growth = np.exp(TYPICAL_AGEING * self._horizons)
        weights = known * growth
        totals = np.maximum(weights.cumsum(axis=2), 1)
        squares = (weights * np.nan_to_num(errors.relative)).cumsum(axis=2) ** 2
        sampling = (weights**2 * np.interp(self._last_ages, errors.ages, noise)).cumsum(axis=2)
        # Both are summed over the origins, in units of the same mean's variance on a random walk.
        walk = np.array([_walk_variance(growth[:h], 0) / growth[:h].sum() ** 2 for h in self._horizons])
        self._squares, self._sampling = ((known * x / totals**2).sum(axis=0) / walk for x in (squares, sampling))

    def variance(self, weights: Array, age: int, span: float, lag: int) -> float:
        """Return it for weights on the years from `age`, which matter for about `span` years.

        The first of those years begins `lag` years after the data end.
        """
        # A Gaussian window on the errors' last age, centred just below the cohort's, and on the log of their horizon.
        central_age = min(age + span, self._oldest) - _AGE_BANDWIDTH
        age_distance = (self._last_ages - central_age) / _AGE_BANDWIDTH
        horizon_distance = np.log(self._horizons / (span + lag))
        window = np.exp(-(age_distance**2 + horizon_distance**2) / 2)
        total, sampling, count = ((window * x).sum() for x in (self._squares, self._sampling, self._counts))
        step_variance = max(total - sampling, _LEAST_TREND_SHARE * total) / count
        return float(step_variance * _walk_variance(weights, lag))


def _walk_variance(weights: Array, lag: int) -> float:
    """Return the variance of a weighted sum of a random walk's errors, with unit steps and an estimated drift.

    A year's step moves that year and all later ones, so its effect is the sum of their weights. The drift's error has
    the variance 1 / 20, and is added to every step.
    """
    effects = np.append(np.full(lag, weights.sum()), weights[::-1].cumsum())
    return float(effects @ effects + effects.sum() ** 2 / np.mean(DRIFT_WINDOWS))
