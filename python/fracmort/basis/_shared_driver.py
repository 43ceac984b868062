"""Estimate the driver that a basis's cohorts share, from the paths of past forecast errors.

A path's relative errors are taken as Gaussian, with the model's covariance of yearly integrated intensity plus
independent noise. Scale and noise are fitted for each sex and starting age, on a grid of H and p1.

The trap: paths from different origins and ages live through the same years, so there are thousands of errors but few
independent ones, and the quasi-likelihood is far too sharp. A true deviance's difference between two points has a
variance of four times its mean. This one is tempered until that holds, with the variance taken from its sums over
blocks of calendar years. The estimates are the tempered likelihood's means, which are steadier than its maximum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._checks import Array, integer, number
from .._values import Value
from ..model import Gamma
from ._past_errors import HORIZON, TYPICAL_AGEING, PastErrors

_HURST_EDGES = np.linspace(0.5, 0.95, 10)
_P1S = np.linspace(0.05, 0.95, 10)
_NOISES = np.geomspace(0.02, 200, 14)
_STARTING_AGES = (55, 60, 65, 70, 75, 80)
_CELLS = 4  # A year, in the integral of the cubed response.
_BLOCK_YEARS = 5  # Deviances this many calendar years apart are taken as independent.
_TEMPERING_MARGIN = (
    0.5  # A variance from so few blocks is noisy and too low. At 1, simulated 90% intervals for H hold 83%.
)
_SKEWNESS_OF_X = (0.1, 1.0)
_TINY = 1e-30  # Keeps a table with no errors at all from dividing by 0.
_GROWTH = np.exp(TYPICAL_AGEING * (np.arange(HORIZON) + 0.5))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RiskEvidence(Value):
    """How much the past forecast errors say about a basis's driver. Print it for a summary.

    Attributes:
        years: The number of calendar years with errors.
        hurst_low, hurst_high: A 90% interval for H, out of 0.5 to 0.95. They are equal if H was fixed. Log rates
            that follow a plain random walk give about 0.75, so a high H is no proof of long memory.
        skewness, excess_kurtosis: Those of the yearly surprises. Jumps make both positive.
    """

    years: int
    hurst_low: float
    hurst_high: float
    skewness: float
    excess_kurtosis: float

    def __post_init__(self) -> None:
        figures = {name: number(name, value) for name, value in self._arguments().items()}
        self._set(**{**figures, "years": integer("years", self.years, least=1)})

    @property
    def supports_jumps(self) -> bool:
        """Whether the skewness is more than two standard errors above a Gaussian's."""
        return self.skewness > _skewness_threshold(self.years)

    def __str__(self) -> str:
        width = self.hurst_high - self.hurst_low
        verdict = "fairly well" if width < 0.15 else "weakly" if width < 0.3 else "hardly at all"
        memory = (
            f"{self.years} years of forecast errors determine H {verdict}: "
            f"its 90% interval is {self.hurst_low:.2f} to {self.hurst_high:.2f}."
            if width
            else "H was fixed."
        )
        jumps = "support jumps" if self.supports_jumps else "do not support jumps"
        return (
            f"{memory}\nThe data {jumps}: yearly surprises have skewness {self.skewness:.2f} "
            f"(over {_skewness_threshold(self.years):.2f} counts) and excess kurtosis {self.excess_kurtosis:.2f}."
        )


@dataclass(frozen=True)
class DriverEstimate:
    """The estimates, and the evidence for them."""

    hurst: float
    p1: float
    jumps: Gamma
    evidence: RiskEvidence


@dataclass(frozen=True)
class _Paths:
    """One sex's errors from one starting age, by year ahead and origin. Each path stops at its first gap."""

    errors: Array
    known: NDArray[np.bool_]
    years: NDArray[np.int64]

    def fit(self, whiteners: Array) -> tuple[Array, Array, Array]:
        """Choose among inverse Cholesky factors, stacked by noise on the third axis from the end, and fit the scale.

        With L^-1 such a factor and e a path's errors, the whitened errors are w = L^-1 e, and the scale is the mean of
        w^2. Error k adds w_k^2 / scale + log_det_k to the deviance, where log_det_k = log(scale L_kk^2). The first
        terms always sum to the number of errors, so the best noise is the one with the least sum of the second.

        Return the chosen factors, and for each known error its standardised surprise and its part of the deviance.
        """
        known = self.known.ravel()
        whitened = (whiteners.reshape(-1, HORIZON) @ self.errors).reshape(*whiteners.shape[:-2], -1)
        scale = whitened**2 @ known.astype(float) / known.sum() + _TINY
        log_det = np.log(scale)[..., None] - 2 * np.log(np.einsum("...ii->...i", whiteners))
        best_noise = (log_det @ self.known.sum(axis=1)).argmin(axis=-1)
        best = (*np.indices(best_noise.shape), best_noise)
        surprises = whitened[best][..., known] / np.sqrt(scale[best])[..., None]
        years_ahead = np.nonzero(self.known)[0]
        return whiteners[best], surprises, surprises**2 + log_det[best][..., years_ahead]


