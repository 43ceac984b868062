"""A country's risk by age, as its own record shows it, in terms that carry over to any best estimate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._pension import value_lost
from ..projection._best_estimate import projected
from ..projection._experience import Experience
from ..projection._lee_carter import Projection
from ._error_scale import ErrorScale
from ._past_errors import Forecasts, PastErrors, past_errors

_NEARBY_AGES = 2  # On each side, for the first year's errors, which are mostly independent from age to age.


@dataclass(frozen=True)
class Record:
    """One sex's data, the projection from them, and that projection's past errors."""

    data: Experience
    projection: Projection
    errors: PastErrors
    scale: ErrorScale

    @classmethod
    def of(cls, data: Experience, forecasts: Forecasts) -> "Record":
        """Do the fits."""
        projection, errors = forecasts.after(data).projection, past_errors(data, forecasts)
        return cls(data, projection, errors, ErrorScale(errors, projection.noise))


class RelativeRisk(NamedTuple):
    """Three standard deviations, each relative to the force of mortality.

    `first_year` is that of the error in the next year's force. `revision` and `run_off` are those of a pension's
    revision after a year and of its whole cost, as the change of the force at all ages that would do the same.
    """

    first_year: float
    revision: float
    run_off: float
    least_passing: float = 0.25
    """The least share of the first year's variance that passes."""


def relative_risks(records: Sequence[Record], age: int, year: int) -> list[RelativeRisk]:
    """Return each sex's risk for those aged `age` after `year`. Outside the data, the nearest age stands in.

    The sexes are pooled as shares of a pension's value, in which the record shows them to be alike.
    """
    squares, sensitivities = zip(*(_mean_squares(record, age, year) for record in records), strict=True)
    first_year, revision, run_off = np.sqrt(np.mean(squares, axis=0)).tolist()
    return [RelativeRisk(first_year, revision / each, run_off / each) for each in sensitivities]


def _mean_squares(record: Record, age: int, year: int) -> tuple[list[float], float]:
    """Return them, the last two for shares of the value, and the share that a relative change of the force costs."""
    errors = record.errors
    age = int(np.clip(age, errors.ages[0], errors.ages[-2]))
    forces = projected(record.projection, year, age)
    lost = value_lost(forces)
    shares = lost * forces / lost[0]

    first = errors.relative[:, :, 0]
    distance = np.where(np.isfinite(first), abs(errors.ages - age), np.inf)
    first_year = np.mean(first[distance <= distance.min() + _NEARBY_AGES] ** 2)
    revision = errors.weights @ errors.revisions[:, age - errors.ages[0]] ** 2
    span = max(float(np.interp(1, np.append(0, forces.cumsum()), np.arange(forces.size + 1))), 1)
    run_off = record.scale.variance(shares, age, span, year - record.projection.year)
    return [float(first_year), float(revision), run_off], float(shares.sum())
