"""The result of a calibration, and the evidence for and against trusting it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, Numbers, Several, instance, integer, numbers
from .._errors import InputError, ModelWarning, warn
from .._storage import PathLike, read_document
from .._values import Value
from ..data import Cohort
from ..model import VERSION, Model, decode_parts, write_model
from ._plot import Fits, plot_fits
from ._profile_ranges import is_vague, quiet_survival, rivals
from ._report import Findings, describe
from ._search import ADMISSIBLE_TO_AGE, Problem
from ._space import Space, checked_bounds, parameters_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AHEAD = 10  # The years after training at which the rivals' forecasts are pushed apart.
_REPORTED_AHEAD = (5, 10, 20)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Calibration(Value):
    """A model fitted to a cohort by `calibrate`. Print it to see whether to trust it.

    Attributes:
        model: The fitted model, under the physical measure, with its clock starting at the cohort's first age.
        cohort: The data, held-out years included.
        train: How many of its years were fitted.
        admissible: Whether the curve was required to be admissible.
        bounds: Each parameter's lowest and highest allowed value. They are equal where it was fixed.
        converged: Whether the optimiser met its stopping rule at this fit.
        errors: Fitted less observed survival after 1, 2, ... years, held-out years included.
        mse_in: The mean squared error of survival over the fitted years.
        mse_out: The same over the held-out years, or `None` if there are none.
    """

    model: Model
    cohort: Cohort
    train: int
    admissible: bool
    bounds: Mapping[str, tuple[float, float]]
    converged: bool
    errors: Array = field(init=False)
    mse_in: float = field(init=False)
    mse_out: float | None = field(init=False)

    def __post_init__(self) -> None:
        model = instance("model", self.model, Model, "a Model")
        years = instance("cohort", self.cohort, Cohort, "a Cohort").q.size
        train = integer("train", self.train, least=1, most=years)
        instance("admissible", self.admissible, bool, "True or False")
        instance("converged", self.converged, bool, "True or False")
        bounds = checked_bounds(self.bounds, model.jumps.kind)
        if model.shape or bounds.keys() != self.parameters.keys():
            raise InputError(f"a calibration needs one model, and bounds for each of {', '.join(self.parameters)}")
        errors = quiet_survival(model, np.arange(1.0, years + 1)) - self.cohort.survival
        errors.flags.writeable = False
        self._set(train=train, bounds=MappingProxyType(bounds), errors=errors, mse_in=mean_square(errors[:train]))
        self._set(mse_out=mean_square(errors[train:]) if train < years else None)

    def _arguments(self) -> dict[str, Any]:
        return super()._arguments() | {"bounds": dict(self.bounds)}

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, fitted or fixed."""
        return parameters_of(self.model)

    @property
    def at_bound(self) -> tuple[str, ...]:
        """The fitted parameters that ended on a bound. The bound, not the data, chose their values."""
        return tuple(name for name in self._space.free if self.parameters[name] in self.bounds[name])

    @property
    def rising_age(self) -> float | None:
        """The age from which fitted survival rises, or `None` if it does not by age 110."""
        first = float(
            _core.rising_from(self.model._native, float(max(ADMISSIBLE_TO_AGE - self.cohort.age, self.train)), 1)[0]
        )
        return self.cohort.age + first if first < np.inf else None

    @cached_property
    def rivals(self) -> tuple[Model, ...]:
        """Nearly equal fits: models within the same constraints whose error in sample is at most 10% higher.

        They are the extremes found for each parameter, and for survival ten years after training. The search runs on
        first use, and takes about as long as the fit.
        """
        return tuple(map(self._space.model, rivals(*self._posed())))

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """Each fitted parameter's lowest and highest value among this fit and its `rivals`."""
        fits = [parameters_of(model) for model in (self.model, *self.rivals)]
        return {name: (min(fit[name] for fit in fits), max(fit[name] for fit in fits)) for name in self._space.free}

    @property
    def unidentified(self) -> tuple[str, ...]:
        """The parameters whose `ranges` span over 0.02 (`a`), 0.1 (`hurst`, `kappa`) or a factor of 2 (the rest)."""
        return tuple(name for name, ends in self.ranges.items() if is_vague(name, *ends))

    @overload
    def forecast_range(self, t: float) -> tuple[float, float]: ...
    @overload
    def forecast_range(self, t: Several) -> tuple[Array, Array]: ...
    @overload
    def forecast_range(self, t: ArrayLike) -> tuple[Numbers, Numbers]: ...
    def forecast_range(self, t: ArrayLike) -> tuple[Numbers, Numbers]:
        """Return the lowest and highest survival after `t` years among this fit and its `rivals`.

        This shows what the data leave open. It is not a confidence interval, and outcomes often fall outside it.
        """
        low, high = self._quiet_range(numbers("t", t, least=0))
        if not np.isfinite(high).all():
            warn("survival overflows under at least one of the fits, so the range is infinite", ModelWarning)
        return low, high

    def _quiet_range(self, t: ArrayLike) -> tuple[Any, Any]:
        curves = [quiet_survival(model, t) for model in (self.model, *self.rivals)]
        return np.min(curves, axis=0), np.max(curves, axis=0)

    @property
    def _space(self) -> Space:
        return Space(self.model.jumps.kind, self.bounds)

    def _posed(self) -> tuple[Problem, Array]:
        """Return the problem that this fit solves, with one forecast, and the solution's coordinates."""
        space = self._space
        observed = self.cohort.survival[: self.train]
        problem = Problem(space, observed, self.cohort.age, self.admissible, [self.train + _AHEAD])
        return problem, space.coordinates(space.locate(self.parameters, space.low))

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of fitted against observed survival, and of the errors."""
        band = self._quiet_range(np.arange(1, self.errors.size + 1))
        return plot_fits(Fits(self.cohort, self.train, {self.model.jumps.kind: self.errors}, band))

    def save(self, path: PathLike) -> None:
        """Write the fit and its data as readable JSON, whole or not at all. `Model.load` reads the file too."""
        cohort = self.cohort._arguments() | {"q": self.cohort.q.tolist()}
        record = self._arguments() | {"cohort": cohort}
        del record["model"]
        write_model(path, self.model, calibration=record)

    @staticmethod
    def load(path: PathLike) -> "Calibration":
        """Read a fit that `save` or `fracmort calibrate` wrote."""
        if (fit := read_document(path, "model", VERSION, _decode)) is None:
            raise InputError(f"{path} holds a model without a calibration; read it with Model.load")
        return fit

    def __repr__(self) -> str:
        out = "" if self.mse_out is None else f", mse_out={self.mse_out:.3g}"
        return f"<Calibration: {self.model.jumps.kind}, train={self.train}, mse_in={self.mse_in:.3g}{out}>"

    def __str__(self) -> str:
        problem, x = self._posed()
        times = [self.train + ahead for ahead in _REPORTED_AHEAD]
        figures = {
            "jumps": self.model.jumps.kind,
            "binding_time": problem.binding_time(x),
            "forecasts": {t: (quiet_survival(self.model, t), *self._quiet_range(t)) for t in times},
        }
        return describe(
            Findings._make(figures[name] if name in figures else getattr(self, name) for name in Findings._fields)
        )


def to_draw(fits: Mapping[str, Calibration]) -> Fits:
    """Return several fits of one cohort and window as a plot takes them."""
    first = next(iter(fits.values()))
    return Fits(first.cohort, first.train, {name: fit.errors for name, fit in fits.items()})


def mean_square(errors: Array) -> float:
    """Return the mean of the squares."""
    with np.errstate(over="ignore"):
        return float(np.mean(np.square(errors)))


def _decode(document: dict[str, Any]) -> Calibration | None:
    if "calibration" not in document:
        return None
    record = document["calibration"]
    return Calibration(
        model=Model(**decode_parts(document["model"])), **record | {"cohort": Cohort(**record["cohort"])}
    )
