"""Contracts on a cohort's survival index S. Times are in years from the valuation date. Numeric fields broadcast."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from .._checks import Numbers, choice, common_shape, numbers, require
from .._errors import InputError
from .._values import Value

MOST_PAYMENTS = 100_000
TIMINGS = ("arrears", "advance")

# The bounds of each numeric field, whichever contract has it.
BOUNDS: dict[str, dict[str, Any]] = {
    **{name: {"least": 0} for name in ("term", "deferral", "guarantee", "maturity", "settlement", "times")},
    **{name: {"least": 0} for name in ("strike", "lower", "upper")},
    **{name: {} for name in ("amount", "notional", "fixed")},
    "frequency": {"least": 1, "most": MOST_PAYMENTS},
    "escalation": {"above": -1, "most": 1, "hint": "it is a decimal, so write 3% as 0.03"},
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Contract(Value):
    """Base of the contracts."""

    shape: tuple[int, ...] = field(init=False)
    _native: _core.Contracts = field(init=False)

    @property
    def _for_life(self) -> bool:
        """Whether payments run to the end of the model's best estimate."""
        return False

    def _check(self, *skipped: str) -> None:
        """Check and store the numeric fields, and the shape of the batch."""
        checked = {
            name: numbers(name, value, **BOUNDS[name])
            for name, value in self._arguments().items()
            if name in BOUNDS and name not in skipped
        }
        self._set(**checked)
        if "times" in checked:
            checked.update(self._schedule(checked["times"], checked.get("fixed", 0.0)))
        self._set(shape=common_shape(**checked))

    @staticmethod
    def _schedule(times: Numbers, fixed: Numbers) -> dict[str, Numbers]:
        """Check a schedule, and return its first date and rate, which have the shape of the batch."""
        times, fixed = np.atleast_1d(times, fixed)
        count = times.shape[-1]
        if not 0 < count <= MOST_PAYMENTS:
            raise InputError(f"times must list from 1 to {MOST_PAYMENTS:,} payment dates, not {count:,}")
        if fixed.shape[-1] not in (1, count):
            raise InputError(
                f"fixed must be one rate, or one for each of the {count} times, not {fixed.shape[-1]}; "
                "for a batch of rates, give it the shape (n, 1)"
            )
        return {"times": times[..., 0], "fixed": fixed[..., 0]}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Annuity(Contract):
    """Pays `amount` a year to a survivor, for `term` years after `deferral`.

    Attributes:
        term: Years of payment, a whole number of periods. Without it, to the end of an anchored model's table.
        frequency: Payments a year, or "continuous".
        timing: "arrears" pays at each period's end, and "advance" at its start.
        deferral: Years until the first period starts.
        guarantee: Payments for periods that start in these first years need survival to `deferral` only.
        escalation: The rise, as a decimal, after each full year of payments.
        amount: The first year's total.
    """

    term: Numbers = None
    frequency: Numbers = 1
    timing: str = "arrears"
    deferral: Numbers = 0.0
    guarantee: Numbers = 0.0
    escalation: Numbers = 0.0
    amount: Numbers = 1.0

    @property
    def _for_life(self) -> bool:
        return self.term is None

    def __post_init__(self) -> None:
        in_advance = choice("timing", self.timing, TIMINGS) == "advance"
        continuous = isinstance(self.frequency, str)
        if continuous and self.frequency != "continuous":
            raise InputError(f'frequency must be the payments a year, or "continuous", not {self.frequency!r:.60}')
        self._check("frequency" if continuous else "", "term" if self.term is None else "")
        frequency = 0.0 if continuous else self.frequency
        require(frequency % 1 == 0, "frequency must be a whole number of payments a year", frequency=frequency)
        if self.term is not None:
            shown = {"term": self.term} if continuous else {"term": self.term, "frequency": frequency}
            per_year = 1.0 if continuous else frequency
            require(self.term <= MOST_PAYMENTS / per_year, f"at most {MOST_PAYMENTS:,} payments are supported", **shown)
            whole = abs((self.term * frequency + 0.5) % 1 - 0.5) < 1e-6
            require(whole, "term must be a whole number of payment periods", **shown)
        term = math.inf if self.term is None else self.term
        options = self.deferral, self.guarantee, self.escalation, self.amount
        self._set(_native=_core.Contracts.annuities(term, frequency, in_advance, *options))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LongevitySwap(Contract):
    """Pays `notional` (S_t - fixed) at each of `times`, with one `fixed` rate or one per date.

    The last axis of `times` and `fixed` is the schedule, and any others are a batch.
    """

    times: Numbers
    fixed: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.swaps(self.times, self.fixed, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LongevityBond(Contract):
    """Pays `notional` S_t at each of `times`, whose last axis is the schedule."""

    times: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.swaps(self.times, 0.0, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SForward(Contract):
    """Pays `notional` (S_T - fixed) at the `maturity` T."""

    maturity: Numbers
    fixed: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        schedule = np.expand_dims(self.maturity, -1), np.expand_dims(self.fixed, -1)
        self._set(_native=_core.Contracts.swaps(*schedule, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QForward(Contract):
    """Pays `notional` (fixed - q), where q = 1 - S_T / S_(T-1) is the death rate of the year to the `maturity` T.

    This is the longevity hedger's side. It is paid at T, or at a later `settlement` date.
    """

    maturity: Numbers
    fixed: Numbers
    settlement: Numbers = None
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check("settlement" if self.settlement is None else "")
        paid = self.maturity if self.settlement is None else self.settlement
        require(self.maturity >= 1, "maturity ends a year of deaths, so it must be at least 1", maturity=self.maturity)
        require(paid >= self.maturity, "settlement must not precede maturity", settlement=paid, maturity=self.maturity)
        self._set(_native=_core.Contracts.q_forwards(self.maturity, self.fixed, paid, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Caplet(Contract):
    """Pays `notional` max(S_T - strike, 0) at the `maturity` T."""

    maturity: Numbers
    strike: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.caplets(self.maturity, self.strike, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Floorlet(Contract):
    """Pays `notional` max(strike - S_T, 0) at the `maturity` T."""

    maturity: Numbers
    strike: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.floorlets(self.maturity, self.strike, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Corridor(Contract):
    """Pays `notional` times S_T - lower, floored at 0 and capped at upper - lower, at the `maturity` T."""

    maturity: Numbers
    lower: Numbers
    upper: Numbers
    notional: Numbers = 1.0

    def __post_init__(self) -> None:
        self._check()
        require(self.lower <= self.upper, "lower must not be above upper", lower=self.lower, upper=self.upper)
        self._set(_native=_core.Contracts.corridors(self.maturity, self.lower, self.upper, self.notional))
