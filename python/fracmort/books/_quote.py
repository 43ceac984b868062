"""One row's terms, given as arguments, as the numbers that the core takes."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .._checks import number, vector
from .._dates import as_date, day_number
from .._errors import InputError
from .._vocabulary import GAPS
from ..tabular import is_null, parse_numbers, why_unreadable
from ._columns import COLUMNS, is_number
from ._terms import FACTORS, LINKED, SIGNED_FACTOR, vocabulary, why_unknown

_NUMBERS = frozenset(filter(is_number, COLUMNS))


def parsed_row(terms: Mapping[str, Any]) -> tuple[dict[str, float], list[float]]:
    """Return the row's cells by the core's names, with NaN for an empty one, and the pool that holds its lists."""
    given, pool = dict[str, float](), list[float]()
    for name, cell in terms.items():
        if type(cell) in (float, int) and name in _NUMBERS and -1e308 < cell < 1e308:
            given[name] = float(cell)
        elif name not in COLUMNS:
            raise InputError(f"a quote has no term {name!r:.40}; its terms are a book's columns: {', '.join(COLUMNS)}")
        elif (holds := COLUMNS[name].holds) == "id":
            continue
        elif isinstance(cell, str) and (holds != "list" or not cell.strip()):
            given.update(_parsed_text(name, cell))
        elif is_null(cell):
            given[name] = math.nan
        elif holds == "list":
            entries = vector(name, cell, empty=True).tolist()
            given |= {name: len(entries) or math.nan, f"{name}_first": len(pool)}
            pool += entries
        elif holds == "date":
            given[name] = day_number(as_date(name, str(cell) if isinstance(cell, int) else cell))
        elif name in _NUMBERS and not isinstance(cell, bool | np.bool_):
            given[name] = number(name, cell)
        else:
            given.update(_parsed_text(name, str(cell)))
    if "status" in given:  # The core then doubts a deferred member who would be paid from today.
        given.setdefault("retirement_age", math.nan)
    return given, pool


@lru_cache(1024)  # A service meets the same few words in every quote.
def _parsed_text(name: str, cell: str) -> dict[str, float]:
    text = cell.strip()
    if text.lower() in GAPS:
        return {name: math.nan}
    if COLUMNS[name].holds == "date":
        return {name: day_number(as_date(name, text))}
    if (code := vocabulary(name)(text)) is not None:
        return {name: math.nan, f"{name}_link": code} if name in LINKED else {name: code}
    if name not in _NUMBERS:
        if reason := why_unknown(name):
            raise refusal(name, cell, reason)
        return {name: math.nan}
    if name in FACTORS and text.startswith("+"):
        raise refusal(name, cell, SIGNED_FACTOR)
    try:
        value = float(parse_numbers([text], ".", str)[0])
    except InputError:
        value = math.nan
    if not math.isfinite(value):
        raise refusal(name, cell, why_unreadable(text, ".") + why_unknown(name))
    return {name: value}


def refusal(name: str, cell: object, reason: str) -> InputError:
    """Return the error for a term that would make a book's row a bad one."""
    return InputError(f"{name} {reason}" if cell is None else f"{name} {cell!r:.40} {reason}")
