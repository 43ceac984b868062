"""A cohort's own parameters, given its best estimate, its relative risk and the shared driver.

The record suggests two values of sigma: one gives a pension's yearly revisions their size, and the other its whole
cost's error. The first rests on many observations and the second on few, but the long run is what a pension is for.
Sigma is their geometric mean. Constant shocks can match only one of the two, so as the elasticity falls to 0 the
second takes over.

The trap: shocks are additive and grow like e^(a t), while the force of mortality levels off. So at the end of life a
price of risk could take away the whole force, and the covariance of two lives could make their joint survival rise
without bound. So `a` is lowered from the force's own slope until they cannot, at moderate prices. A young cohort can
lose its force earlier in life whatever `a` is, and then sigma is capped.
"""

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._checks import Array
from ...model import Model
from .._pension import value_lost
from .._risk_options import RiskOptions
from ._relative_risk import RelativeRisk
from ._shared_driver import DriverEstimate

_SAFE_PREMIUM = -0.3  # For both prices at once, which raises a pension's value by a few per cent.
_MOST_REMOVED, _MOST_REMOVED_JOINTLY = 0.75, 0.9  # Of a year's force. Both are chosen margins short of all of it.
_NOTED_CUT = 0.98  # A smaller cut is far inside the sampling error of sigma.
_STEEPEST = 0.3  # Over twice any adult ageing. A steeper slope comes from an odd cell.
_REVISIONS_WEIGHT = 0.5  # The long run has an equal say.
_LEAST_AGEING = 0.5  # Of the log slope of the force.
_TRIALS = 101
_FEWEST_LIVES = 25  # In no year are passing shocks noisier than the deaths among so many.


class CohortRisk(NamedTuple):
    """The parameters, and the names of those that are below what the record suggests."""

    a: float
    sigma: float
    passing: float
    capped: tuple[str, ...]


def safe_premium(options: RiskOptions) -> float:
    """Return the lowest gamma and theta that every cohort must bear. On more risk, a smaller price costs as much."""
    return _SAFE_PREMIUM / max(options.risk_scale, 1)


def cohort_risk(forces: Array, risk: RelativeRisk, driver: DriverEstimate, options: RiskOptions) -> CohortRisk:
    """Return them for a cohort with these forces. With an elasticity of 0, the paper's model, no shock passes."""
    slope = _log_slope(forces)
    fit = _Fit(slope, forces, risk, driver, options)
    if fit.overshoots().max() > 0 and slope > 0:
        flattest = _Fit(_LEAST_AGEING * slope, forces, risk, driver, options)
        for _ in range(2):  # Each year's overshoot is nearly straight in a, so a second chord is enough.
            worst = np.linspace(fit.overshoots(), flattest.overshoots(), _TRIALS).max(axis=1)
            if best := np.argmax(worst <= max(worst.min(), 0)):
                fit = _Fit(float(np.linspace(fit.a, flattest.a, _TRIALS)[best]), forces, risk, driver, options)
    cap = float(fit.caps.min())
    cut = {"sigma": cap < _NOTED_CUT * fit.sigma, "passing": fit.passing < _NOTED_CUT * fit.wanted_passing}
    return CohortRisk(fit.a, min(fit.sigma, cap), fit.passing, tuple(name for name in cut if cut[name]))


def implied_risk(model: Model, forces: Array) -> RelativeRisk:
    """Return the relative risk of a cohort with this model and these forces."""
    covariance, lost, unit = _unit_risk(forces, model.hurst, model.p1, model.a, model.elasticity)
    first_year = np.sqrt(model.sigma**2 * covariance[0, 0] + model.passing**2 * _unit_passing(model.a, 1)[0])
    sizes = np.array([first_year, *(model.sigma * unit)])
    levels = np.array([forces[0], *2 * [lost @ forces]])
    first_year, revision, run_off = np.divide(sizes, levels, out=np.zeros(3), where=levels > 0).tolist()
    return RelativeRisk(first_year, revision, run_off, least_passing=0)


