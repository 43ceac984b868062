"""Turn users' arguments into checked numbers, with errors that name the argument."""

import math
import operator
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ForwardRef, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._core import MOST_ELEMENTS
from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Array
"""A result that is one number, or an array for a batch. Arguments are `ArrayLike`, which also covers lists."""
Several: TypeAlias = NDArray[Any] | Sequence[Any]
"""An argument that is surely not one number. Overloads use it to promise an array as their result."""
Given: TypeAlias = Any
"""A field that takes any `ArrayLike`, and keeps a float or a read-only array. No one type describes both."""

if TYPE_CHECKING:
    Seed: TypeAlias = int | np.random.Generator
else:  # Naming the generator would load it.
    Seed = ForwardRef("int | np.random.Generator", module=__name__)

_T = TypeVar("_T")
_Word = TypeVar("_Word", bound=str)
_MOST_THREADS = 1024


def as_array(name: str, value: object, dtype: type = np.float64, *, copy: bool = True) -> NDArray[Any]:
    """Copy `value` to a new C-ordered array. Text, dates, masked cells and the like are refused, not coerced.

    Without `copy`, an array that is already right is viewed.
    """
    try:
        given = np.asarray(value)
        _refuse_huge(name, given.shape)
        if given.dtype.kind == "O" and not any(x is None or isinstance(x, str | bytes) for x in given.flat):
            given = given.astype(dtype)
        if given.dtype.kind in ("iufc" if dtype is np.complex128 else "iuf") and not _has_masked_cells(value):
            return np.array(given, dtype, order="C") if copy else np.asarray(given, dtype, order="C").view()
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, not {_brief(value)}")


def numbers(
    name: str,
    value: object,
    *,
    above: float | None = None,
    least: float | None = None,
    below: float | None = None,
    most: float | None = None,
    hint: str = "",
    copy: bool = True,
) -> Given:
    """Return finite numbers within the bounds, as a float or as a read-only array. One that is kept needs `copy`."""
    plain = isinstance(value, float) or (type(value) is int and abs(value) < 2**53)
    checked: Any = float(value) if plain else as_array(name, value, copy=copy)  # type: ignore[arg-type]
    if type(checked) is float or checked.ndim == 0:
        low = high = checked = float(checked)
    else:
        checked.flags.writeable = False
        if checked.size == 0:
            return checked
        low, high = checked.min(), checked.max()

    low_fits = low > (-math.inf if above is None else above) and (least is None or low >= least)
    if low_fits and high < (math.inf if below is None else below) and (most is None or high <= most):
        return checked
    bounds = {"above": above, "at least": least, "below": below, "at most": most}
    allowed = " and ".join(f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
    offender = high if low_fits else low
    place = position(np.isnan(checked) if math.isnan(offender) else np.equal(checked, offender))
    message = f"{name} must be a finite number {allowed}".rstrip() + f", not {float(offender)!r}{place}"
    raise InputError(f"{message}; {hint}" if hint else message)


def number(name: str, value: object, **bounds: Any) -> float:
    """Return one finite number. The bounds are those of `numbers`."""
    checked = numbers(name, value, **bounds)
    if not isinstance(checked, float):
        raise InputError(f"{name} must be one number, not an array of shape {checked.shape}")
    return checked


def vector(name: str, value: object, *, increasing: bool = False, empty: bool = False, **bounds: Any) -> Array:
    """Return a read-only one-dimensional array. The bounds are those of `numbers`."""
    checked: Array = np.atleast_1d(numbers(name, value, **bounds))
    checked.flags.writeable = False
    if checked.ndim != 1 or not (empty or checked.size):
        raise InputError(f"{name} must be a flat list of one or more numbers, not an array of shape {checked.shape}")
    if increasing and np.any(stalled := np.diff(checked) <= 0):
        at = int(stalled.argmax())
        raise InputError(f"{name} must increase, but {checked[at]:g} is followed by {checked[at + 1]:g}")
    return checked


def integer(name: str, value: Any, *, least: int | None = None, most: int | None = None) -> int:
    """Return a whole number within the bounds. A float with no fraction, such as 1e6, counts as one."""
    try:
        whole = int(value) if isinstance(value, float | np.floating) and value % 1 == 0 else operator.index(value)
    except TypeError:
        whole = None
    if whole is None or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number, not {_brief(value)}")
    if least is not None and whole < least:
        raise InputError(f"{name} must be at least {least:,}, not {whole:,}")
    if most is not None and whole > most:
        raise InputError(f"{name} must be at most {most:,}, not {whole:,}")
    return whole


def choice(name: str, value: object, allowed: Collection[_Word]) -> _Word:
    """Return `value` if it is one of the allowed words."""
    if isinstance(value, str) and value in allowed:
        return value  # type: ignore[return-value]
    raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {_brief(value)}")


def choices(name: str, values: object, allowed: Collection[_Word]) -> list[_Word]:
    """Return one of the allowed words, or several, without repeats."""
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return list(dict.fromkeys(choice(name, value, allowed) for value in several))


def instance(name: str, value: object, kind: type[_T], example: str) -> _T:
    """Return `value` if it is a `kind`; otherwise show what one looks like."""
    if isinstance(value, kind):
        return value
    raise InputError(f"{name} must be {example}, not {_brief(value)}")


def common_shape(**fields: object) -> tuple[int, ...]:
    """Return the shape that the named fields broadcast to."""
    shapes = {name: value.shape for name, value in fields.items() if isinstance(value, np.ndarray)}
    try:
        shape = np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"these shapes do not broadcast together: {listed}") from None
    _refuse_huge("the batch", shape)
    return shape


def require(holds: Any, message: str, hint: str = "", /, **shown: Given) -> None:
    """Raise unless a comparison holds everywhere, and show the named fields where it first fails."""
    if holds is True or np.asarray(holds).all():
        return
    failed = np.logical_not(holds)
    first = np.argmax(failed)
    values = (f"{name} is {np.broadcast_to(field, failed.shape).flat[first]:.10g}" for name, field in shown.items())
    raise InputError(f"{message}, but {' and '.join(values)}{position(failed)}{hint and '; '}{hint}")


def thread_count(threads: int | None) -> int:
    """Return the count in the core's convention, where 0 stands for every usable CPU."""
    if threads is None:
        return 0
    if type(threads) is int and 1 <= threads <= _MOST_THREADS:  # The full check takes a twentieth of a price's time.
        return threads
    return integer("threads", threads, least=1, most=_MOST_THREADS)


def seed_number(seed: Seed) -> int:
    """Return the core's 64-bit seed: the number itself, or one drawn from a NumPy `Generator`."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    return integer("seed", seed, least=0, most=2**64 - 1)


def position(mask: Any) -> str:
    """Describe where a mask is first true, for a message; nothing for a scalar."""
    if np.ndim(mask) == 0:
        return ""
    return f" (at index {', '.join(str(i) for i in np.unravel_index(np.argmax(mask), np.shape(mask)))})"


def _refuse_huge(name: str, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MOST_ELEMENTS:
        raise InputError(f"{name} has the shape {shape}, but may hold at most {MOST_ELEMENTS:,} elements; split it")


def _has_masked_cells(value: object) -> bool:
    return type(value) is not np.ndarray and isinstance(value, np.ndarray) and bool(np.ma.is_masked(value))


def _brief(value: object) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."
