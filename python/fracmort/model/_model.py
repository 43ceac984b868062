"""The mortality model."""

from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._checks import (
    Array,
    Given,
    Numbers,
    Several,
    as_array,
    common_shape,
    instance,
    number,
    numbers,
    require,
    thread_count,
    vector,
)
from .._errors import AccuracyWarning, InputError, ModelWarning, Remark, warn_of
from .._storage import PathLike, read_document
from .._values import Value
from ._diagnostics import HORIZON, Diagnostics
from ._files import VERSION, decode_parts, write_model
from ._history import History, IncrementHistory
from ._jumps import Jumps
from ._premium import StepPremium

RISING = "the model implies negative mortality: survival rises by {:.4g} years (see model.diagnose)"
_Complex: TypeAlias = NDArray[np.complex128]
_Kind = TypeVar("_Kind", np.float64, np.complex128)
_MOST_YEARS = 1000
_MOST_OBSERVED = 200


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Value):
    """A cohort's mortality intensity, d mu = a mu dt + sigma e^(elasticity a t) (p1 dW + (1 - p1) dY).

    W is a Brownian motion and Y a fractional Lévy process of variance t^(2 hurst). The survival index is
    S_t = exp(-integral of mu from 0 to t), with time in years. Numeric fields broadcast with each other and with
    each method's arguments, so one model can be a batch. `threads` is the most to use, by default every CPU; it never
    changes a result.

    Attributes:
        mu0: The intensity at time 0, per year. Unused once the model is anchored.
        a: The Gompertz rate of ageing, per year, at least 0.
        sigma: The scale of the shocks, at least 0.
        hurst: The Hurst exponent, from 0.5 (no memory) up to but excluding 1.
        p1: The Brownian weight, from 0 to 1.
        jumps: The law of the jumps under the physical measure: `Poisson`, `Gamma` or `TemperedStable`.
        elasticity: How the shocks grow with mortality, from 0, the paper's constant ones, to 1, in proportion.
        passing: The scale of shocks that move a year's deaths and leave the intensity alone, at least 0. Log survival
            loses the integral of passing e^(a t) dB, where B is a Brownian motion of its own, with no premium.
        gamma, theta: The prices of risk. Set by `risk_neutral`.
        best_estimate: Yearly death probabilities that survival follows. Set by `anchored`.
        t, mu, history: What the model is conditioned on. Set by `given`.
    """

    mu0: Given
    a: Given
    sigma: Given
    hurst: Given
    p1: Given
    jumps: Jumps
    elasticity: Given = 0.0
    passing: Given = 0.0
    gamma: Given = 0.0
    theta: Given = 0.0
    best_estimate: Array | None = None
    t: float = 0.0
    mu: Given = None
    history: History | None = None
    shape: tuple[int, ...] = field(init=False)
    _native: _core.Models = field(init=False)

    def __post_init__(self) -> None:
        jumps = instance("jumps", self.jumps, Jumps, "a jump law, such as fm.Gamma(alpha=0.3, beta=1.5)")
        steps = self.gamma if isinstance(self.gamma, StepPremium) else None
        self._set(
            mu0=numbers("mu0", self.mu0, least=0),
            a=numbers("a", self.a, least=0),
            sigma=numbers("sigma", self.sigma, least=0),
            hurst=numbers("hurst", self.hurst, least=0.5, below=1),
            p1=numbers("p1", self.p1, least=0, most=1),
            elasticity=numbers("elasticity", self.elasticity, least=0, most=1),
            passing=numbers("passing", self.passing, least=0),
            gamma=steps or numbers("gamma", self.gamma),
            theta=numbers("theta", self.theta),
            best_estimate=None if self.best_estimate is None else _death_probabilities(self.best_estimate),
            t=number("t", self.t, least=0),
            mu=None if self.mu is None else numbers("mu", self.mu),
        )
        batched = {name: value for name, value in vars(self).items() if name != "best_estimate"}
        shape = common_shape(**batched, **jumps._arguments())
        limit = jumps._theta_limit
        message = "theta must be below the jumps' beta or tempering, or the pricing measure does not exist"
        require(self.theta < limit, message, theta=self.theta, that=limit)
        native = _core.Models(
            *(self.mu0, self.a, self.sigma, self.hurst, self.p1),
            *(jumps.kind, *jumps._parameters()),
            self.elasticity,
            self.passing,
            *(0.0 if steps else self.gamma, self.theta, steps._native if steps else None),
            self.best_estimate,
            self.t,
            self.mu,
            self._checked_history(),
        )
        if self.mu is not None and native.lifespan <= 0:
            raise InputError(
                f"t must be before the best estimate ends, at {native.lifespan + self.t:g}, not {self.t:g}"
            )
        self._set(shape=shape, _native=native)

    def _checked_history(self) -> _core.History | None:
        if self.mu is None and (self.t > 0 or self.history is not None):
            raise InputError("mu, the intensity at t, is needed to condition a model: use given(t=, mu=, history=)")
        if self.history is None:
            return None
        history = instance("history", self.history, History, "a JumpHistory, an IncrementHistory or None")
        last = history.times.max(initial=0.0)
        if last > self.t + _core.SAME_DATE or (
            isinstance(history, IncrementHistory) and last < self.t - _core.SAME_DATE
        ):
            raise InputError(f"history must run up to t = {self.t:g} and no further, but its last time is {last:g}")
        return history._native

    def risk_neutral(self, *, gamma: ArrayLike | StepPremium = 0.0, theta: ArrayLike = 0.0) -> "Model":
        """Return the model under a pricing measure. A second call replaces the premium, and zeros give P again.

        Args:
            gamma: The drift that W gains (Girsanov): a number, a batch or a `StepPremium`.
            theta: The Esscher parameter of the jumps, below their `beta` or `tempering`.

        Negative values lower mortality, and so raise the price of an annuity.
        """
        return replace(self, gamma=gamma, theta=theta)

    def anchored(self, q: ArrayLike) -> "Model":
        """Return the model shifted so that survival under P equals a best estimate, with its risk around that.

        Args:
            q: The cohort's death probability in each coming year. The force is constant within a year. A last
                probability of 1 closes the table, and survival is 0 once that year has begun. Without it, dates
                past the table's end are refused.
        """
        self._refuse_conditioned("anchor")
        return replace(self, best_estimate=_death_probabilities(q))

    def given(self, *, t: float, mu: ArrayLike, history: History | None) -> "Model":
        """Return the model as seen at time `t`. Its clock starts there: `survival(5)` is S(t, t + 5).

        Args:
            t: The date, in years.
            mu: The intensity at that date.
            history: The jumps so far, which long memory carries forward. `None` leaves their effect out.
        """
        self._refuse_conditioned("condition")
        return replace(self, t=t, mu=numbers("mu", mu), history=history)

    def given_rates(self, q: ArrayLike, *, noise: ArrayLike = 0.0) -> "Model":
        """Return the model as seen after a cohort's observed years. This is an approximation to `given`.

        The intensity and the jumps' history are replaced by their best linear predictors under P. Their remaining
        uncertainty is left out, so the result understates the risk a little.

        Args:
            q: The observed death probability of each year since time 0. From central rates m it is 1 - exp(-m).
            noise: The relative standard deviation of each year's observed rate, or one for all: about
                1 / sqrt(deaths). With 0, every wiggle is read as a lasting shock, unless `passing` explains it.
        """
        one_model(self)._refuse_conditioned("condition")
        q = vector("q", q, below=1, hint="give the cohort's observed yearly death probabilities")
        errors = vector("noise", noise, least=0, most=1e6)
        if errors.size not in (1, q.size):
            raise InputError(f"noise must be one number, or one for each of the {q.size} years, not {errors.size}")
        if q.size > _MOST_OBSERVED:
            raise InputError(f"q may cover at most {_MOST_OBSERVED} observed years, not {q.size:,}")
        mu, times, increments = _core.predict(self._native, q, np.broadcast_to(errors, q.shape))
        return self.given(t=q.size, mu=mu, history=IncrementHistory(times=times, increments=increments))

    def _refuse_conditioned(self, verb: str) -> None:
        if self.mu is not None:
            raise InputError(f"this model is already conditioned on t = {self.t:g}; {verb} the original one instead")

    @overload
    def survival(self, t: Several, *, threads: int | None = None) -> Array: ...
    @overload
    def survival(self, t: ArrayLike, *, threads: int | None = None) -> Numbers: ...
    def survival(self, t: ArrayLike, *, threads: int | None = None) -> Numbers:
        """Return E[S_t], the probability of surviving `t` years, to 1e-9 in its logarithm."""
        return _result(*_core.survival(self._native, _times(t), thread_count(threads)))

    @overload
    def forward_force(self, t: Several, *, threads: int | None = None) -> Array: ...
    @overload
    def forward_force(self, t: ArrayLike, *, threads: int | None = None) -> Numbers: ...
    def forward_force(self, t: ArrayLike, *, threads: int | None = None) -> Numbers:
        """Return -d log survival / dt, per year. It is infinite once a best estimate has closed."""
        return _result(*_core.forward_force(self._native, _times(t), thread_count(threads)))

    @overload
    def cdf(self, x: Several, t: ArrayLike, *, threads: int | None = None) -> Array: ...
    @overload
    def cdf(self, x: ArrayLike, t: Several, *, threads: int | None = None) -> Array: ...
    @overload
    def cdf(self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Numbers: ...
    def cdf(self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Numbers:
        """Return the probability that the survival index at `t` is at most `x`, to 1e-9."""
        return _result(*_core.cdf(self._native, numbers("x", x), _times(t), thread_count(threads)))

    @overload
    def quantile(self, p: Several, t: ArrayLike, *, threads: int | None = None) -> Array: ...
    @overload
    def quantile(self, p: ArrayLike, t: Several, *, threads: int | None = None) -> Array: ...
    @overload
    def quantile(self, p: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Numbers: ...
    def quantile(self, p: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Numbers:
        """Return the level that the survival index at `t` stays at or below with probability `p`.

        Either that probability or the level's logarithm is accurate to 1e-9.
        """
        p = numbers("p", p, above=0, below=1)
        return _result(*_core.quantile(self._native, p, _times(t), thread_count(threads)))

    @overload
    def characteristic_function(self, u: Several, t: ArrayLike, *, threads: int | None = None) -> _Complex: ...
    @overload
    def characteristic_function(self, u: ArrayLike, t: Several, *, threads: int | None = None) -> _Complex: ...
    @overload
    def characteristic_function(
        self, u: ArrayLike, t: ArrayLike, *, threads: int | None = None
    ) -> complex | _Complex: ...
    def characteristic_function(self, u: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> complex | _Complex:
        """Return E[exp(i u log S_t)], to 1e-9, for real or complex `u`. At u = -i it is `survival`.

        With jumps and `hurst` above 0.5 it is infinite, and refused, where the imaginary part of `u` is positive.
        """
        u = as_array("u", u, np.complex128)
        parts = numbers("u", u.real), numbers("u", u.imag)
        return _result(*_core.characteristic_function(self._native, *parts, _times(t), thread_count(threads)))

    def diagnose(self, t: ArrayLike, *, threads: int | None = None) -> Diagnostics:
        """Return the probability that the index at `t` exceeds 1, and the horizon at which survival starts to rise."""
        return Diagnostics(
            t=numbers("t", t, least=0),
            probability_above_one=1 - self.cdf(1.0, t, threads=threads),
            rising_from=_result(*_core.rising_from(self._native, HORIZON, thread_count(threads))),
            horizon=_result(*_core.reach(self._native, HORIZON)),
        )

    def save(self, path: PathLike) -> None:
        """Write the model as readable JSON, whole or not at all."""
        write_model(path, self)

    @staticmethod
    def load(path: PathLike) -> "Model":
        """Read a model that `save` or `fracmort calibrate` wrote."""
        return read_document(path, "model", VERSION, lambda document: Model(**decode_parts(document["model"])))


def one_model(model: Model) -> Model:
    """Return `model` if it is a single `Model`."""
    if instance("model", model, Model, "an fm.Model").shape:
        raise InputError(f"model must be one model, not a batch of shape {model.shape}; take its members in turn")
    return model


def _times(t: ArrayLike) -> Given:
    return numbers("t", t, least=0, copy=False)


def _result(values: NDArray[_Kind], inaccurate: Remark | None, rising: Remark | None) -> NDArray[_Kind]:
    warn_of(inaccurate, "the stated accuracy was not reached: the error may be {:.1e}", AccuracyWarning)
    warn_of(rising, RISING, ModelWarning)
    return values[()]


def _death_probabilities(q: ArrayLike) -> Array:
    checked = vector("q", q, least=0, most=1, hint="give the cohort's yearly death probabilities")
    if checked.size > _MOST_YEARS:
        raise InputError(f"q may cover at most {_MOST_YEARS:,} years, not {checked.size:,}")
    certain = checked == 1
    require(certain == np.maximum.accumulate(certain), "q must stay at 1 once it has reached it", q=checked)
    return checked
