"""How a batch's amounts grow: at a fixed rate, or with inflation."""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from .._columns import COLUMNS, LINK_WORDS, LINKS
from ._cells import vocabulary
from ._terms import Terms, filled

_INDICES = {"rpi", "cpi"}


def read_increases(terms: Terms) -> set[str]:
    """Read them into the terms, and return the price indices that are named."""
    revaluation, escalation = _read_rate(terms, "revaluation"), _read_rate(terms, "escalation")
    for name in ("escalation_floor", "escalation_cap"):
        terms.read_number(name)
    if terms.cells("escalation_type") is not None:
        escalation = filled(escalation, _read_type(terms, escalation))
    codes = filled(escalation, 0).astype(np.uint8)
    terms.columns["escalation_link"] = link = np.array([each.kind for each in LINKS], float)[codes]
    if link.any():
        _limit_rises(terms, codes)
    rate, floor, cap = (terms.given[name] for name in ("escalation", "escalation_floor", "escalation_cap"))
    outside = (link == 0) & (((rate > cap) & (cap != 0)) | ((rate < floor) & (rate != 0)))
    terms.doubts.append(("the escalation is fixed, so its cap and floor, which it is outside, do not apply", outside))

    revalued = filled(revaluation, 0).astype(np.uint8)
    terms.columns["revaluation_link"] = np.array([each.kind > 0 for each in LINKS], float)[revalued]
    limited = np.array([each.is_limited for each in LINKS])[revalued]
    terms.flag(limited, "revaluation", "takes no cap or floor; write inflation, or a fixed rate")
    used = np.flatnonzero(np.bincount(codes, minlength=len(LINKS)) + np.bincount(revalued, minlength=len(LINKS)))
    return {LINKS[code].words[:3] for code in used} & _INDICES


def _read_rate(terms: Terms, name: str) -> Array:
    """Store the numbers in a column, and return the codes of the words among them."""
    codes = terms.take_words(name, vocabulary(LINK_WORDS))
    terms.flag_misplaced(codes > 0, name)
    terms.read_number(name)
    return codes


def _read_type(terms: Terms, worded: Array) -> Array:
    """A rate other than 0 or a word in the escalation holds, whatever its type."""
    words = COLUMNS["escalation_type"].words
    codes, unknown = terms.codes("escalation_type", vocabulary(words))
    terms.flag(unknown, "escalation_type", f"must be one of {', '.join(each.split()[0] for each in words.values())}")
    is_fixed, has_rate = codes == len(LINKS), np.abs(terms.given["escalation"]) > 0
    terms.flag_misplaced((codes > 0) & ~is_fixed, "escalation_type")
    message = "the escalation is used as a fixed rate, though its escalation_type is not fixed; leave one of them empty"
    terms.doubts.append((message, has_rate & (codes < len(LINKS))))
    differs = np.abs(worded - codes) > 0
    terms.doubts.append(("the word in the escalation is used, though its escalation_type is another", differs))
    rateless = is_fixed & np.isnan(terms.given["escalation"]) & np.isnan(worded) & terms.holding(["annuity"])
    terms.doubts.append(("the escalation_type is fixed, but has no rate, so the pension is level", rateless))
    return np.where(is_fixed | has_rate, np.nan, codes)


def _limit_rises(terms: Terms, codes: NDArray[np.uint8]) -> None:
    """A word such as lpi5 gives the limits that the row leaves empty."""
    floor = filled(terms.given["escalation_floor"], np.array([link.floor for link in LINKS])[codes])
    cap = filled(terms.given["escalation_cap"], np.array([link.cap for link in LINKS])[codes])
    terms.columns |= {"escalation_floor": floor, "escalation_cap": cap}
    is_linked = terms.columns["escalation_link"] > 0
    terms.flag(is_linked & (floor > cap), "escalation_floor", "must not be above the cap")
    terms.doubts.append(("a cap of 0 allows no rise; leave it empty for no cap", is_linked & (cap == 0)))