def estimate_driver(errors: Sequence[PastErrors], hurst: float | None) -> DriverEstimate:
    """Pool the sexes' errors. H is estimated unless it is given."""
    paths = [path for one in errors for age in _STARTING_AGES if (path := _paths(one, age)).known.any()]
    calendar = np.concatenate([path.years[path.known] for path in paths])
    in_year = (calendar[:, None] == np.unique(calendar)).astype(float)
    years = in_year.shape[1]
    hursts = (_HURST_EDGES[1:] + _HURST_EDGES[:-1]) / 2 if hurst is None else np.array([hurst])
    deviance = np.array([np.hstack([path.fit(_grid(h))[2] for path in paths]) @ in_year for h in hursts])
    weights = _tempered(deviance, in_year.mean(axis=0), years / calendar.size)

    p1 = float(weights.sum(axis=0) @ _P1S)
    low = hurst
    high = hurst
    if hurst is None:
        hurst = float(weights.sum(axis=1) @ hursts)
        low, high = np.interp([0.05, 0.95], np.append(0, weights.sum(axis=1).cumsum()), _HURST_EDGES).tolist()
    skewness, kurtosis, skewness_gain = _surprises(paths, in_year, hurst, p1)

    # Upward jumps thin the tail that an annuity writer fears, so only the skewness beyond doubt is used. With
    # beta^2 = alpha, X has unit variance, and theta is a price per standard deviation as gamma is.
    skewness_of_x = (skewness - _skewness_threshold(years)) / max(skewness_gain, 1e-9)
    beta = 2 / float(np.clip(skewness_of_x, *_SKEWNESS_OF_X))  # A Gamma law's skewness is 2 / sqrt(alpha).
    assert low is not None and high is not None
    evidence = RiskEvidence(years=years, hurst_low=low, hurst_high=high, skewness=skewness, excess_kurtosis=kurtosis)
    return DriverEstimate(hurst, p1, Gamma(alpha=beta**2, beta=beta), evidence)


def _tempered(deviance: Array, shares: Array, least: float) -> Array:
    """Return the weight of each H and p1, from deviances by calendar year and each year's share of the errors.

    With D a point's deviance less the least, the weight is exp(-power D / 2). A true deviance has var(D) = 4 D, so
    power = 4 D / var(D), with both averaged over the plausible points. var(D) is the sum of the products of the years'
    departures from their shares of D, under Bartlett's window.

    The power is at `least` that which counts a year as one observation, and at most 1.
    """
    total = deviance.sum(axis=-1)
    excess = total - total.min()
    scatter = deviance - deviance[np.unravel_index(total.argmin(), total.shape)] - excess[..., None] * shares
    apart = abs(np.arange(shares.size)[:, None] - np.arange(shares.size))
    variance = ((scatter @ np.maximum(1 - apart / _BLOCK_YEARS, 0)) * scatter).sum(axis=-1)
    plausible = np.exp(-least * excess / 2)
    power = np.clip(
        4 * _TEMPERING_MARGIN * (plausible * excess).sum() / ((plausible * variance).sum() + _TINY), least, 1
    )
    weights = np.exp(-power * excess / 2)
    return np.asarray(weights / weights.sum())


def _paths(errors: PastErrors, age: int) -> _Paths:
    relative = np.where(errors.ages[:, None] == age, errors.relative, 0).sum(axis=1).T
    known = np.logical_and.accumulate(np.isfinite(relative)) & (age in errors.ages)
    return _Paths(np.where(known, relative, 0), known, errors.origins + 1 + np.arange(HORIZON)[:, None])


def _whiteners(hurst: float, p1: float) -> tuple[Array, float]:
    """Return the inverse Cholesky factor at each level of noise, and the sigma that the levels are relative to."""
    sigma = 1 / float(np.hypot(p1, 1 - p1))
    signal = sigma**2 * _core.yearly_covariance(hurst, p1, TYPICAL_AGEING, 0, HORIZON) / np.outer(_GROWTH, _GROWTH)
    return np.linalg.inv(np.linalg.cholesky(signal + _NOISES[:, None, None] * np.eye(HORIZON))), sigma


@lru_cache(maxsize=16)
def _grid(hurst: float) -> Array:
    return np.array([_whiteners(hurst, p1)[0] for p1 in _P1S])


def _surprises(paths: Sequence[_Paths], in_year: Array, hurst: float, p1: float) -> tuple[float, float, float]:
    """Return the skewness and excess kurtosis of each calendar year's mean whitened error.

    The third number is the skewness that they would have if X had a skewness of 1: the integral of the cube of their
    response to X, over their variance to the power 3/2.
    """
    whiteners, sigma = _whiteners(hurst, p1)
    edges = np.arange(HORIZON * _CELLS + 1) / _CELLS
    response = sigma * (1 - p1) * _core.yearly_response(hurst, TYPICAL_AGEING, 0, edges).T / _GROWTH[:, None]
    values = []
    by_lag = np.zeros(HORIZON * _CELLS)  # The surprises' summed response to a shock so many cells earlier.
    for path in paths:
        whitener, surprises, _ = path.fit(whiteners)
        values.append(surprises)
        for k, row in enumerate(whitener @ response):
            by_lag[: (k + 1) * _CELLS] += path.known[k].sum() * row[: (k + 1) * _CELLS][::-1]
    yearly = np.concatenate(values) @ in_year / in_year.sum(axis=0)
    if (spread := yearly.std()) < 1e-9:
        return 0.0, 0.0, 0.0
    standard = (yearly - yearly.mean()) / spread
    skewness_gain = np.sum((by_lag / len(in_year) / spread) ** 3) / _CELLS
    return float(np.mean(standard**3)), float(np.mean(standard**4) - 3), float(skewness_gain)


def _skewness_threshold(count: int) -> float:
    """Return two standard errors of the skewness of so many Gaussian numbers."""
    return 2 * float(np.sqrt(6 * max(count - 2, 1) / ((count + 1) * (count + 3))))
