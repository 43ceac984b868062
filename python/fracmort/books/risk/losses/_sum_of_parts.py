"""The tail measures of a loss that is a sum of independent parts, each of which has its own weighted scenarios.

The parts' laws are convolved on a fine grid, so every scenario of one part meets every scenario of the others. Any
figure here is, to first order, the mean of some function f of the whole loss. One scenario of one part, with the loss
x, then adds to its error in proportion to E[f(x + the other parts)]. The parts' errors are independent.

The definitions are those of a plain sample. A value at risk's error is that of the probability beyond it, times the
slope of the quantiles.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._checks import Array
from ...._errors import InputError
from ....pricing import Price
from ._plain_sample import checked_level
from ._weighting import Weighting

_STEPS_IN_SPREAD = 700  # A normal loss then has 2,500 steps between its mean and its 99.5% point.
_MOST_STEPS = 1 << 18
_SLOPE_REACH = 0.3  # Of the tail's probability, on each side. The secant is then 3% too steep for a normal loss.
_WINDOW_SHARE = 0.03  # The variance of the losses near a 99.5% point, over that of all losses, for a normal law.
_NEGLIGIBLE = 1e-9  # Of the largest chance that a scenario puts the whole near the value at risk. The FFT rounds below.


class LossPart(NamedTuple):
    """An independent part of a loss. Its source is "trend", "level" or "lives"."""

    source: str
    losses: Array
    weighting: Weighting


class Pieces(NamedTuple):
    """One part's losses, cut into pieces: a row for each piece, and a column for each of some of its scenarios."""

    scenarios: NDArray[np.intp]
    losses: Array


class Tail(NamedTuple):
    """A value at risk, with what each scenario of each part adds to its error."""

    value: float
    errors: list[Array]
    is_seen: bool
    """Whether the probability beyond it is known to within half of itself. Otherwise its error means little."""


