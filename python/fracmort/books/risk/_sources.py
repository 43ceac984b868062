"""A position's losses in one view, from each source of risk, in any scenarios."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._checks import Array
from ._position import Case, Held, Position
from .losses import Wave

_CHUNK = 32_768  # Scenarios between two reports of progress.


class Draws(NamedTuple):
    """Some of a seed's scenarios, by number. `advance` is told of each share of them that has been drawn."""

    seed: int
    scenarios: NDArray[np.intp]
    advance: Callable[[float], None] = lambda _: None

    def as_share(self, share: float) -> "Draws":
        """Return these draws for one step of a longer task, whose progress counts as this share of the whole."""
        return self._replace(advance=lambda done: self.advance(done * share))

    def of(self, draw: Callable[[int, NDArray[np.intp]], Array]) -> Array:
        """Return what a function makes of the seed and the numbers, which is joined along its last axis."""
        chunks = []
        for first in range(0, self.scenarios.size, _CHUNK):
            chunks.append(draw(self.seed, self.scenarios[first : first + _CHUNK]))
            self.advance(chunks[-1].shape[-1] / self.scenarios.size)
        return np.concatenate(chunks, axis=-1)


class Sources:
    """Draws the losses of some cases, which meet the same scenarios.

    The last axis of a result is the scenario's. The one before it is the case's, or with `groups_of` that case's
    groups'.
    """

    def __init__(self, position: Position, view: str, cases: Sequence[Case]) -> None:
        self.position, self._view, self.cases = position, view, cases
        by_group = any(case.groups for case in cases)
        self._trend = position.trend(view, Held.apart, by_group=by_group)
        groups = position.group_count if by_group else 1
        self._outputs = [
            [2 * group + side for group in range(case.groups or groups) for side in case.sides] for case in cases
        ]
        self.physical_law, self.has_options = self._trend.physical_law(), not self._trend.has_slopes

    def today(self, case: Case) -> float:
        """Return the cost that a loss is measured from."""
        today = self.position.today(case)
        return float((today.value if self._view == "one_year" else today.best_estimate)[0])

    def tilted_laws(self, shifts: list[float]) -> _core.ScenarioLaws | None:
        """Return a law for each case and shift, unless options hide the tail from the losses' linear part."""
        return None if self.has_options else self._trend.tilted_laws(self._outputs, shifts)

    def wave(self, laws: _core.ScenarioLaws, law: int, frequency: float) -> Wave:
        """Return a point of the characteristic function of a law's log density."""
        return Wave(law, frequency, self._trend.characteristic(laws, law, frequency))

    def trend(self, laws: _core.ScenarioLaws, draws: Draws, groups_of: Case | None = None) -> tuple[Array, Array]:
        """Return the losses from the course of mortality, and each law's log density against the physical one."""
        trend = self.position.trend(self._view, groups_of.held, by_group=True) if groups_of else self._trend
        rows = draws.of(lambda seed, some: trend.draw(laws, seed, some, self.position.threads))
        losses, log_densities = np.split(rows, [-len(laws)])
        return losses if groups_of else np.array([losses[each].sum(axis=0) for each in self._outputs]), log_densities

    def drawn_lives(self, parts: int, draws: Draws, groups_of: Case | None = None) -> Array:
        """Return the losses from the deaths of the largest members, who are dealt into independent parts, by part."""
        deaths, position = self._deaths, self.position
        kinds = [self._lives_in(case) for case in ([groups_of] if groups_of else self.cases)]
        shared, groups = draws.as_share(1 / len(set(kinds))), position.group_count if groups_of else 0

        def draw(held: Held) -> Array:
            return shared.of(
                lambda seed, some: deaths.draw(
                    self._view == "one_year", held, groups, parts, seed, some, position.threads
                )
            )

        drawn = {held: draw(held) for held in set(kinds)}
        return np.concatenate([drawn[held] for held in kinds], axis=1)

    def pooled_lives(self, normals: Array, groups_of: Case | None = None) -> Array:
        """Return the losses from the other members' deaths, at points of the normal law."""
        groups = self.position.group_count if groups_of else 0
        return np.concatenate(
            [
                self._deaths.pooled(self._view == "one_year", self._lives_in(case), groups, normals)
                for case in ([groups_of] if groups_of else self.cases)
            ]
        )

    def level(self, normals: Array, groups_of: Case | None = None) -> Array:
        """Return the losses from the error in the book's own level of mortality, at points of the normal law."""
        cases = [groups_of] if groups_of else self.cases
        return np.concatenate([self.position.level(case, normals, by_group=bool(groups_of)) for case in cases])

    @property
    def _deaths(self) -> _core.Deaths:
        assert self.position.deaths
        return self.position.deaths

    def _lives_in(self, case: Case) -> Held:
        """Only bought annuities make the deaths of a hedged book differ from those of what it owes."""
        return case.held if self.position.has_bought_annuities else Held.left_out
