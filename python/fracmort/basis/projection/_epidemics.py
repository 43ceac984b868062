"""Find the years in which mortality rose suddenly far above its trend, and did not stay there.

Each year is compared with a projection from the ordinary years before it, or for the first few from those after. The
trap is a lasting rise, which looks the same at first. It is told apart by not returning.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ...data import LifeTable
from ._experience import central_forces
from ._lee_carter import JUMP_OFF_YEARS, WINDOW

_FEWEST_BEFORE = 10
_LEAST_EXCESS = 0.08  # A severe winter adds about 5%.
_DEVIATIONS = 3
_NORMAL_SCALE = 1.4826  # A Gaussian's standard deviation, over its median absolute one.
_RETURNED = 1 / 3  # Of its peak. Below that an epidemic is over, even if the trend has slowed meanwhile.
_LONGEST = 7  # The Second World War. A rise that outlasts it is a new level.
_LONGEST_UNFINISHED = 3  # The same for a rise that the data end in.

# COVID-19 is known to have disturbed these years nearly everywhere, in places downwards. So a departure from the trend
# as large as a big country's usual one is evidence enough.
_PANDEMIC = range(2020, 2023)
_PANDEMIC_DEPARTURE = 0.02


class PeriodIndex(NamedTuple):
    """The log of each year's mortality at the ages 65 to 84, relative to the first year's."""

    years: NDArray[np.int64]
    values: Array

    @classmethod
    def of(cls, tables: Iterable[LifeTable], year: int, exclude: Collection[int]) -> "PeriodIndex":
        """Chain the tables' mean change from each usable year up to `year` to the next. Their years may differ."""
        each = [central_forces(table, year, exclude) for table in tables]
        years = np.unique(np.concatenate([own for own, _ in each]))
        levels = np.full((len(each), years.size), np.nan)
        for row, (own, forces) in zip(levels, each, strict=True):
            lived = forces[:, (forces > 0).any(axis=0)]
            row[np.isin(years, own)] = np.log(np.nanmean(lived / np.nanmean(lived, axis=0), axis=1))
        steps = np.diff(levels, prepend=levels[:, :1])
        return cls(years, np.cumsum(np.nansum(steps, axis=0) / np.maximum(np.isfinite(steps).sum(axis=0), 1)))

    def changes(self, years: NDArray[np.int64]) -> Array:
        """Return the changes from one year to the next, where both are among `years`."""
        used = np.isin(self.years, years)
        return np.asarray(np.diff(self.values[used])[np.diff(self.years[used]) == 1])


def epidemics(index: PeriodIndex) -> dict[int, float]:
    """Return each such year, with its mortality's relative excess over the trend."""
    backwards = PeriodIndex(
        -index.years[: _FEWEST_BEFORE + WINDOW][::-1], index.values[: _FEWEST_BEFORE + WINDOW][::-1]
    )
    early = {-year: excess for year, excess in _scan(backwards).items() if -year in index.years[:_FEWEST_BEFORE]}
    rest = ~np.isin(index.years, list(early))
    return dict(sorted((early | _scan(PeriodIndex(index.years[rest], index.values[rest]))).items()))


def _scan(index: PeriodIndex) -> dict[int, float]:
    found: dict[int, float] = {}
    ordinary = list(range(min(_FEWEST_BEFORE, index.years.size)))
    while (first := len(ordinary) + len(found)) < index.years.size:
        years = index.years[first : first + _LONGEST + 1]
        excess, latest, threshold = _against_trend(index, ordinary[-WINDOW:], first)
        pandemic = np.isin(years, _PANDEMIC)
        if pandemic[0] and abs(excess[pandemic]).max() > _PANDEMIC_DEPARTURE:
            length, passes = int(pandemic.sum()), True
        else:
            sudden = excess[0] > max(threshold, latest + threshold / 2)
            high = excess > np.maximum(threshold / 2, _RETURNED * np.maximum.accumulate(excess))
            length = int(np.argmin(np.append(high, False))) if sudden else 0
            passes = 0 < length <= (_LONGEST if length < years.size else _LONGEST_UNFINISHED)
        if passes:
            found.update(zip(years[:length].tolist(), np.expm1(excess[:length]).tolist(), strict=True))
        else:
            ordinary += range(first, first + max(length, 1))
    return found


def _against_trend(index: PeriodIndex, before: list[int], first: int) -> tuple[Array, float, float]:
    """Return the log excess of the years from `first`, of the last before, and at which an epidemic begins."""
    years, values = index.years[before], index.values[before]
    drift = (values[-1] - values[0]) / (years[-1] - years[0])
    steps = (np.diff(values) - drift * np.diff(years)) / np.sqrt(np.diff(years))
    trend = values[-JUMP_OFF_YEARS:].mean() + drift * (index.years - years[-JUMP_OFF_YEARS:].mean())
    threshold = max(_LEAST_EXCESS, _DEVIATIONS * _NORMAL_SCALE * np.median(abs(steps)))
    excess = index.values - trend
    return (
        excess[first : first + _LONGEST + 1],
        excess[before[-1]],
        float(threshold * np.sqrt(index.years[first] - years[-1])),
    )
