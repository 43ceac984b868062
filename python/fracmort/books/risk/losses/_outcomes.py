"""Simulated losses and their tail measures."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...._checks import Array, number, vector
from ...._errors import InputError
from ...._values import Value
from ....pricing import Price
from ._plain_sample import PlainSample
from ._sum_of_parts import LossPart, SumOfParts
from ._weighting import Weighting

_RESAMPLED = 20_000  # A hundred of them lie beyond the 99.5% point.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outcomes(Value):
    """A book's cost in equally likely scenarios, discounted to now: `today` plus each entry in `losses`.

    `from_level` and `from_lives` are the parts of those that come from the book's own level of mortality and from who
    dies, if they were asked for. The rest comes from the trend: the course of each cohort's mortality.

    A run to a stated precision draws weighted scenarios, most of them in the tail, and the methods here use those. Its
    `losses` are 20,000 picks from them, with repeats, which suit a chart. For statistics of your own, draw a plain
    sample with `scenarios=`.
    """

    today: float
    losses: Array
    from_level: Array | None = None
    from_lives: Array | None = None
    _parts: tuple[tuple[Any, ...], ...] = field(init=False, default=())  # In plain tuples, for the sake of pickles.

    def __post_init__(self) -> None:
        self._set(today=number("today", self.today), losses=vector("losses", self.losses))
        for name in ("from_level", "from_lives"):
            if (part := getattr(self, name)) is not None:
                self._set(**{name: vector(name, part)})
                if getattr(self, name).shape != self.losses.shape:
                    raise InputError(f"{name} must have an entry for each of the losses")

    @classmethod
    def _of_sources(cls, today: float, sources: dict[str, Array]) -> "Outcomes":
        """Return the outcomes that have these losses from "trend", and perhaps from "level" and "lives"."""
        others = {f"from_{name}": losses for name, losses in sources.items() if name != "trend"}
        return cls(today=today, losses=sum(others.values(), sources["trend"]), **others)

    @classmethod
    def _of_parts(cls, today: float, law: SumOfParts, seed: int) -> "Outcomes":
        outcomes = cls._of_sources(today, law.resampled(_RESAMPLED, seed))
        outcomes._set(_parts=tuple((part.source, part.losses, *part.weighting) for part in law.parts), _law=law)
        return outcomes

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"_parts": self._parts} if self._parts else None

    @cached_property
    def _law(self) -> PlainSample | SumOfParts:
        if self._parts:
            return SumOfParts([LossPart(source, losses, Weighting(*rest)) for source, losses, *rest in self._parts])
        others = {"level": self.from_level, "lives": self.from_lives}
        return PlainSample(self.losses, {name: part for name, part in others.items() if part is not None})

    def value_at_risk(self, level: float = 0.995) -> Price[float]:
        """Return the loss that is exceeded with probability 1 - `level`, with its standard error as `error`."""
        return self._law.value_at_risk(level)

    def expected_shortfall(self, level: float = 0.995) -> Price[float]:
        """Return the mean loss in the worst 1 - `level` of scenarios, with its standard error as `error`."""
        return self._law.expected_shortfall(level)

    def breakdown(self, level: float = 0.995) -> dict[str, dict[str, Price[float]]]:
        """Return the value at risk of "trend", and of "level" and "lives" if there are such, in two ways.

        "alone" is the part's own. The parts' "contribution"s add up to the whole's.
        """
        return {
            name: {"alone": alone, "contribution": share} for name, (alone, share) in self._law.breakdown(level).items()
        }

    def _fall_to(self, other: "Outcomes", level: float) -> Price[float]:
        """Return the fall in the value at risk, to that of another loss in the same scenarios."""
        if isinstance(self._law, SumOfParts) and isinstance(other._law, SumOfParts):
            return self._law.fall_to(other._law, level)
        return PlainSample(self.losses).fall_to(PlainSample(other.losses), level)
