"""As many scenarios as a stated precision needs, drawn by a method that suits the tail.

The trend, the level and the lives are independent, so each has scenarios of its own, and their laws are convolved.

- The trend's scenarios are tilted towards the tail along the loss's linear part. If that part misses much of the loss,
  or the book holds options, the tail may lie elsewhere, and the scenarios are plain.
- The largest members are dealt into a few independent parts. No part need then be in its own tail for the whole to be.
- The level and the pooled members each follow one normal variable, and are integrated by quadrature.

Each round measures the errors, and draws more of the trend and of the lives in the proportion that costs least.
"""

import math
from statistics import NormalDist

import numpy as np

from ..._checks import Array
from ...pricing import Price
from ._position import Case
from ._sources import Draws, Sources
from .losses import LossPart, Outcomes, Pieces, SumOfParts, Weighting

# In units of the level's normal point. Most serve the value at risk and the shortfall. The first three serve the other
# levels, and the trend's more modest part in a tail that the lives share.
_SHIFTS = (-0.5, 0.0, 0.6, 0.85, 1.0, 1.1, 1.2, 1.3)
_FREQUENCIES = 1.5 * np.arange(1, 13)  # Per deviation of the loss. The waves repeat after four deviations.
_LEAST_LINEAR = 0.9  # The share of a loss's variance that its linear part must explain.
_FIRST_TILTED = 1024  # Enough to judge the error to about a tenth.
_FIRST_PLAIN = 16_384  # 80 of them lie beyond the 99.5% point.
_FEWEST_IN_TAIL = 30  # Scenarios beyond a value at risk, for the error of the shortfall to mean something.
_TURN = 16  # Scenarios come in multiples of this, so that each of two cases' laws has as many.
_MOST_GROWTH = 8  # In one round, since an early estimate of the error is rough.
_MARGIN = 1.15  # On the scenarios that seem to be needed, so that one more round is mostly enough.
_LIFE_PARTS = 8  # A normal loss then needs a twentieth of the scenarios. More parts would gain little.
_FIRST_DEATHS = 400_000  # Lives times scenarios, which take about as long as the first scenarios of the trend.
_LIVES_IN_TREND = 4000  # So many lives take as long to draw as a scenario of the trend.
_MOST_PIECES = 1 << 24  # Groups times scenarios that are held at once, which take 128 MiB.
_NO_RISK = 1e-9  # Of a book's size. An error below this is the rounding of losses that cancel.
_NORMALS = np.linspace(-6.5, 6.5, 1 << 14)  # They place a 99.5% point to 0.015%, and leave out a probability of 1e-10.
_NORMAL_LAW = Weighting.exact(np.exp(-np.square(_NORMALS) / 2))


