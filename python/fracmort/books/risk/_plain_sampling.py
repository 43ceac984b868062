"""A stated number of equally likely scenarios."""

from ... import _core
from ..._checks import Array
from ...pricing import Price
from ._position import Case
from ._sources import Draws, Sources
from .losses import Outcomes, PlainSample


class PlainSampling:
    """Draws the scenarios, and has the `outcomes` of each case."""

    def __init__(self, sources: Sources, draws: Draws) -> None:
        self._sources, self._draws = sources, draws
        drawn = self._by_source(draws)
        self.outcomes = {
            case: Outcomes._of_sources(sources.today(case), {name: rows[i] for name, rows in drawn.items()})
            for i, case in enumerate(sources.cases)
        }

    def contributions(self, case: Case, level: float) -> list[Price[float]]:
        """Return each group's share of a value at risk. Only the scenarios near that are drawn again, by group."""
        sample = PlainSample(self.outcomes[case].losses)
        first, *others = self._by_source(self._draws._replace(scenarios=sample.near(level)), case).values()
        return sample.contributions(sum(others, first), level)

    def _by_source(self, draws: Draws, groups_of: Case | None = None) -> dict[str, Array]:
        sources, position = self._sources, self._sources.position
        shared = draws.as_share(0.5 if position.deaths else 1)
        drawn = {"trend": sources.trend(sources.physical_law, shared, groups_of)[0]}
        if position.level_error:
            drawn["level"] = sources.level(_core.level_normals(draws.seed, draws.scenarios), groups_of)
        if position.deaths:
            pooled = sources.pooled_lives(_core.pool_normals(draws.seed, draws.scenarios), groups_of)
            drawn["lives"] = pooled + sources.drawn_lives(1, shared, groups_of)[0]
        return drawn
