"""The unit that a user's own heading gives a column. A word that hints at one, but does not settle it, is a doubt."""

import math
import re
from typing import Literal, NamedTuple, TypeAlias

from .._vocabulary import BOOK_PER_CENT, BOOK_PERIODS, BOOK_SCALES, RIVAL_PERIODS, UNIT_HINTS
from ..tabular import fold

Measure: TypeAlias = Literal["years", "money", "rate", ""]


class Unit(NamedTuple):
    """A column's numbers are multiplied by `times` and divided by `per`."""

    times: float = 1
    per: float = 1
    per_cent: bool = False
    """Whether those too large to be decimals are per cents."""
    instalment: bool = False
    """Whether an amount is for less than a year."""
    doubt: str = ""
    """The word that could not be made sense of."""


def unit_of(heading: str, measure: Measure) -> Unit:
    """Read a heading such as "Guarantee (months)", "Monthly pension" or "Escalation %"."""
    text = fold(re.sub("[£$€¥]", " cur ", re.sub("(?<=[0-9])[,.' ](?=000)", "", heading)))  # 30,000 is no unit.

    def take(patterns: dict[str, float]) -> list[float]:
        nonlocal text
        found = [size for pattern, size in patterns.items() if re.search(pattern, text)]
        text = re.sub("|".join(patterns), " ", text) if found else text
        return found

    periods, scales = take(BOOK_PERIODS.get(measure, {})), take(BOOK_SCALES.get(measure, {}))
    per_cent = measure == "rate" and bool(take({BOOK_PER_CENT: 1}))
    unclear = re.search(f"{UNIT_HINTS[measure]}|{RIVAL_PERIODS}" if periods else UNIT_HINTS[measure], text)
    if unclear or len(periods) > 1 or len(scales) + per_cent > 1:
        return Unit(doubt=unclear[0].replace("cur", "").strip() if unclear else "two units")
    period, scale = math.prod(periods), math.prod(scales)
    if measure == "money":
        return Unit(times=period * scale, instalment=bool(periods))
    return Unit(times=scale, per=period, per_cent=per_cent)
