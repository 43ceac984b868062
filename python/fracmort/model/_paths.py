"""Simulated paths, and what each implies for later dates."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, Seed, choices, integer, number, numbers, seed_number, thread_count
from .._dates import DateLike
from .._errors import InputError, ModelWarning, warn
from .._plotting import new_figure
from .._values import Value
from ._fan_chart import draw_fan
from ._history import IncrementHistory
from ._model import RISING, Model, one_model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Output: TypeAlias = Literal["increments", "driver", "fractional", "intensity", "survival"]
OUTPUTS: tuple[Output, ...] = get_args(Output)
MOST_NUMBERS = 2**29
_MOST_MATURITIES = 100_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Paths(Value):
    """What `simulate` returns. Each array is read-only and has a row for each path.

    Attributes:
        model: The model, and so the measure, that the paths were drawn from.
        horizon, steps: The years simulated, and the equal steps that they were divided into.
        times: The `steps` + 1 dates, in years from the model's start, of the columns of all but `increments`.
        cell_ends: The end of each column of `increments`, on the clock of `mu0`. The first step is cut into shorter
            cells, because long memory gives the earliest jumps the most weight.
    """

    model: Model
    horizon: float
    steps: int
    _arrays: tuple[Array | None, ...] = field(repr=False)
    times: Array = field(init=False)
    cell_ends: Array = field(init=False)
    _native: _core.Simulation = field(init=False)

    def __post_init__(self) -> None:
        native = _core.Simulation(self.model._native, self.horizon, self.steps)
        self._set(times=native.times(), cell_ends=native.cell_ends(), _native=native)
        for array in (self.times, self.cell_ends, *self._arrays):
            if array is not None:
                array.flags.writeable = False

    def __len__(self) -> int:
        return next(len(array) for array in self._arrays if array is not None)

    def __repr__(self) -> str:
        kept = ", ".join(name for name, array in zip(OUTPUTS, self._arrays, strict=True) if array is not None)
        return f"<{len(self):,} paths of {self.steps:,} steps over {self.horizon:g} years: {kept}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Paths):
            return NotImplemented
        same_grid = (self.model, self.horizon, self.steps) == (other.model, other.horizon, other.steps)
        return same_grid and all(map(np.array_equal, self._arrays, other._arrays))  # type: ignore[arg-type]

    def __hash__(self) -> int:
        return hash((self.model, self.horizon, self.steps, len(self)))

    @property
    def increments(self) -> Array:
        """The raw increments of the subordinator X, in the cells that end at `cell_ends`."""
        return self._kept("increments")

    @property
    def driver(self) -> Array:
        """The Lévy driver: X since the model's start, less its mean under P, and scaled to variance t under P."""
        return self._kept("driver")

    @property
    def fractional(self) -> Array:
        """The fractional process, of variance t^(2 hurst) under P. On a conditioned model, the new jumps' part."""
        return self._kept("fractional")

    @property
    def intensity(self) -> Array:
        """The force of mortality, per year. It is infinite once a best estimate has closed."""
        return self._kept("intensity")

    @property
    def survival(self) -> Array:
        """The survival index, which starts at 1."""
        return self._kept("survival")

    def given(self, path: int, t: float) -> Model:
        """Return the model as seen on one path at `t`, one of `times`. Any engine prices any contract on it."""
        row = integer("path", path, least=0, most=len(self) - 1)
        column = self._column(t)
        if self.model.mu is not None:
            raise InputError("these paths start from a conditioned model; use survival_curves or fm.revalue on them")
        cells = self.cell_ends <= self.times[column]
        history = (
            IncrementHistory(times=self.cell_ends[cells], increments=self.increments[row, cells]) if column else None
        )
        return self.model.given(t=self.times[column], mu=self.intensity[row, column], history=history)

    def survival_curves(
        self,
        maturities: ArrayLike,
        *,
        t: float,
        model: Model | None = None,
        rank: int | None = None,
        threads: int | None = None,
    ) -> Array:
        """Return S(t, t + maturity) on every path, with no nested simulation. The first axis is the path.

        Args:
            maturities: Years from `t`. They may run past the paths' horizon.
            t: The date, one of `times`.
            model: The paths' model with another premium, to simulate under P and value under Q.
            rank: Read the history from this many lifted states. By default all of it is used.
            threads: The most to use, by default every CPU. It never changes a result.
        """
        maturities = np.asarray(numbers("maturities", maturities, least=0))
        if maturities.size > min(_MOST_MATURITIES, MOST_NUMBERS // len(self)):
            raise InputError(
                f"one call serves at most {_MOST_MATURITIES:,} maturities and {MOST_NUMBERS:,} numbers, not "
                f"{maturities.size:,} maturities on {len(self):,} paths; ask for fewer at a time"
            )
        curves = self._native.curves(*self._state(t, model, rank), maturities.ravel(), thread_count(threads))
        return curves.reshape(len(self), *maturities.shape)

    def plot(
        self, levels: ArrayLike = (0.5, 0.9, 0.99), *, age: float | None = None, date: DateLike | None = None
    ) -> "Figure":
        """Return a Matplotlib fan chart of intensity and survival.

        Each band holds the central share `level` of the paths at each date, so that of 0.99 ends at the 99.5% point.
        With the cohort's `age` and the `date` at the start, the axes show ages and calendar years.
        """
        figure = new_figure(1, 2)
        for axes, name in zip(figure.axes, ("intensity", "survival"), strict=True):
            draw_fan(axes, name, self.times, self._kept(name), levels, age, date)
        figure.axes[0].legend(loc="upper left", frameon=False)
        return figure

    def _kept(self, name: str) -> Array:
        array = self._arrays[OUTPUTS.index(name)]
        if array is None:
            raise InputError(f"these paths were simulated without their {name}; add {name!r} to keep")
        return array

    def _column(self, t: float) -> int:
        t = number("t", t, least=0, most=self.horizon + _core.SAME_DATE, hint="simulate to a later horizon")
        column = int(np.abs(self.times - t).argmin())
        if abs(self.times[column] - t) > _core.SAME_DATE:
            raise InputError(
                f"t must be one of the paths' times, not {t:.10g}; the nearest is {self.times[column]:.10g}"
            )
        if self.times[column] >= self.model._native.lifespan:
            raise InputError(f"t must be before the best estimate ends, at {self.model._native.lifespan:g}, not {t:g}")
        return column

    def _state(self, t: float, model: Model | None, rank: int | None) -> tuple[_core.Models, int, Array, Array, int]:
        """Return the first arguments of a revaluation in the core."""
        column = self._column(t)
        valuing = self.model if model is None else one_model(model)
        if valuing.risk_neutral() != self.model.risk_neutral():
            raise InputError("model may differ from the paths' own only in its premium; use paths.model.risk_neutral")
        return valuing._native, column, self.increments, self.intensity[:, column], _rank(rank, self.steps)


def simulate(
    model: Model,
    *,
    horizon: float,
    paths: int,
    steps: int | None = None,
    seed: Seed = 0,
    rank: int | None = None,
    first: int = 0,
    keep: Output | Iterable[Output] = OUTPUTS,
    threads: int | None = None,
) -> Paths:
    """Draw paths of the driver, the fractional process, the intensity and the survival index.

    Args:
        model: One model, not a batch. The paths follow its measure.
        horizon: The years to simulate.
        paths: How many to draw. One call returns at most 2^29 numbers, which is 4 GiB.
        steps: The number of equal time steps, at most 4,096. By default they are monthly.
        seed: A whole number, or a NumPy `Generator`, from which one is drawn.
        rank: Carry the memory in this many lifted states, an approximation. By default the whole kernel is used.
        first: The number of the first path. A path depends on its number and the seed alone, so a large sample can
            be drawn in parts.
        keep: Which of "increments", "driver", "fractional", "intensity" and "survival" to compute.
        threads: The most to use, by default every CPU. It never changes a result.
    """
    model = one_model(model)
    horizon = number("horizon", horizon, above=0, most=1e6)
    steps = max(int(np.ceil(12 * horizon - 1e-9)), 1) if steps is None else steps
    steps = integer("steps", steps, least=1, most=_core.MOST_STEPS)
    paths = integer("paths", paths, least=1)
    first = integer("first", first, least=0, most=2**63)
    names = choices("keep", keep, OUTPUTS)
    if not names:
        raise InputError(f"keep must name at least one of {', '.join(map(repr, OUTPUTS))}")
    native = _core.Simulation(model._native, horizon, steps)
    each = sum(native.cell_ends().size if name == "increments" else steps + 1 for name in names)
    if paths * each > MOST_NUMBERS:
        raise InputError(
            f"paths must be at most {MOST_NUMBERS // each:,} with these steps and outputs, not {paths:,}; "
            "keep fewer outputs, or draw the sample in parts with first"
        )
    options = _rank(rank, steps), [name in names for name in OUTPUTS], thread_count(threads)
    arrays, rising = native.run(seed_number(seed), first, paths, *options)
    if rising < np.inf:
        warn(RISING.format(rising), ModelWarning)
    return Paths(model=model, horizon=horizon, steps=steps, _arrays=tuple(arrays))


def _rank(rank: int | None, steps: int) -> int:
    return 0 if rank is None else integer("rank", rank, least=1, most=min(steps, _core.MOST_STATES))
