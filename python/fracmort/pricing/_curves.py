"""Discount curves."""

import datetime as dt
import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, cast, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._checks import Array, Given, Numbers, Several, choice, instance, number, numbers, vector
from .._dates import DateLike, as_date
from .._errors import FracmortWarning, InputError, warn
from .._values import Value

Compounding: TypeAlias = Literal["continuous", "annual", "semiannual", "quarterly", "monthly"]
COMPOUNDINGS: tuple[Compounding, ...] = get_args(Compounding)
CurveKind: TypeAlias = Literal["nominal", "real", "inflation"]
CURVE_KINDS: tuple[CurveKind, ...] = get_args(CurveKind)

_TIMES_A_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
# In years. A segment begins this much before its time, so that rounding leaves no payment in the one before.
_EARLY = 1e-8
_MOST_SHIFT = 0.2  # So that 0.25, meant as a per cent, is refused.

_AnyCurve = TypeVar("_AnyCurve", bound="Curve")


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Value):
    """Any discount curve, for annotations. Build a `FlatCurve`, `ZeroCurve` or `SegmentCurve`, or use `read_curve`."""

    _native: _core.Curves = field(init=False)
    _is_nominal = True  # Or of no stated kind.

    def __post_init__(self) -> None:
        self._refuse_base()

    @overload
    def discount(self, t: Several) -> Array: ...
    @overload
    def discount(self, t: ArrayLike) -> Numbers: ...
    def discount(self, t: ArrayLike) -> Numbers:
        """Return the value now of 1 paid for certain after `t` years."""
        return self._native.discount(numbers("t", t, least=0))[()]

    def shifted(self: _AnyCurve, by: float) -> _AnyCurve:
        """Return the curve with every rate higher by a decimal, in its own compounding: -0.01 is one point lower."""
        by = number("by", by, least=-_MOST_SHIFT, most=_MOST_SHIFT, hint="write one point as 0.01")
        return cast(_AnyCurve, shifted(self, by))


@dataclass(frozen=True, eq=False, repr=False)
class FlatCurve(Curve):
    """One yearly `rate` for all maturities, as a decimal: 0.02 is 2%. An array of rates is a batch.

    `compounding` is "continuous", "annual", "semiannual", "quarterly" or "monthly". Rates may be negative.
    """

    rate: Given
    compounding: Compounding = "continuous"

    def __post_init__(self) -> None:
        rate = _rates("rate", self.rate)
        self._set(rate=rate, _native=_core.Curves(_continuous(rate, self.compounding), None, math.inf, False))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ZeroCurve(Curve):
    """Zero `rates`, as decimals, at increasing `times` in years. `compounding` is as in a `FlatCurve`.

    The forward rate is constant between times, so discount factors are log-linear. The first rate holds back to 0,
    and the last forward rate holds for ever, with a warning where much of a value rests on that. Rates may be negative.

    Three more fields say what the curve is, where that is known. They change no value, but each use checks them.
    `date` is the day of the rates, and a book warns if its own is far from it. `kind` is "nominal", "real" or
    "inflation". `volatility_adjustment` says whether the rates include Solvency II's, which a risk margin must not use.
    """

    times: Array
    rates: Array
    compounding: Compounding = "continuous"
    date: dt.date | None = None
    kind: CurveKind | None = None
    volatility_adjustment: bool | None = None

    def __init__(
        self,
        times: ArrayLike,
        rates: ArrayLike,
        compounding: Compounding = "continuous",
        date: DateLike | None = None,
        *,
        kind: CurveKind | None = None,
        volatility_adjustment: bool | None = None,
    ) -> None:
        times, rates = _points(times, "rates", _rates("rates", rates))
        self._set(compounding=compounding, date=None if date is None else as_date("date", date))
        if volatility_adjustment is not None:
            instance("volatility_adjustment", volatility_adjustment, bool, "True or False")
        self._set(kind=None if kind is None else choice("kind", kind, CURVE_KINDS))
        self._set(volatility_adjustment=volatility_adjustment, _is_nominal=kind in (None, "nominal"))
        later = times > 0
        knots = np.append(0.0, times[later])
        forwards = np.diff(np.append(0.0, (times * _continuous(rates, compounding))[later])) / np.diff(knots)
        self._set(
            times=times,
            rates=rates,
            _native=_core.Curves(0.0, _core.StepFunction(knots[:-1], forwards), times[-1], False),
        )

    if TYPE_CHECKING:  # A zero curve is never a batch, so one time gives one number.

        @overload  # type: ignore[override]
        def discount(self, t: float) -> float: ...
        @overload
        def discount(self, t: Several) -> Array: ...
        @overload
        def discount(self, t: ArrayLike) -> Numbers: ...
        def discount(self, t: ArrayLike) -> Numbers: ...

    @classmethod
    def from_discounts(cls, times: ArrayLike, discounts: ArrayLike) -> "ZeroCurve":
        """Return the curve through discount factors at increasing times. One at time 0 must be 1."""
        times, discounts = _points(times, "discounts", numbers("discounts", discounts, above=0))
        if times[0] == 0 and discounts[0] != 1:
            raise InputError(f"the discount factor at time 0 must be 1, not {discounts[0]:g}")
        later = times > 0
        with np.errstate(over="ignore"):
            return cls(times[later], -np.log(discounts[later]) / times[later])


