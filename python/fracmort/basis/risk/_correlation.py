"""Estimate how a basis's cohorts move together from a country's record.

The record gives two answers. A pension's yearly revisions move closely together, in part because one projection serves
all ages. Errors after ten years move far less so, and there are few of them. One figure must serve both horizons, so it
is their mean on Fisher's scale, after each is drawn towards that of other countries.
"""

from collections.abc import Sequence

import numpy as np

from ... import _core
from ..._checks import Array
from .._correlation import Correlation
from ._error_scale import TYPICAL_AGEING
from ._past_errors import PastErrors

_GAP = 10  # In years: between two ages, and to the later horizon.
_BETWEEN_SEXES, _YOUNGER = range(60, 81), range(50, 66)
_MOST = 0.99  # Keeps Fisher's scale finite.

# Printed by benchmarks/pool_risk.py: between sexes and between ages, each of revisions and of errors.
_POOLED = ((0.82, 0.5), (0.94, 0.59))

# A country's own weight, by horizon. Some thirty revisions outweigh the spread between countries; three decades do not.
_OWN = np.array([0.75, 0.25])


def estimate_correlation(records: Sequence[PastErrors]) -> Correlation:
    """Return the cohorts' correlation from each sex's record. With no record, it is the pooled one."""
    pooled, own = np.arctanh(_POOLED), np.arctanh(observed_correlations(records))
    sexes, ages = np.tanh((pooled + _OWN * np.nan_to_num(own - pooled)).mean(axis=1)).round(2).tolist()
    return Correlation(sexes=max(sexes, 0), ages=max(ages, _core.LEAST_AGE_CORRELATION))


def observed_correlations(records: Sequence[PastErrors]) -> Array:
    """Return the correlations between the first two sexes and between ages, for both horizons, or NaN with no data."""
    sexes = [(records[0], records[1], age, age) for age in _BETWEEN_SEXES] if len(records) > 1 else []
    ages = [(record, record, age, age + _GAP) for record in records for age in _YOUNGER]
    found = np.full((2, 2), np.nan)
    for kind, pairs in enumerate((sexes, ages)):
        for horizon, surprises in enumerate((_revisions, _errors)):
            both = [_matched(surprises(one, age), surprises(other, its_age)) for one, other, age, its_age in pairs]
            x, y = np.concatenate([np.empty((2, 0)), *both], axis=1)
            if size := np.sqrt((x @ x) * (y @ y)):
                found[kind, horizon] = np.clip(x @ y / size, -_MOST, _MOST)
    return found


def _revisions(record: PastErrors, age: int) -> tuple[Array, Array]:
    return record.revised_in.astype(float), record.revisions[:, record.ages[:-1] == age]


def _errors(record: PastErrors, age: int) -> tuple[Array, Array]:
    weights = np.exp(TYPICAL_AGEING * np.arange(_GAP))
    return record.origins.astype(float), record.relative[:, record.ages == age, :_GAP] @ weights


def _matched(one: tuple[Array, Array], other: tuple[Array, Array]) -> Array:
    """Return the two in the years that both have. Each has a column for its age, if the record covers that."""
    _, mine, theirs = np.intersect1d(one[0], other[0], return_indices=True)
    if not (one[1].size and other[1].size):
        return np.empty((2, 0))
    pair = np.array([one[1][mine, 0], other[1][theirs, 0]])
    return np.asarray(pair[:, np.isfinite(pair).all(axis=0)])
