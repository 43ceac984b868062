"""What the subordinator X did before the date on which a model is conditioned."""

from dataclasses import dataclass, field

from .. import _core
from .._checks import Array, Given, vector
from .._errors import InputError
from .._values import Value

MOST_ENTRIES = 100_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class History(Value):
    """Base of the two kinds of history."""

    times: Given
    _native: _core.History = field(init=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class JumpHistory(History):
    """Every jump of X so far: its time in years, after 0, and its raw size, which is 1 for Poisson jumps.

    Empty lists say that there was none, which lowers future mortality.
    """

    sizes: Given

    def __post_init__(self) -> None:
        times = vector("times", self.times, empty=True, above=0)
        sizes = _matching("sizes", vector("sizes", self.sizes, empty=True, least=0), times)
        self._set(times=times, sizes=sizes, _native=_core.History.of_jumps(times, sizes))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IncrementHistory(History):
    """The raw increments of X on a grid. Each is spread evenly over the cell that ends at its time.

    The first cell starts at 0 and the last must end at the conditioning date. Estimated increments may be negative.
    """

    increments: Given

    def __post_init__(self) -> None:
        times = vector("times", self.times, increasing=True, above=0, hint="give the end of each cell")
        increments = _matching("increments", vector("increments", self.increments), times)
        self._set(times=times, increments=increments, _native=_core.History.of_increments(times, increments))


def _matching(name: str, values: Array, times: Array) -> Array:
    if values.size != times.size:
        raise InputError(f"{name} must have one entry for each of the {times.size} times, not {values.size}")
    if times.size > MOST_ENTRIES:
        raise InputError(f"a history may have at most {MOST_ENTRIES:,} entries, not {times.size:,}; use a coarser grid")
    return values