class PreciseSampling:
    """Draws until each case's value at risk has the precision, and has their `outcomes`.

    `draws` are all the scenarios that it may use, for the trend and again for the lives. If they are too few,
    `imprecise` is a value at risk that lacks the precision, or `has_bare_tail` says that few of them lie beyond one.
    """

    def __init__(self, sources: Sources, draws: Draws, level: float, precision: float) -> None:
        self._sources, self._draws, self._level, self._precision = sources, draws, level, precision
        self._budget = draws.scenarios.size // _TURN * _TURN
        self._least_error = _NO_RISK * max(abs(sources.today(case)) for case in sources.cases)
        self._undrawn = 1.0  # The share of the progress that is left.
        self._lives = sources.position.deaths.drawn_lives if sources.position.deaths else 0
        self._start_trend()
        self._deaths = np.empty((min(self._lives, _LIFE_PARTS), len(sources.cases), 0))
        if self._lives:
            self._draw_deaths(min(max(_FIRST_DEATHS / self._lives, _FIRST_TILTED), _FIRST_PLAIN))
        while True:
            laws = self._sums(self._trend.shape[-1], self._deaths.shape[-1])
            of_trend, of_lives = np.max([self._growth(law) for law in laws], axis=0)
            # An option that is seldom exercised may leave the value at risk exact, and the shortfall unseen.
            in_tail = laws[-1].chance_beyond(level) * laws[-1].scenarios
            self.has_bare_tail = sources.has_options and in_tail < _FEWEST_IN_TAIL
            if not self._grow(_MOST_GROWTH if self.has_bare_tail else of_trend, of_lives):
                break
        draws.advance(self._undrawn)
        self.outcomes = {
            case: Outcomes._of_parts(sources.today(case), law, draws.seed)
            for case, law in zip(sources.cases, laws, strict=True)
        }
        points = [each.value_at_risk(level) for each in self.outcomes.values()]
        self.imprecise = next((point for point in points if point.error > self._allowed(point.value)), None)

    def contributions(self, case: Case, level: float) -> list[Price[float]]:
        """Return each group's share of a value at risk. Only the scenarios that bear on it are drawn again."""
        sources, parts = self._sources, len(self._deaths)
        most = _MOST_PIECES // sources.position.group_count
        count = min(self._deaths.shape[-1], most // _LIFE_PARTS)
        law = self._sums(most // _TURN * _TURN, count)[sources.cases.index(case)]
        near, draws = law.near(level), self._draws.as_share(0.5 if parts else 1)
        pieces = [Pieces(near[0], sources.trend(self._laws, draws._replace(scenarios=near[0]), case)[0])]
        others = [losses for _, losses in self._on_normals(case)]
        if parts:
            others += list(sources.drawn_lives(parts, draws._replace(scenarios=np.arange(count)), case))
        pieces += [Pieces(own, losses[:, own]) for own, losses in zip(near[1:], others, strict=True)]
        return law.contributions(pieces, level, self.outcomes[case].value_at_risk(level).value)

    def _start_trend(self) -> None:
        sources, point = self._sources, NormalDist().inv_cdf(self._level)
        # Near the median, a tilt must still show whether a loss is linear.
        point = math.copysign(max(abs(point), 1), point)
        if laws := sources.tilted_laws([shift * point for shift in _SHIFTS]):
            self._laws = laws
            self._trend, self._densities = sources.trend(laws, self._next(0, _FIRST_TILTED, share=0.1))
            weights = Weighting.of_mixture(self._densities).weights
            centred = range(_SHIFTS.index(1), len(laws), len(_SHIFTS))  # Each case's law that centres on its tail.
            self._waves = [sources.wave(laws, law, each / abs(point)) for law in centred for each in _FREQUENCIES]
            if all(self._is_linear(self._trend[i], self._densities[law], weights) for i, law in enumerate(centred)):
                return
        self._laws, self._waves = sources.physical_law, []
        self._trend, self._densities = sources.trend(self._laws, self._next(0, _FIRST_PLAIN, share=0.1))

    def _is_linear(self, losses: Array, linear_part: Array, weights: Array) -> bool:
        """A loss with no risk to speak of counts as linear, since any method will do for it."""
        if (span := np.ptp(losses)) <= self._least_error:
            return True
        (variance, shared), (_, explaining) = np.cov(losses / span, linear_part, aweights=weights, ddof=0)
        return bool(shared**2 > _LEAST_LINEAR * variance * explaining)

    def _next(self, drawn: int, wanted: float, share: float) -> Draws:
        """Return the scenarios that bring a count up to what is wanted, as a share of the progress that is left."""
        share *= self._undrawn
        self._undrawn -= share
        end = min(math.ceil(wanted / _TURN) * _TURN, self._budget)
        return self._draws._replace(scenarios=np.arange(drawn, end)).as_share(share)

    def _draw_deaths(self, wanted: float, share: float = 0.1) -> None:
        more = self._sources.drawn_lives(len(self._deaths), self._next(self._deaths.shape[-1], wanted, share))
        self._deaths = np.concatenate([self._deaths, more], axis=-1)

    def _grow(self, of_trend: float, of_lives: float) -> bool:
        """Multiply the numbers of scenarios, as far as the budget allows, and say whether any were drawn."""
        before = trend, lives = self._trend.shape[-1], self._deaths.shape[-1]
        if of_trend > 1 and trend < self._budget:
            more = self._sources.trend(self._laws, self._next(trend, of_trend * trend, share=0.5))
            self._trend, self._densities = map(np.hstack, zip((self._trend, self._densities), more, strict=True))
        if of_lives > 1 and 0 < lives < self._budget:
            self._draw_deaths(of_lives * lives, share=0.5)
        return before != (self._trend.shape[-1], self._deaths.shape[-1])

    def _allowed(self, value: float) -> float:
        return max(self._precision * abs(value), self._least_error)

    def _growth(self, law: SumOfParts) -> Array:
        """Return the factors on the trend's and the lives' scenarios that would give one case its precision."""
        tail = law.tail(self._level)
        if not tail.is_seen:
            return np.full(2, _MOST_GROWTH)
        if not (unit := max(self._allowed(tail.value), law.rounding)):
            return np.ones(2)
        of_trend, *of_lives = (np.square(errors / unit).sum() for errors in tail.errors)
        variances = np.array([of_trend, sum(of_lives)])
        rounding = (law.rounding / unit) ** 2
        room = max(1 - rounding, rounding / 4)  # More scenarios cannot make up for a grid that is too coarse.
        if variances.sum() <= room:
            return np.ones(2)
        counts = np.array([self._trend.shape[-1], self._deaths.shape[-1]])
        is_spent = counts >= self._budget
        room = max(room - variances[is_spent].sum(), room / _MOST_GROWTH)
        variances[is_spent] = 0
        costs = (counts * [1, self._lives / _LIVES_IN_TREND]).clip(1)
        growth = np.sqrt(variances / costs) * np.sqrt(variances * costs).sum() / room
        return np.asarray(np.minimum(_MARGIN * growth, _MOST_GROWTH))

    def _on_normals(self, groups_of: Case | None = None) -> list[tuple[str, Array]]:
        """Return the sources that follow one normal variable, with their losses at its points."""
        sources, position = self._sources, self._sources.position
        level = [("level", sources.level(_NORMALS, groups_of))] if position.level_error else []
        return level + ([("lives", sources.pooled_lives(_NORMALS, groups_of))] if position.deaths else [])

    def _sums(self, of_trend: int, of_lives: int) -> list[SumOfParts]:
        """Return each case's law, from at most so many scenarios."""
        parts = [("trend", self._trend[:, :of_trend], Weighting.of_mixture(self._densities[:, :of_trend], self._waves))]
        parts += [(source, losses, _NORMAL_LAW) for source, losses in self._on_normals()]
        if of_lives:
            equal = Weighting.equal(of_lives)
            parts += [("lives", losses[:, :of_lives], equal) for losses in self._deaths]
        return [
            SumOfParts([LossPart(source, losses[i], weighting) for source, losses, weighting in parts])
            for i in range(len(self._sources.cases))
        ]
