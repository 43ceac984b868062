"""A scheme's run-off by plain sampling in NumPy, on yearly Gaussian shocks that are correlated by age and sex."""

import numpy as np

from fracmort import _core


def run_off_losses(basis, scheme, scenarios, block=2000):
    """Return the loss in each scenario, for a `schemes.Scheme`.

    Payments are gathered by cohort and year first, as any sampler would, so a scenario's work is one matrix a cohort.
    """
    years, cohorts = basis.best_estimate.shape[-1], basis.a.size
    weights, rows = np.zeros((cohorts, years)), np.arange(scheme.start.size)
    for month in range(int(scheme.months.max())):
        times = scheme.start + (month + 1) / 12
        worth = np.where(times < years - 1, scheme.worth(rows, np.minimum(month, scheme.months)), 0) * (
            month < scheme.months
        )
        member = scheme.members.alive(rows, np.minimum(times, years))
        dependant = scheme.share * scheme.dependants.alive(rows, np.minimum(times, years))
        per_unit = worth / np.maximum(member + dependant * (1 - member), 1e-300)
        year = np.minimum(np.rint(times), years).astype(int).clip(1) - 1
        np.add.at(weights, (scheme.members.cohort, year), per_unit * member * (1 - dependant))
        np.add.at(weights, (scheme.dependants.cohort, year), per_unit * dependant * (1 - member))

    used = np.flatnonzero(weights.any(axis=1))
    sexes, ages = np.divmod(used, len(basis.ages))
    correlation = basis.correlation.ages ** ((np.subtract.outer(ages, ages) / 10) ** 2)
    correlation *= np.where(np.equal.outer(sexes, sexes), 1, basis.correlation.sexes)
    sizes, vectors = np.linalg.eigh(correlation)
    loadings = (vectors * np.sqrt(sizes.clip(0)))[:, sizes > 1e-3 * sizes[-1]]
    roots = [cumulative_root(basis, cohort, np.flatnonzero(weights[cohort]).max() + 1) for cohort in used]

    random, losses = np.random.default_rng(0), np.zeros(scenarios)
    for first in range(0, scenarios, block):
        shocks = random.standard_normal((loadings.shape[1], min(block, scenarios - first), years))
        for cohort, loading, root in zip(used, loadings, roots, strict=True):
            logs = np.tensordot(loading, shocks[..., : len(root)], 1) @ root.T - np.square(root).sum(axis=1) / 2
            losses[first : first + block] += np.expm1(logs) @ weights[cohort, : len(root)]
    return losses


def cumulative_root(basis, cohort, years):
    """Return the causal root of the covariance of a cohort's cumulative force."""
    a, sigma, passing = (each.ravel()[cohort] for each in (basis.a, basis.sigma, basis.passing))
    yearly = sigma**2 * _core.yearly_covariance(basis.hurst, basis.p1, a, basis.elasticity, int(years))
    yearly += np.diag(passing**2 * np.exp(2 * a * (np.arange(years) + 0.5)))
    return np.linalg.cholesky(yearly).cumsum(axis=0)