class SumOfParts:
    """The law of the sum. The first part is the trend's, unless it is another source's law alone."""

    def __init__(self, parts: Sequence[LossPart]) -> None:
        self.parts, self.scenarios = parts, parts[0].losses.size
        spans = [float(np.ptp(part.losses)) for part in parts]
        spread = math.hypot(*map(_upward_spread, parts))
        self._step = max(spread / _STEPS_IN_SPREAD, sum(spans) / (_MOST_STEPS - len(parts))) or 1.0
        self.rounding = self._step * math.sqrt(np.count_nonzero(spans) / 12)
        """The standard error that the grid adds to a loss."""
        self._origin = sum(float(part.losses.min()) for part in parts)
        self._places = [np.rint((part.losses - part.losses.min()) / self._step).astype(np.intp) for part in parts]
        last = sum(int(places.max()) for places in self._places)
        self._size = 2 << (last >> 1).bit_length()  # The least power of 2 over the last place.
        transforms = [
            np.fft.rfft(np.bincount(places, part.weighting.weights), self._size)
            for part, places in zip(parts, self._places, strict=True)
        ]
        self._of_others = [
            np.conj(reduce(np.multiply, transforms[:j] + transforms[j + 1 :], np.ones(1))) for j in range(len(parts))
        ]
        self._masses = np.fft.irfft(transforms[0] * np.conj(self._of_others[0]), self._size)[: last + 1].clip(0)
        self._above = np.append(np.cumsum(self._masses[:0:-1])[::-1], 0)

    def tail(self, level: float) -> Tail:
        """Return the value at risk, however few scenarios lie near it."""
        chance, nearer_end = 1 - level, min(level, 1 - level)
        errors = self._errors(self._beyond(chance))
        unsure = _length(errors)

        def slope(reach: float) -> float:
            reach = min(reach, 0.9 * nearer_end)
            return (self._quantile(chance - reach) - self._quantile(chance + reach)) / (2 * reach) if reach else 0.0

        # A gap between lumps of probability shows only within the error's own reach, where the slope is noisy.
        steepness = max(slope(max(2 * unsure, _SLOPE_REACH * nearer_end)), slope(2 * unsure) / 2)
        return Tail(self._quantile(chance), [steepness * each for each in errors], unsure <= nearer_end / 2)

    def chance_beyond(self, level: float) -> float:
        """Return the probability of a loss above the value at risk. Ties make it less than 1 - `level`."""
        return float(self._above[self._place(1 - level)])

    def value_at_risk(self, level: float) -> Price[float]:
        tail = self._seen_tail(level)
        return self._price(tail.value, tail.errors)

    def expected_shortfall(self, level: float) -> Price[float]:
        threshold = self._seen_tail(level).value
        excess = np.maximum(self._origin + self._step * np.arange(self._masses.size) - threshold, 0) / (1 - level)
        return self._price(threshold + float(self._masses @ excess), self._errors(excess))

    def breakdown(self, level: float) -> dict[str, tuple[Price[float], Price[float]]]:
        """Return each source's own value at risk, and its contribution to the whole's."""
        self._seen_tail(level)
        sources = list(dict.fromkeys(part.source for part in self.parts))
        pieces = [
            Pieces(near, np.outer(np.equal(sources, part.source), part.losses[near]))
            for part, near in zip(self.parts, self.near(level), strict=True)
        ]
        laws = [SumOfParts([part for part in self.parts if part.source == name]) for name in sources]
        alone = [law._price(*law.tail(level)[:2]) for law in laws]
        return dict(zip(sources, zip(alone, self.contributions(pieces, level), strict=True), strict=True))

    def fall_to(self, other: "SumOfParts", level: float) -> Price[float]:
        """Return the fall in the value at risk, to that of a loss with the same parts in the same scenarios."""
        before, after = self._seen_tail(level), other._seen_tail(level)
        errors = [one - another for one, another in zip(before.errors, after.errors, strict=True)]
        return Price(before.value - after.value, math.hypot(_length(errors), self.rounding, other.rounding))

    def near(self, level: float) -> list[NDArray[np.intp]]:
        """Return each part's scenarios that can put the whole near the value at risk."""
        return [np.flatnonzero(each > _NEGLIGIBLE * each.max()) for each in self._given(self._window(level))]

    def contributions(self, pieces: Sequence[Pieces], level: float, whole: float | None = None) -> list[Price[float]]:
        """Share out the value at risk, or a better estimate of it, given each part's pieces in its `near` scenarios.

        A piece's contribution is its regression on the whole loss near the value at risk, taken at that value. There a
        part that loses more leaves less to the others. For the error alone, each piece bears a fixed share of that.
        """
        tail, window = self.tail(level), self._window(level)
        window /= self._masses @ window
        distances = np.arange(window.size) - self._place(1 - level)  # In steps.
        offset = self._masses @ (window * distances)
        spread = self._masses @ (window * (distances - offset) ** 2) + _NEGLIGIBLE
        to_slope = window * (distances - offset) / spread
        kernels = self._given(window - offset * to_slope), self._given(to_slope / self._step)
        given = [_NearTail(*each) for each in zip(self.parts, pieces, *kernels, strict=True)]
        means, slopes = np.sum([(each.means, each.slopes) for each in given], axis=0)
        shares = means / (means.sum() or math.inf)
        if spread < 1:  # One lump of probability fills the window, and shows no slope.
            slopes = shares
        errors = np.hypot(shares, slopes) * self.rounding / math.sqrt(2)
        for each, in_tail in zip(given, tail.errors, strict=True):
            of_others = slopes - each.slopes
            of_others = _WINDOW_SHARE * slopes + of_others * (of_others.sum() > 0)
            for k, borne in enumerate(of_others / (of_others.sum() or math.inf)):
                errors[k] = math.hypot(errors[k], _length([each.errors(k, borne) + slopes[k] * in_tail]))
        values = shares * (tail.value if whole is None else whole)
        return [Price(float(value), float(error)) for value, error in zip(values, errors, strict=True)]

    def resampled(self, count: int, seed: int) -> dict[str, Array]:
        """Return each source's losses in equally likely scenarios. Equal weights and seeds pick the same scenarios."""
        generator, sums = np.random.default_rng(seed), dict[str, Array]()
        for source, losses, weighting in self.parts:
            picks = np.searchsorted(np.cumsum(weighting.weights), (np.arange(count) + 0.5) / count)
            sums[source] = sums.get(source, 0) + losses[generator.permutation(picks)]
        return sums

    def _seen_tail(self, level: float) -> Tail:
        if not (tail := self.tail(checked_level(level))).is_seen:
            raise InputError(
                f"too few of these scenarios lie near a level of {level:g}; measure the risk again with level={level:g}"
            )
        return tail

    def _price(self, value: float, errors: list[Array]) -> Price[float]:
        return Price(value, math.hypot(_length(errors), self.rounding))

    def _place(self, chance: float) -> int:
        """Return the lowest place on the grid that is exceeded with at most this probability."""
        return int(np.argmax(self._above <= chance))

    def _quantile(self, chance: float) -> float:
        return self._origin + self._step * self._place(chance)

    def _beyond(self, chance: float) -> Array:
        """Return the share of each place's probability that belongs to the worst outcomes, which have this one."""
        place = self._place(chance)
        shares = (np.arange(self._masses.size) > place).astype(float)
        shares[place] = min((chance - self._above[place]) / (self._masses[place] or 1), 1)
        return shares

    def _window(self, level: float) -> Array:
        """Return the share of each place's probability that is near the value at risk, about as far on each side."""
        chance, nearer_end = 1 - level, min(level, 1 - level)
        inwards, outwards = (nearer_end, 2 * nearer_end / 3)[:: 1 if level > 0.5 else -1]
        return self._beyond(chance + inwards) - self._beyond(chance - outwards)

    def _given(self, function: Array) -> list[Array]:
        """Return the mean of a function on the grid, given each scenario of each part."""
        transform = np.fft.rfft(function, self._size)
        return [
            np.fft.irfft(transform * others, self._size)[places]
            for others, places in zip(self._of_others, self._places, strict=True)
        ]

    def _errors(self, function: Array) -> list[Array]:
        return [part.weighting.errors(each) for part, each in zip(self.parts, self._given(function), strict=True)]


