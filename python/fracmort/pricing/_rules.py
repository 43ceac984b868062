"""What a contract's terms must satisfy, whether they come as arguments or as a book's row."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._checks import Numbers
from .._core import MOST_PAYMENTS, periods_in

DATES, RATES = "the number of times", "the number of rates"
"""The terms that stand for the lists `times` and `fixed` in a rule."""

Timing: TypeAlias = Literal["arrears", "advance"]
TIMINGS: tuple[Timing, ...] = get_args(Timing)

BOUNDS: dict[str, dict[str, Any]] = {
    **{name: {"least": 0} for name in ("term", "deferral", "guarantee", "maturity", "settlement", "times")},
    **{name: {"least": 0} for name in ("strike", "lower", "upper")},
    **{name: {} for name in ("amount", "notional", "fixed", "attachment", "exhaustion")},
    "frequency": {"least": 1, "most": MOST_PAYMENTS},
    "escalation": {"above": -1, "most": 1, "hint": "it is a decimal, so write 3% as 0.03"},
}
"""Of each numeric field, whichever contract has it, as `numbers` takes them."""

LIKELY_ESCALATION = 0.2
"""A yearly rise or fall beyond this was probably meant in per cent."""


class Rule(NamedTuple):
    """A condition on some terms. It binds every contract that has them all, and the first takes the blame.

    A term that was left out is NaN, and breaks no rule. A continuous frequency is 0.
    """

    terms: tuple[str, ...]
    is_broken: Callable[..., Any]
    reason: str
    field: str = ""
    """The field to blame, if the first term is only a count of it."""
    hint: str = ""
    """A remedy for a contract's arguments."""
    beside: tuple[str, ...] = ()
    """Further terms that a contract must have, to be bound."""

    @property
    def blamed(self) -> str:
        """The field that the reason speaks of."""
        return self.field or self.terms[0]

    def broken(self, terms: Mapping[str, Numbers]) -> Any:
        """Tell where the terms break it."""
        return self.is_broken(*(terms[name] for name in self.terms))


def _has_fraction(x: Numbers) -> Any:
    return x > np.floor(x) if isinstance(x, np.ndarray) else x % 1 > 0  # Each is slow on the other kind.


_TOO_MANY = f"has too many payments: at most {MOST_PAYMENTS:,} payments are supported"

RULES = (
    Rule(("frequency",), _has_fraction, "must be a whole number of payments a year"),
    Rule(
        ("term", "frequency"), lambda term, frequency: term > MOST_PAYMENTS / (frequency + (frequency == 0)), _TOO_MANY
    ),
    Rule(
        ("term", "frequency"),
        lambda term, frequency: _has_fraction(periods_in(term, frequency)),
        "must be a whole number of payment periods",
    ),
    Rule(
        ("maturity",),
        lambda maturity: maturity < 1,
        "ends a year of deaths, so it must be at least 1",
        beside=("settlement",),
    ),
    Rule(("settlement", "maturity"), lambda settlement, maturity: settlement < maturity, "must not precede maturity"),
    Rule(("lower", "upper"), lambda lower, upper: lower > upper, "must not be above upper"),
    Rule(("attachment", "exhaustion"), lambda low, high: low > high, "must not be above exhaustion"),
    Rule(
        (DATES,),
        lambda dates: (dates < 1) | (dates > MOST_PAYMENTS),
        f"must list from 1 to {MOST_PAYMENTS:,} payment dates",
        "times",
    ),
    Rule(
        (RATES, DATES),
        lambda rates, dates: (rates != 1) & (abs(rates - dates) > 0),
        "must be one rate, or one for each payment date",
        "fixed",
        hint="for a batch of rates, give it the shape (n, 1)",
    ),
)
