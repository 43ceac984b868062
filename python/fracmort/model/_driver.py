"""The kernel of the fractional process, and the second moments of the mixed driver."""

from typing import overload

from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, Given, Numbers, Several, integer, number, numbers, thread_count


@overload
def kernel(t: float, v: float, *, hurst: float, threads: int | None = None) -> float: ...
@overload
def kernel(t: Several, v: ArrayLike, *, hurst: ArrayLike, threads: int | None = None) -> Array: ...
@overload
def kernel(t: ArrayLike, v: Several, *, hurst: ArrayLike, threads: int | None = None) -> Array: ...
@overload
def kernel(t: ArrayLike, v: ArrayLike, *, hurst: ArrayLike, threads: int | None = None) -> Numbers: ...
def kernel(t: ArrayLike, v: ArrayLike, *, hurst: ArrayLike, threads: int | None = None) -> Numbers:
    """Return the Molchan–Golosov kernel K(t, v): how much of a unit shock at `v` the fractional process holds at `t`.

    Times are in years, and the arguments broadcast. The kernel is 0 where `v` is after `t`, its square integrates
    over `v` to t^(2 hurst), and it grows without bound as `v` falls to 0. The relative error is below 1e-12.
    """
    t = numbers("t", t, least=0)
    v = numbers("v", v, above=0, hint="the kernel is infinite at 0")
    return _core.kernel(t, v, _hurst(hurst), thread_count(threads))[()]


def kernel_matrix(*, hurst: float, horizon: float, steps: int) -> Array:
    """Return the lower-triangular matrix of the kernel, with a row for each step's end and a column for its midpoint.

    `horizon`, in years, is cut into `steps` equal steps, at most 8,192.
    """
    hurst, horizon, steps = checked_grid(hurst, horizon, steps)
    return _core.kernel_matrix(hurst, steps, horizon / steps)


@overload
def driver_covariance(s: float, t: float, *, hurst: float, p1: float) -> float: ...
@overload
def driver_covariance(s: Several, t: ArrayLike, *, hurst: ArrayLike, p1: ArrayLike) -> Array: ...
@overload
def driver_covariance(s: ArrayLike, t: Several, *, hurst: ArrayLike, p1: ArrayLike) -> Array: ...
@overload
def driver_covariance(s: ArrayLike, t: ArrayLike, *, hurst: ArrayLike, p1: ArrayLike) -> Numbers: ...
def driver_covariance(s: ArrayLike, t: ArrayLike, *, hurst: ArrayLike, p1: ArrayLike) -> Numbers:
    """Return the covariance under P of the driver M = p1 W + (1 - p1) Y at the times `s` and `t`, in years.

    It is the same for every jump law, as Y is scaled to the variance t^(2 hurst). The arguments broadcast.
    """
    return _core.driver_covariance(numbers("s", s, least=0), numbers("t", t, least=0), _hurst(hurst), _weight(p1))[()]


@overload
def increment_correlation(lag: float, *, hurst: float, p1: float, length: float = 1.0) -> float: ...
@overload
def increment_correlation(lag: Several, *, hurst: ArrayLike, p1: ArrayLike, length: ArrayLike = 1.0) -> Array: ...
@overload
def increment_correlation(lag: ArrayLike, *, hurst: ArrayLike, p1: ArrayLike, length: ArrayLike = 1.0) -> Numbers: ...
def increment_correlation(lag: ArrayLike, *, hurst: ArrayLike, p1: ArrayLike, length: ArrayLike = 1.0) -> Numbers:
    """Return the correlation under P of two increments of the driver, each over `length` years, `lag` years apart.

    The lag may be any number, so the increments may overlap. Far apart, the correlation falls like lag^(2 hurst - 2),
    which is too slowly to be summed: that is long memory. The arguments broadcast.
    """
    lag = numbers("lag", lag)
    length = numbers("length", length, above=0)
    return _core.increment_correlation(lag, length, _hurst(hurst), _weight(p1))[()]


def checked_steps(steps: int) -> int:
    """Return a number of steps that the kernel matrix can have."""
    return integer("steps", steps, least=1, most=_core.MOST_LIFT_STEPS)


def checked_grid(hurst: float, horizon: float, steps: int) -> tuple[float, float, int]:
    """Return the three arguments that define a kernel matrix."""
    return number("hurst", _hurst(hurst)), number("horizon", horizon, least=1e-9, most=1e9), checked_steps(steps)


def _hurst(hurst: ArrayLike) -> Given:
    return numbers("hurst", hurst, least=0.5, below=1)


def _weight(p1: ArrayLike) -> Given:
    return numbers("p1", p1, least=0, most=1)
