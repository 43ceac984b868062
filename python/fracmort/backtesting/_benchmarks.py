"""The forecasts that a backtest sets beside the basis's: each is expected survival, then a lower and an upper bound."""

import numpy as np

from .. import _core
from .._checks import Array
from .._errors import InputError
from ..basis.projection import INDEX_FROM_AGE, JUMP_OFF_YEARS, WINDOW, Experience, extend
from ..calibration import calibrate
from ..data import LifeTable

_PATHS = 4000
_TRAINING_YEARS = 20


def classical_lee_carter(data: Experience, year: int, age: int, horizon: int, tails: Array) -> Array:
    """Fit log forces by their first singular vectors, on 30 years and the ages from 50, and simulate the random walk.

    The jump-off is the mean of the last three years, and the intervals include the drift's error. A zero or a gap is
    replaced by its age's mean.
    """
    data = data.rows(-WINDOW)
    used = data.ages >= min(age, INDEX_FROM_AGE)
    forces = data.forces[:, used]
    ages = data.ages[used]
    means = np.nansum(forces, axis=0) / np.maximum(np.isfinite(forces).sum(axis=0), 1)
    logs = np.log(np.where(forces > 0, forces, np.where(means > 0, means, means[means > 0].min())))
    left, values, right = np.linalg.svd(logs - logs.mean(axis=0), full_matrices=False)
    k = left[:, 0] * values[0]
    b = right[0]
    gaps = np.diff(data.years)
    drift = (k[-1] - k[0]) / gaps.sum()
    deviation = np.sqrt(np.sum((np.diff(k) - drift * gaps) ** 2 / gaps) / (gaps.size - 1))

    lag = year - data.years[-1]
    ahead = np.arange(horizon)
    draws = np.random.default_rng(0).normal(size=(_PATHS, 1 + lag + horizon))
    walks = deviation * (draws[:, 1:] + draws[:, :1] / np.sqrt(gaps.sum())).cumsum(axis=1)[:, lag:]
    trend = drift * (year + 1 + ahead - data.years[-JUMP_OFF_YEARS:].mean())
    column = np.minimum(age + ahead, ages[-1]) - ages[0]
    paths = np.exp(logs[-JUMP_OFF_YEARS:, column].mean(axis=0) + b[column] * (trend + np.vstack([0 * ahead, walks])))
    survival = np.exp(-extend(paths, ages[column], age + ahead).cumsum(axis=1))
    return np.vstack([survival[0], np.quantile(survival[1:], tails, axis=0)])


def papers_calibration(table: LifeTable, year: int, age: int, horizon: int, tails: Array) -> Array:
    """Fit the Gamma model to the cohort's last 20 years, and divide its forecasts by its fitted survival to today.

    As in the paper, the model's clock starts with the training years. The result is NaN if no fit can be made.
    """
    try:
        cohort = table.cohort(born=year + 1 - age, age=age - _TRAINING_YEARS, years=_TRAINING_YEARS)
        model = calibrate(cohort).model._native
        t = _TRAINING_YEARS + np.arange(horizon + 1.0)
        survival = _core.survival(model, t, 1)[0]
        return np.vstack([survival[1:], _core.quantile(model, tails[:, None], t[1:], 1)[0]]) / float(survival[0])
    except InputError:
        return np.full((3, horizon), np.nan)