def _unit_risk(forces: Array, *shape: float) -> tuple[Array, Array, Array]:
    """Return the yearly forces' covariance, what each costs, and the deviations of a revision and of the whole cost.

    They are for a sigma of 1, and a shape of H, p1, a and the elasticity.
    """
    hurst, p1, a, elasticity = shape
    covariance, lost = _core.yearly_covariance(hurst, p1, a, elasticity, forces.size), value_lost(forces)
    revised = _core.first_year_variance(hurst, p1, a, elasticity, lost)
    return covariance, lost, np.sqrt([revised, float(lost @ covariance @ lost)])


def _unit_passing(a: float, years: int) -> Array:
    """Return each year's variance for a `passing` of 1, to 2% at the steepest."""
    return np.exp(2 * a * (np.arange(years) + 0.5))


class _Fit:
    """The `sigma` and `passing` that the record suggests for one `a`, and each year's cap on that sigma."""

    def __init__(
        self, a: float, forces: Array, risk: RelativeRisk, driver: DriverEstimate, options: RiskOptions
    ) -> None:
        elasticity, scale = options.elasticity, options.risk_scale
        covariance, lost, unit = _unit_risk(forces, driver.hurst, driver.p1, a, elasticity)
        from_revisions, from_run_off = scale * risk.revision / unit[0], scale * risk.run_off / unit[1]
        weight = min(elasticity, _REVISIONS_WEIGHT)
        sigma = (lost @ forces) * from_revisions**weight * from_run_off ** (1 - weight)

        highest = np.maximum.accumulate(forces)  # So that one odd cell of a table cannot take all the risk away.
        some = highest > 0
        unit_passing = _unit_passing(a, forces.size)
        first_year = (scale * risk.first_year * forces[0]) ** 2
        unexplained = max(first_year - sigma**2 * covariance[0, 0], risk.least_passing * first_year)

        self.a = a
        self.sigma = float(driver.widening * sigma)
        self.wanted_passing = float(np.sqrt(unexplained / unit_passing[0])) if elasticity else 0.0
        self.passing = min(self.wanted_passing, float(np.sqrt(np.min((highest / unit_passing)[some]) / _FEWEST_LIVES)))

        # A life loses sigma premium of a year's force. Jointly with its like, it also loses sigma^2 shared, and half
        # the passing shocks' variance.
        premium = _removed(a, forces.size, driver, elasticity, safe_premium(options))[some]
        shared = (np.tril(covariance).sum(axis=1) - np.diag(covariance) / 2)[some]
        room = (_MOST_REMOVED_JOINTLY * highest - self.passing**2 * unit_passing / 2)[some]
        jointly = 2 * room / (premium + np.sqrt(premium**2 + 4 * shared * room))
        self.caps = np.minimum(_MOST_REMOVED * highest[some] / premium, jointly)

    def overshoots(self) -> Array:
        """Return the log of sigma over each year's cap."""
        return np.asarray(np.log(self.sigma / self.caps + 1e-300))


def _log_slope(forces: Array) -> float:
    """Return the least-squares slope of the log force, weighted by the deaths."""
    deaths = -np.diff(np.exp(-np.append(0, forces.cumsum())))
    if np.count_nonzero(some := deaths > 1e-12) < 2:
        return 0.0
    slope = np.polyfit(np.flatnonzero(some), np.log(forces[some]), 1, w=np.sqrt(deaths[some]))[0]
    return float(np.clip(slope, 0, _STEEPEST))


def _removed(a: float, years: int, driver: DriverEstimate, elasticity: float, premium: float) -> Array:
    """Return the force that both prices of risk remove at each year's end, per unit of a small sigma.

    Per unit of a larger sigma it removes less, because the jumps' Laplace exponent is concave.
    """
    small = 1e-6 * np.exp(-a * years) / years**2
    model = Model(
        mu0=0,
        a=a,
        sigma=small,
        hurst=driver.hurst,
        p1=driver.p1,
        jumps=driver.jumps,
        elasticity=elasticity,
        gamma=premium,
        theta=premium,
    )
    return np.asarray(-_core.forward_force(model._native, np.arange(1.0, years + 1), 1)[0] / small)
