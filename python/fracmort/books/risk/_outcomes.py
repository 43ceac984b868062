"""Simulated losses and their tail measures.

With n sorted losses and a level p, the value at risk is the loss of rank ceil(n p). That rank's standard deviation is
sqrt(n p (1 - p)), which the slope of the sorted losses turns into money. The expected shortfall is the value at risk
plus the mean excess over it divided by 1 - p; to first order, only the excess adds to its sampling error.

A part's contribution to the value at risk is its mean in the scenarios whose loss is near that, scaled so that the
contributions add up. That is Euler's allocation.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, number, vector
from ..._errors import InputError
from ..._values import Value
from ...pricing import Price

_FEWEST_IN_TAIL = 10


def checked_level(level: float, scenarios: int) -> float:
    """Return a probability that leaves enough scenarios on each side to judge the sampling error."""
    level = number("level", level, above=0, below=1, hint="it is a probability, so write 99.5% as 0.995")
    if scenarios < (needed := np.ceil(_FEWEST_IN_TAIL / min(level, 1 - level) - 1e-6)):
        raise InputError(f"a level of {level:g} needs at least {needed:,.15g} scenarios, not {scenarios:,}")
    return level


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outcomes(Value):
    """A book's cost in each scenario, discounted to now: `today` plus that scenario's entry in `losses`.

    `from_level` and `from_lives` are the parts of those that come from the book's own level of mortality and from who
    dies, if they were asked for. The rest comes from the trend: the course of each cohort's mortality.
    """

    today: float
    losses: Array
    from_level: Array | None = None
    from_lives: Array | None = None

    def __post_init__(self) -> None:
        self._set(today=number("today", self.today), losses=vector("losses", self.losses))
        for name in ("from_level", "from_lives"):
            if (part := getattr(self, name)) is not None:
                self._set(**{name: vector(name, part)})
                if getattr(self, name).shape != self.losses.shape:
                    raise InputError(f"{name} must have an entry for each of the losses")

    def value_at_risk(self, level: float = 0.995) -> Price[float]:
        """Return the loss that is exceeded with probability 1 - `level`, with its standard error as `error`."""
        count = self.losses.size
        level, rank = checked_level(level, count), self._rank(level)
        spread = math.sqrt(count * level * (1 - level))
        reach = math.ceil(2 * spread)
        ranks = [rank - reach, rank, rank + reach]
        low, loss, high = np.partition(self.losses, ranks)[ranks]
        return Price(float(loss), float(high - low) * spread / (2 * reach))

    def expected_shortfall(self, level: float = 0.995) -> Price[float]:
        """Return the mean loss in the worst 1 - `level` of scenarios, with its standard error as `error`."""
        level = checked_level(level, self.losses.size)
        threshold = self.value_at_risk(level).value
        excess = np.maximum(self.losses - threshold, 0) / (1 - level)
        return Price(threshold + float(excess.mean()), float(excess.std(ddof=1)) / math.sqrt(excess.size))

    def breakdown(self, level: float = 0.995) -> dict[str, dict[str, Price[float]]]:
        """Return the value at risk of "trend", and of "level" and "lives" if there are such, in two ways.

        "alone" is the part's own. The parts' "contribution"s add up to the whole's.
        """
        given = {"level": self.from_level, "lives": self.from_lives}
        parts = {name: part for name, part in given.items() if part is not None}
        parts = {"trend": self.losses - sum(parts.values()), **parts}
        near = self._near(level)
        shares = self._contributions(np.array([part[near] for part in parts.values()]), level)
        return {
            name: {"alone": Outcomes(today=0, losses=part).value_at_risk(level), "contribution": share}
            for (name, part), share in zip(parts.items(), shares, strict=True)
        }

    def _fall_to(self, other: "Outcomes", level: float) -> Price[float]:
        """Return that of the value at risk, in the same scenarios. An error comes from which of them pass it."""
        before, after = (each.value_at_risk(level) for each in (self, other))
        passed = self.losses > before.value, other.losses > after.value
        moves = [tail.error * each / (each.std() or 1) for each, tail in zip(passed, (before, after), strict=True)]
        return Price(before.value - after.value, float(np.std(moves[0] - moves[1])))

    def _rank(self, level: float) -> int:
        return math.ceil(self.losses.size * checked_level(level, self.losses.size) - 1e-6) - 1

    def _near(self, level: float) -> NDArray[np.intp]:
        """Return the scenarios that rank within half the tail's length of the value at risk."""
        rank = self._rank(level)
        reach = min(rank, self.losses.size - 1 - rank) // 2
        return np.argsort(self.losses, kind="stable")[rank - reach : rank + reach + 1]

    def _contributions(self, parts: Array, level: float) -> list[Price[float]]:
        """Given the parts' losses in those scenarios."""
        whole, total = self.value_at_risk(level), parts.sum(axis=0)
        shares = parts.mean(axis=1) / (total.mean() or math.inf)
        noise = (parts - shares[:, None] * total).std(axis=1, ddof=1) / math.sqrt(total.size)
        errors = np.hypot(noise, shares * whole.error)
        return [Price(float(share * whole.value), float(error)) for share, error in zip(shares, errors, strict=True)]
