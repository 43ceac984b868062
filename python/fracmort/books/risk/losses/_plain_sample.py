"""The tail measures of equally likely scenarios.

With n sorted losses and a level p, the value at risk is the loss of rank ceil(n p). That rank's standard deviation is
sqrt(n p (1 - p)), which the slope of the sorted losses turns into money. The expected shortfall is the value at risk
plus the mean excess over it divided by 1 - p; to first order, only the excess adds to its sampling error.

A piece's contribution to the value at risk is its mean in the scenarios whose loss is near that, scaled so that the
contributions add up. That is Euler's allocation.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...._checks import Array, number
from ...._errors import InputError
from ....pricing import Price

_FEWEST_IN_TAIL = 10


def checked_level(level: float, scenarios: float = math.inf) -> float:
    """Return a probability that leaves enough scenarios on each side to judge the sampling error."""
    level = number("level", level, above=0, below=1, hint="it is a probability, so write 99.5% as 0.995")
    if scenarios < (needed := np.ceil(_FEWEST_IN_TAIL / min(level, 1 - level) - 1e-6)):
        raise InputError(f"a level of {level:g} needs at least {needed:,.15g} scenarios, not {scenarios:,}")
    return level


class PlainSample:
    """The loss in each scenario, and the pieces of it that come from sources other than the trend, by name."""

    def __init__(self, losses: Array, others: dict[str, Array] | None = None) -> None:
        self._losses, self._others = losses, others or {}
        self.scenarios = losses.size

    def value_at_risk(self, level: float) -> Price[float]:
        level, rank = checked_level(level, self.scenarios), self._rank(level)
        spread = math.sqrt(self.scenarios * level * (1 - level))
        reach = math.ceil(2 * spread)
        ranks = [rank - reach, rank, rank + reach]
        low, loss, high = np.partition(self._losses, ranks)[ranks]
        return Price(float(loss), float(high - low) * spread / (2 * reach))

    def expected_shortfall(self, level: float) -> Price[float]:
        level = checked_level(level, self.scenarios)
        threshold = self.value_at_risk(level).value
        excess = np.maximum(self._losses - threshold, 0) / (1 - level)
        return Price(threshold + float(excess.mean()), float(excess.std(ddof=1)) / math.sqrt(excess.size))

    def breakdown(self, level: float) -> dict[str, tuple[Price[float], Price[float]]]:
        """Return each source's own value at risk, and its contribution to the whole's."""
        sources = {"trend": self._losses - sum(self._others.values()), **self._others}
        near = self.near(level)
        shares = self.contributions(np.array([each[near] for each in sources.values()]), level)
        return {
            name: (PlainSample(each).value_at_risk(level), share)
            for (name, each), share in zip(sources.items(), shares, strict=True)
        }

    def fall_to(self, other: "PlainSample", level: float) -> Price[float]:
        """Return the fall in the value at risk, in the same scenarios. Its error comes from which of them pass it."""
        before, after = (each.value_at_risk(level) for each in (self, other))
        passed = self._losses > before.value, other._losses > after.value
        moves = [tail.error * each / (each.std() or 1) for each, tail in zip(passed, (before, after), strict=True)]
        return Price(before.value - after.value, float(np.std(moves[0] - moves[1])))

    def near(self, level: float) -> NDArray[np.intp]:
        """Return the scenarios that rank within half the tail's length of the value at risk."""
        rank = self._rank(level)
        reach = min(rank, self.scenarios - 1 - rank) // 2
        return np.argsort(self._losses, kind="stable")[rank - reach : rank + reach + 1]

    def contributions(self, pieces: Array, level: float) -> list[Price[float]]:
        """Share out the value at risk among pieces of the loss, given their losses in the `near` scenarios."""
        whole, total = self.value_at_risk(level), pieces.sum(axis=0)
        shares = pieces.mean(axis=1) / (total.mean() or math.inf)
        noise = (pieces - shares[:, None] * total).std(axis=1, ddof=1) / math.sqrt(total.size)
        errors = np.hypot(noise, shares * whole.error)
        return [Price(float(share * whole.value), float(error)) for share, error in zip(shares, errors, strict=True)]

    def _rank(self, level: float) -> int:
        return math.ceil(self.scenarios * checked_level(level, self.scenarios) - 1e-6) - 1
