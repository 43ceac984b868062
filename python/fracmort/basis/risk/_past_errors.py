"""What the projection got wrong when it was made from earlier years, and how far each new year revised it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from .._diagonals import LAST_AGE
from .._pension import revision, value_lost
from ..projection._experience import FEWEST_YEARS, Experience
from ..projection._lee_carter import WINDOW, Projection, project

ORIGINS = 35
HORIZON = 25
_SHORTEST_WINDOW = 11
_MEMORY = 50  # In years. A revision's weight falls to 0 over them, so that none moves the risk by dropping out.
_FEWEST_REVISIONS = FEWEST_YEARS - _SHORTEST_WINDOW


class Forecast(NamedTuple):
    """A projection, and for the cohort of each age in the next year its first forces and its pension's value."""

    projection: Projection
    forces: Array
    values: Array


class Forecasts:
    """The forecasts from one table. Bases of neighbouring years share nearly all of theirs, so each is made once."""

    def __init__(self) -> None:
        self._made: dict[tuple[bytes, bytes], Forecast] = {}

    def after(self, data: Experience) -> Forecast:
        """Return the forecast from the last of these years."""
        key = data.years[-WINDOW:].tobytes(), data.ages.tobytes()
        if key not in self._made:
            projection = project(data)
            ahead = np.arange(LAST_AGE - data.ages[0])
            ages = data.ages[:, None] + ahead
            forces = projection.forces(projection.year + 1 + ahead, np.minimum(ages, LAST_AGE - 1))
            values = value_lost(np.where(ages < LAST_AGE, forces, np.inf))[:, 0]
            self._made[key] = Forecast(projection, forces[:, :HORIZON].copy(), values)
        return self._made[key]


@dataclass(frozen=True)
class PastErrors:
    """`relative[i, j, k]` is observed / forecast - 1, in year `origins[i] + 1 + k` at age `ages[j] + k`, or NaN.

    `revisions[i, j]` is a year's loss on a pension at age `ages[j]`, as a share of its value: from the deaths that were
    seen, and from the projection made anew. The last age has none. That year is `revised_in[i]`, and the
    `weights[i]` sum to 1.
    """

    origins: NDArray[np.int64]
    ages: NDArray[np.int64]
    relative: Array
    revisions: Array
    weights: Array
    revised_in: NDArray[np.int64]


def past_errors(data: Experience, forecasts: Forecasts) -> PastErrors:
    """Project from each of up to 35 earlier years, with at least 11 years of data, and compare with what followed.

    Projections from fewer years than a basis needs are restless, so their revisions count only to make up nine.
    """
    ahead = np.arange(HORIZON)
    calendar = np.full((data.years[-1] - data.years[0] + 1 + HORIZON, data.ages.size + HORIZON), np.nan)
    calendar[data.years - data.years[0], : data.ages.size] = data.forces
    count = data.years.size
    stops = range(max(_SHORTEST_WINDOW, min(FEWEST_YEARS, count - ORIGINS)), count + 1)
    made = [forecasts.after(data.rows(0, stop)) for stop in stops]
    origins = np.array([forecast.projection.year for forecast in made[-ORIGINS - 1 : -1]])
    observed = calendar[origins[:, None, None] + 1 + ahead - data.years[0], np.arange(data.ages.size)[:, None] + ahead]

    revisions = []
    for stop, (then, later) in zip(stops, pairwise(made), strict=False):
        if later.projection.year == then.projection.year + 1:
            force = np.where(np.isnan(data.forces[stop]), then.forces[:, 0], data.forces[stop])
            revisions.append((stop, revision(then.values[:-1], np.exp(-force[:-1]), later.values[1:])))
    least = min(FEWEST_YEARS, revisions[-_FEWEST_REVISIONS:][0][0])
    relative = observed / np.array([forecast.forces for forecast in made[-ORIGINS - 1 : -1]]) - 1
    used, losses = zip(*(entry for entry in revisions if entry[0] >= least), strict=True)
    weights = _MEMORY + 1 - (count - np.array(used))
    return PastErrors(origins, data.ages, relative, np.array(losses), weights / weights.sum(), data.years[list(used)])
