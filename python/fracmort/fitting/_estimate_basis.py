"""Estimate a valuation basis from life tables."""

from collections.abc import Iterable, Mapping

import numpy as np

from ..data import LifeTable
from ..model import Gamma
from ._basis import Basis


def estimate_basis(tables: Mapping[str, LifeTable], *, year: int, ages: Iterable[int] = range(20, 111)) -> Basis:
    """Return a basis from the trend of the 30 years up to `year`, with a provisional driver."""
    ages = tuple(ages)
    q = np.ones((len(tables), len(ages), 121 - min(ages)))
    a, sigma = np.empty((2, *q.shape[:2]))
    fitted, every = np.arange(20, 95), np.arange(120)
    for i, table in enumerate(tables.values()):
        past = np.log(-np.log1p(-table.q(year=np.arange(year - 29, year + 1)[:, None], age=fitted)))
        trend, level = np.polyfit(np.arange(-29, 1), past, 1)
        trend = np.interp(every, [*fitted, 110], [*trend, 0])
        level = np.interp(every, [*fitted, 120], [*level, 0])
        for j, age in enumerate(ages):
            ahead = np.arange(120 - age)
            path = level[age:] + trend[age:] * (ahead + 1)
            q[i, j, : ahead.size] = -np.expm1(-np.exp(path))
            a[i, j], start = np.polyfit(ahead, path, 1)
            sigma[i, j] = 0.03 * np.exp(start)
    driver = {"hurst": 0.7, "p1": 0.3, "jumps": Gamma(alpha=4.0, beta=2.0)}
    return Basis(year=year, sexes=tuple(tables), ages=ages, best_estimate=q, a=a, sigma=sigma, **driver)  # type: ignore[arg-type]
