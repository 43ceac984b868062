"""Contracts on a cohort's survival index S. Times are in years from the valuation date. Numeric fields broadcast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._checks import Given, Numbers, choice, common_shape, numbers, position, require
from .._errors import FracmortWarning, InputError, warn
from .._values import Value
from ._rules import BOUNDS, DATES, LIKELY_ESCALATION, RATES, RULES, TIMINGS, Rule, Timing


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Contract(Value):
    """Anything that `price` values, for annotations and `isinstance`. Build an `Annuity`, a `Caplet` and so on.

    `shape` is that of a batch of contracts, and () for a single one.
    """

    _product: ClassVar[str]
    """Its name in a book and on the command line, if it has one."""
    shape: tuple[int, ...] = field(init=False)
    _native: _core.Contracts = field(init=False)

    def __post_init__(self) -> None:
        self._refuse_base()

    @property
    def _for_life(self) -> bool:
        """Whether payments run to the end of the model's best estimate."""
        return False

    def _check(self, *, optional: str = "", **replaced: Numbers) -> None:
        """Check and store the numeric fields, and the shape of the batch.

        The `optional` field may be None. A `replaced` one is checked already, and the rules see this value for it.
        """
        terms = {
            name: numbers(name, value, **BOUNDS[name])
            for name, value in vars(self).items()
            if name in BOUNDS and name not in replaced and not (name == optional and value is None)
        }
        self._set(**terms)
        if "times" in terms:
            # The last axis is the schedule, and the rest of the shape is the batch's.
            times, fixed = np.atleast_1d(terms["times"], terms.get("fixed", 0.0))
            self._obey({DATES: times.shape[-1], RATES: fixed.shape[-1]})
            terms |= {"times": times[..., 0], "fixed": fixed[..., 0]}
        terms |= replaced
        self._set(shape=common_shape(**terms))
        self._obey({optional: math.nan} | terms)

    def _obey(self, terms: dict[str, Numbers]) -> None:
        for rule in _rules_on(tuple(terms)):
            if (broken := rule.broken(terms)) is not False:
                shown = {name: terms[name] for name in rule.terms if not isinstance(getattr(self, name, 0), str)}
                require(np.logical_not(broken), f"{rule.blamed} {rule.reason}", rule.hint, **shown)


@cache
def _rules_on(terms: tuple[str, ...]) -> list[Rule]:
    return [rule for rule in RULES if {*rule.terms, *rule.beside} <= set(terms)]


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

    term: Given = None
    frequency: float | NDArray[Any] | Sequence[float] | Literal["continuous"] = 1
    timing: Timing = "arrears"
    deferral: Given = 0.0
    guarantee: Given = 0.0
    escalation: Given = 0.0
    amount: Given = 1.0
    _product = "annuity"

    @property
    def _for_life(self) -> bool:
        return self.term is None

    def __post_init__(self) -> None:
        in_advance = choice("timing", self.timing, TIMINGS) == "advance"
        continuous = isinstance(self.frequency, str)
        if continuous and self.frequency != "continuous":
            raise InputError(f'frequency must be the payments a year, or "continuous", not {self.frequency!r:.60}')
        self._check(optional="term", **({"frequency": 0.0} if continuous else {}))
        if (unlikely := abs(self.escalation) > LIKELY_ESCALATION) is not False and np.any(unlikely):
            hint = BOUNDS["escalation"]["hint"]
            warn(
                f"escalation is beyond {LIKELY_ESCALATION:.0%}{position(unlikely)}, which is unlikely; {hint}",
                FracmortWarning,
            )
        frequency: Given = 0.0 if continuous else self.frequency
        term = math.inf if self.term is None else self.term
        options = self.deferral, self.guarantee, self.escalation, self.amount
        self._set(_native=_core.Contracts.annuities(term, frequency, in_advance, *options))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LongevitySwap(Contract):
    """Pays `notional` (S_t - fixed) at each of `times`, with one `fixed` rate or one per date.

    The last axis of `times` and `fixed` is the schedule, and any others are a batch.
    """

    times: Given
    fixed: Given
    notional: Given = 1.0
    _product = "longevity_swap"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.swaps(self.times, self.fixed, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LongevityBond(Contract):
    """Pays `notional` S_t at each of `times`, whose last axis is the schedule."""

    times: Given
    notional: Given = 1.0
    _product = "longevity_bond"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.swaps(self.times, 0.0, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SForward(Contract):
    """Pays `notional` (S_T - fixed) at the `maturity` T."""

    maturity: Given
    fixed: Given
    notional: Given = 1.0
    _product = "s_forward"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.s_forwards(self.maturity, self.fixed, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QForward(Contract):
    """Pays `notional` (fixed - q), where q = 1 - S_T / S_(T-1) is the death rate of the year to the `maturity` T.

    This is the longevity hedger's side. It is paid at T, or at a later `settlement` date.
    """

    maturity: Given
    fixed: Given
    settlement: Given = None
    notional: Given = 1.0
    _product = "q_forward"

    def __post_init__(self) -> None:
        self._check(optional="settlement")
        paid = math.nan if self.settlement is None else self.settlement
        self._set(_native=_core.Contracts.q_forwards(self.maturity, self.fixed, paid, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Caplet(Contract):
    """Pays `notional` max(S_T - strike, 0) at the `maturity` T."""

    maturity: Given
    strike: Given
    notional: Given = 1.0
    _product = "caplet"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.caplets(self.maturity, self.strike, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Floorlet(Contract):
    """Pays `notional` max(strike - S_T, 0) at the `maturity` T."""

    maturity: Given
    strike: Given
    notional: Given = 1.0
    _product = "floorlet"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.floorlets(self.maturity, self.strike, self.notional))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Corridor(Contract):
    """Pays `notional` times S_T - lower, floored at 0 and capped at upper - lower, at the `maturity` T."""

    maturity: Given
    lower: Given
    upper: Given
    notional: Given = 1.0
    _product = "corridor"

    def __post_init__(self) -> None:
        self._check()
        self._set(_native=_core.Contracts.corridors(self.maturity, self.lower, self.upper, self.notional))