@dataclass(frozen=True, eq=False, repr=False, init=False)
class SegmentCurve(Curve):
    """Annual `rates`, as decimals, of which each discounts the payments in its own segment for their whole term.

    `ends` are the times in years between the segments, and a payment that falls on one is in the later segment. By
    default they are those of a United States plan's three segment rates, under 26 USC 430(h)(2).
    """

    rates: Array
    ends: Array

    def __init__(self, rates: ArrayLike, ends: ArrayLike = (5, 20)) -> None:
        rates = vector("rates", _rates("rates", rates))
        ends = vector("ends", ends, increasing=True, empty=True, above=100 * _EARLY, most=1000)
        if rates.size != ends.size + 1:
            raise InputError(
                f"rates must have one entry for each segment, and the ends {ends.tolist()} make {ends.size + 1}, "
                f"not {rates.size}"
            )
        forces = _core.StepFunction(np.append(0.0, ends - _EARLY), np.log1p(rates))
        self._set(rates=rates, ends=ends, _native=_core.Curves(0.0, forces, math.inf, True))


def checked_curve(curve: object, *, beside_inflation: bool = False) -> Curve:
    """Return a curve to discount on. Real rates suit only amounts that are in today's prices."""
    checked = instance("curve", curve, Curve, "a curve, such as fm.FlatCurve(0.02)")
    if checked._is_nominal:
        return checked
    kind, remedy = getattr(checked, "kind", None), _if_mislabelled("curve", "nominal")
    if kind == "inflation":
        raise InputError(f"the discount curve holds rates of inflation, not of interest; give a nominal curve{remedy}")
    if beside_inflation:
        raise InputError(
            "the discount curve holds real rates, so with a curve of inflation as well, prices would be counted twice; "
            f"give a nominal curve{remedy}"
        )
    warn(
        "the discount curve holds real rates, so every payment is valued as if it rose with prices; give a nominal "
        "curve, or if that is meant, read this one with kind='nominal' (--curve-kind nominal)",
        FracmortWarning,
    )
    return checked


def checked_inflation(curve: object, name: str = "inflation") -> Curve:
    """Return a curve for a price index to follow. `name` is its argument's."""
    checked = instance(name, curve, Curve, "a curve, such as fm.FlatCurve(0.03, 'annual')")
    if isinstance(checked, SegmentCurve):
        raise InputError(f"{name} cannot be segment rates, which only discount; give a flat rate or a zero curve")
    if (kind := getattr(checked, "kind", None)) not in (None, "inflation"):
        raise InputError(
            f"the curve given as {name} holds {kind} rates of interest; give a curve of inflation"
            + _if_mislabelled("inflation", "inflation")
        )
    return checked


def _if_mislabelled(role: str, kind: CurveKind) -> str:
    return f", or if its title misleads, read it with kind={kind!r} (--{role}-kind {kind})"


def shifted(curve: Curve, by: Numbers, *, continuous: bool = False) -> Curve:
    """Return a curve with every rate higher, in its own compounding or in the continuous one."""
    if isinstance(curve, SegmentCurve):
        return SegmentCurve(np.expm1(np.log1p(curve.rates) + by) if continuous else curve.rates + by, curve.ends)
    assert isinstance(curve, FlatCurve | ZeroCurve)
    rates = curve.rate if isinstance(curve, FlatCurve) else curve.rates
    rates = (_continuous(rates, curve.compounding) if continuous else rates) + by
    moved: dict[str, Any] = {"rate" if isinstance(curve, FlatCurve) else "rates": rates}
    return replace(curve, **moved, compounding="continuous" if continuous else curve.compounding)


def _rates(name: str, rates: ArrayLike) -> Given:
    return numbers(name, rates, above=-1, below=1, hint="rates are decimals, so write 2% as 0.02")


def _continuous(rates: Numbers, compounding: Compounding) -> Numbers:
    times = _TIMES_A_YEAR.get(choice("compounding", compounding, COMPOUNDINGS))
    return times * np.log1p(rates / times) if times else rates


def restated(rates: Array, given: Compounding, wanted: Compounding) -> Array:
    """Return the rates that grow money equally fast under another compounding."""
    forces, times = np.asarray(_continuous(rates, given)), _TIMES_A_YEAR.get(wanted)
    return times * np.expm1(forces / times) if times else forces


def _points(times: ArrayLike, name: str, values: ArrayLike) -> tuple[Array, Array]:
    times = vector("times", times, increasing=True, least=0, most=1e6)
    values = vector(name, values)
    if values.size != times.size:
        raise InputError(f"{name} must have one entry for each of the {times.size} times, not {values.size}")
    if times[-1] == 0:
        raise InputError("times must include one after 0")
    return times, values
