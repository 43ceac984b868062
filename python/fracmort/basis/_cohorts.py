"""A basis's cohorts as the core takes them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from ..model import Model, heavier
from ._pension import lighter


def probe_of(basis: Any) -> Model:
    """Return the driver, in a model whose `mu0`, `sigma` and `passing` are factors on every cohort's."""
    model: Model = basis._model(basis.sexes[0], basis.ages[0])
    return replace(model, mu0=1.0, a=basis.a.min(), sigma=1.0, passing=1.0, best_estimate=None)


def native_cohorts(
    basis: Any, probe: Model, *, shocked: bool = False, alike: _core.RiskCorrections | None = None
) -> _core.RiskCorrections:
    """Return the cohorts, by rising age, as a change to the probe leaves them. Each one's `a` moves by the same amount.

    Args:
        shocked: Apply the standard formula's longevity shock.
        alike: Cohorts whose fits of two lives' dependence serve these too.
    """
    order, least_a = np.argsort(basis.ages), basis.a.min()
    q, scales = basis._paths.q, basis._paths.scales
    q = lighter(q) if shocked else q
    q = q if probe.mu0 == 1 else heavier(q, probe.mu0)
    a = np.broadcast_to(basis.a if probe.a == least_a else basis.a - least_a + probe.a, scales.shape)
    shocks = scales * basis.sigma * probe.sigma, scales * basis.passing * probe.passing
    a, sigma, passing = (each[:, :, order] for each in (a, *shocks))
    ages, correlation = np.array(basis.ages, float)[order], (basis.correlation.sexes, basis.correlation.ages)
    return _core.RiskCorrections(probe._native, ages, a, sigma, passing, q[:, :, order], correlation, alike)