class _NearTail:
    """One part's pieces near the value at risk. Two factors on each scenario give their means and slopes there."""

    def __init__(self, part: LossPart, pieces: Pieces, to_mean: Array, to_slope: Array) -> None:
        self._part, self._pieces, self._density = part, pieces, to_mean[pieces.scenarios]
        own = part.weighting.weights[pieces.scenarios]
        weights, total = own * self._density, pieces.losses.sum(axis=0)
        self._surprises = total - weights @ total
        self.means: Array = pieces.losses @ weights
        self.slopes: Array = pieces.losses @ (own * to_slope[pieces.scenarios])

    def errors(self, piece: int, borne: float) -> Array:
        """Return each scenario's error in a piece's mean, if it bears this share of what the other parts lose."""
        values = np.zeros(self._part.losses.size)
        moves = self._pieces.losses[piece] - self.means[piece] - borne * self._surprises
        values[self._pieces.scenarios] = self._density * moves
        return self._part.weighting.errors(values)


def _upward_spread(part: LossPart) -> float:
    """Return the root mean square of the losses above the mean. One early death can dwarf those with a gain."""
    weights = part.weighting.weights
    return _length([np.sqrt(weights) * np.maximum(part.losses - weights @ part.losses, 0)])


def _length(vectors: Sequence[Array]) -> float:
    """Return the root of the sum of all their squares, for money of any size."""
    unit = max(float(abs(each).max()) for each in vectors) or 1.0
    return unit * math.hypot(*(float(np.linalg.norm(each / unit)) for each in vectors))
