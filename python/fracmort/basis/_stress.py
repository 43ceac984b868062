"""Stresses of a best estimate: a factor on each death probability, and faster improvement from the valuation date on.

The probability in the k-th year from that date is multiplied by mortality (1 - improvement)^k. Earlier years are left
alone, unlike in a table that is projected again from its base year at a higher rate.
"""

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, integer, number
from .._dates import calendar_time
from .._errors import InputError
from ._pension import shock_ratio
from ._summary import life_expectancy

_LEAST_FACTOR, _MOST_FACTOR = 0.05, 12  # As for a life's rating.
_MOST_IMPROVEMENT = 0.1  # Several times any rate that has lasted, so that 0.25 meant as a per cent is refused.
_ALMOST_CERTAIN = 1 - 1e-12  # The most that a stress makes of a probability. Only the table's own 1 closes it.


class Stress(NamedTuple):
    """One sex's stress."""

    mortality: float = 1.0
    improvement: float = 0.0

    def of(self, q: Array) -> Array:
        """Return stressed death probabilities, whose last axis is the year ahead."""
        if self == Stress():
            return q
        factors = self.mortality * (1 - self.improvement) ** np.arange(1, q.shape[-1] + 1)
        return np.where(q == 1, 1, np.minimum(q * factors, _ALMOST_CERTAIN))

    def then(self, other: "Stress") -> "Stress":
        """Return the stress that does this and then the other."""
        return Stress(
            self.mortality * other.mortality,
            self.improvement + other.improvement - self.improvement * other.improvement,
        )

    def moved(self, start: dt.date, end: dt.date) -> "Stress":
        """Return this stress as it is seen from `end`, when its improvement since `start` has happened."""
        years = calendar_time(end) - calendar_time(start)
        return Stress(self.mortality * (1 - self.improvement) ** years, self.improvement)

    def __str__(self) -> str:
        pace = f"{100 * abs(self.improvement):.4g}% a year {'faster' if self.improvement > 0 else 'slower'}"
        return f"death probabilities times {self.mortality:.6g}" + f", improving {pace}" * bool(self.improvement)


def checked_stress(stress: object, sexes: Sequence[str]) -> tuple[tuple[float, float], ...]:
    """Return a basis's field: nothing, or a plain pair for each sex."""
    pairs = np.asarray(stress if isinstance(stress, tuple | list) else None, object)
    if pairs.shape not in ((0,), (len(sexes), 2)):
        raise InputError("stress must have a factor and a rate of improvement for each sex; set it with basis.stressed")
    return tuple(
        (number("a stress's factor", factor, above=0), number("a stress's improvement", rate, above=-1, below=1))
        for factor, rate in pairs
    )


def stresses_of(basis: Any) -> list[Stress]:
    """Return each sex's stress."""
    return [Stress(*pair) for pair in basis.stress] or [Stress()] * len(basis.sexes)


def in_words(sexes: Sequence[str], stresses: Sequence[Stress]) -> str:
    """Describe each sex's stress, or the one that they share."""
    if len(set(stresses)) == 1:
        return str(stresses[0])
    return "; ".join(f"{sex} {stress}" for sex, stress in zip(sexes, stresses, strict=True))


def stressed_fields(
    basis: Any, mortality: float | None, improvement: float, change: float | None, age: int | None
) -> dict[str, Any]:
    """Return the fields that change. Each cohort's shocks keep their size relative to its mortality."""
    rate = number(
        "improvement", improvement, least=-_MOST_IMPROVEMENT, most=_MOST_IMPROVEMENT, hint="write 0.25% as 0.0025"
    )
    if change is None:
        if age is not None:
            raise InputError("age is the one at which life_expectancy_change applies; give that, or leave age out")
        factor = 1 if mortality is None else mortality
        factor = number("mortality", factor, least=_LEAST_FACTOR, most=_MOST_FACTOR, hint="write 20% lighter as 0.8")
        stresses = [Stress(factor, rate)] * len(basis.sexes)
    else:
        if mortality is not None:
            raise InputError("life_expectancy_change sets the factor on mortality, so give only one of the two")
        years, age = number("life_expectancy_change", change), integer("age", 65 if age is None else age)
        stresses = [_for_life_expectancy(basis, sex, age, years, rate) for sex in basis.sexes]
    if set(stresses) == {Stress()}:
        return {}
    q = np.array([stress.of(paths) for stress, paths in zip(stresses, basis.best_estimate, strict=True)])
    ratio = shock_ratio(basis.best_estimate, q, basis.a)
    note = f"stressed from {basis.date}: {in_words(basis.sexes, stresses)}"
    return {
        "best_estimate": q,
        "sigma": basis.sigma * ratio,
        "passing": basis.passing * ratio,
        "stress": list(map(Stress.then, stresses_of(basis), stresses)),
        "provenance": basis.provenance | {"notes": [*basis.provenance.get("notes", []), note]},
    }


def _for_life_expectancy(basis: Any, sex: str, age: int, change: float, improvement: float) -> Stress:
    from scipy.optimize import brentq

    q = np.asarray(basis.model(sex=sex, age=age).best_estimate)

    def gain(log_factor: float) -> float:
        return life_expectancy(Stress(math.exp(log_factor), improvement).of(q)) - life_expectancy(q)

    lightest, heaviest = math.log(_LEAST_FACTOR), math.log(_MOST_FACTOR)
    if not gain(heaviest) <= change <= gain(lightest):
        raise InputError(
            f"life_expectancy_change must be from {gain(heaviest):.1f} to {gain(lightest):.1f} years for the {sex} "
            f"cohort aged {age}, not {change:g}; it is the years to add, as in 1 or -0.5"
        )
    return Stress(math.exp(brentq(lambda x: gain(x) - change, lightest, heaviest)), improvement)
