"""Turn rates of any kind or unit, discount factors or the levels of an index into zero rates.

Each conversion takes increasing maturities in years, and returns those after 0 with their rates.
"""

import re

import numpy as np

from ..._checks import Array
from ..._errors import FracmortWarning, InputError, warn
from ..._text import call
from ..._vocabulary import INSTANTANEOUS, ONE_YEAR, PER_CENT, YEAR_ON_YEAR
from ...pricing import Compounding, restated
from ...tabular import rate_divisor
from ._curve_words import quantities_in

# Between these bounds rates are taken as decimals. Outside them they could as well be percentages.
SURELY_DECIMAL = (-0.02, 0.15)
_POSSIBLE = (-0.2, 1.0)
_LOWEST_NOMINAL = -0.012  # The Swiss franc's rates, the lowest on record, stayed above this.
_SELDOM = 0.25  # Of its steps. Prices and savings fall less often than this.
_BASES = (1, 100)  # What an index is usually set to today.


def zero_rates(
    place: str, words: str, held: str, kind: str | None, compounding: Compounding, times: Array, values: Array
) -> tuple[Array, Array]:
    """Convert any quantity. Rates are decimals, and keep their compounding. Other quantities give continuous rates."""
    if held == "forward":
        times, forces = from_forwards(place, times, restated(values, compounding, "continuous"), words)
        return times, restated(forces, "continuous", compounding)
    if held == "zero":
        return times[times > 0], values[times > 0]
    if held == "index":
        times, rates = from_index(place, times, values, SURELY_DECIMAL)
    else:
        times, rates = from_discounts(place, times, values, kind=kind, stated="discount" in quantities_in(words))
    require_possible(place, times, rates, "check it" if held == "index" else "are these discount factors, per 1 paid?")
    return times, rates


def from_forwards(place: str, times: Array, forces: Array, words: str) -> tuple[Array, Array]:
    """Integrate continuous forward rates. Each is for the period that ends then, unless `words` call it instantaneous.

    A year-on-year rate at maturity 0 is of the year that is past.
    """
    instantaneous, yearly = re.search(INSTANTANEOUS, words), re.search(rf"\b({YEAR_ON_YEAR})\b", words)
    doubt, later = "", times > 0
    steps = np.diff(times[later], prepend=0)
    if instantaneous:
        starts = np.append(forces[0], forces)[:-1][later]
        means = (starts + forces[later]) / 2
        if steps[0] > max(steps[1:].max(initial=0), 1):
            doubt = f"starts at {steps[0]:g} years, so its first rate is held back to today; prefer the spot curve"
    elif times[0] == 0 and not yearly:
        times, means = np.append(times[1:], times[-1] + steps[-1]), forces
        later, steps = times > 0, np.diff(times, prepend=0)
        doubt = "starts at maturity 0, so each forward rate is taken for the period that begins at its maturity"
        doubt += "; if each ends there, remove that row"
    else:
        means = forces[later]
        if not np.allclose(steps, 1 if yearly or re.search(ONE_YEAR, words) else steps[0]):
            doubt = "skips some periods, so each rate is held back to the maturity before it; give every period's rate"
    if doubt:
        warn(f"{place} {doubt}", FracmortWarning)
    return times[later], np.cumsum(means * steps) / times[later]


def from_discounts(place: str, times: Array, factors: Array, *, kind: str | None, stated: bool) -> tuple[Array, Array]:
    """Read discount factors. Negative rates make them rise, but so does an index that is mistaken for them.

    They are `stated` if the file itself calls them discount factors.
    """
    if np.any(factors[times == 0] != 1) or np.any(factors <= 0):
        raise InputError(f"{place}: discount factors must be positive, and 1 at maturity 0")
    times, factors = times[times > 0], factors[times > 0]
    rates = -np.log(factors) / times
    is_believed = kind == "real" or (stated and kind != "inflation" and rates[-1] > _LOWEST_NOMINAL)
    if factors[-1] > 1 and np.mean(np.diff(factors, prepend=1) < 0) < _SELDOM and not is_believed:
        warn(
            f"{place} is read as discount factors, but they mostly rise, which means a rate of {rates[-1]:.1%} a "
            "year; if they are the levels of an index, head them index, and leave out quantity=",
            FracmortWarning,
        )
    return times, rates


def from_index(place: str, times: Array, levels: Array, usual: tuple[float, float]) -> tuple[Array, Array]:
    """Read an index. Without today's level, a round base must make its first rate of growth a `usual` one."""
    if np.any(levels <= 0):
        raise InputError(f"{place}: the levels of an index must be positive")
    if levels.size > 1 and np.mean(np.diff(levels) < 0) >= _SELDOM:
        warn(
            f"{place} is read as the levels of an index, but they often fall; if they are discount factors, head them "
            "so, and if each is against the year before, give the rises as rates, headed YoY",
            FracmortWarning,
        )
    if times[0] == 0:
        return times[1:], np.log(levels[1:] / levels[0]) / times[1:]
    remedy = "add today's level, at maturity 0"
    for base in _BASES:
        rates = np.log(levels / base) / times
        if rates[0] != 0 and usual[0] <= rates[0] <= usual[1]:
            warn(f"{place} is an index whose level today is taken to be {base}; {remedy}", FracmortWarning)
            return times, rates
    raise InputError(f"{place} is an index, but does not say where it starts; {remedy}")


def divisor_of(place: str, words: str, values: Array, signed: Array, asked: str | None) -> float:
    """Return what to divide the rates without a per cent sign by. Beside some that have one, only `asked` can tell."""
    divisor = rate_divisor(values, SURELY_DECIMAL, heading=100 if re.search(PER_CENT, words) else 1, asked=asked)
    if asked or signed.all() or (divisor > 0 and not signed.any()):
        return float(divisor)
    likely = "percent" if np.abs(values[signed == 0]).max() > SURELY_DECIMAL[1] else "decimal"
    raise InputError(
        f"{place} has rates from {values.min():g} to {values.max():g}, and it is unclear whether they are "
        f"percentages; pass {call(unit=likely)}, or {'decimal' if likely == 'percent' else 'percent'!r}"
    )


def require_possible(place: str, times: Array, rates: Array, hint: str) -> None:
    """Refuse a rate that no market has had."""
    if (wrong := ~((rates >= _POSSIBLE[0]) & (rates <= _POSSIBLE[1]))).any():
        raise InputError(
            f"{place} gives a rate of {rates[wrong][0]:.1%} at {times[wrong][0]:g} years, outside "
            f"{_POSSIBLE[0]:.0%} to {_POSSIBLE[1]:.0%}; {hint}"
        )
