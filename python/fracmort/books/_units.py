"""The unit that a user's own heading gives a column. A word that hints at one, but does not settle it, is a doubt."""

import math
import re
from typing import Literal, NamedTuple, TypeAlias

from ..tabular import fold

Measure: TypeAlias = Literal["years", "money", "rate", ""]

# Patterns for folded headings, with how many of each period make a year.
_PERIODS: dict[Measure, dict[str, float]] = {
    "years": {
        r"mo?n?ths|\bmos?\b|\bmois\b|monate|meses": 12,
        "weeks|wks": 52,
        "quarters|trimestres": 4,
        r"\bdays\b": 365,
    },
    "money": {
        r"mo?n?thly|\b(per|a) month\b|\bp (c )?m\b|pcm\b|mensu[ae]l|monatlich|monats": 12,
        r"weekly|\b(per|a) week\b|\bp w\b": 52,
        r"quarterly|\b(per|a) quarter\b|trimestriel|vierteljahr\w*": 4,
        "fortnightly": 26,
        "half ?yearly|semi ?annual": 2,
    },
}
_SCALES: dict[Measure, dict[str, float]] = {
    "money": {
        r"\b(000s?|1000s)\b|thousand|\b(cur k|k ?cur|[kt]eur|kgbp|kusd|tsd)\b": 1e3,
        r"million|\bmio\b": 1e6,
    },
    "rate": {r"\bbps?\b|basis points": 1e-4},
}
_PER_CENT = r"(?<![0-9] )%|per ?cent|pct|prozent"
_ANY_PERIOD = r"mo?n?th|week|fortnight|quarter|daily|monat|trimest|semest|\b(days?|wk|mo|mtl|mois|mes)\b"
_HINTS: dict[Measure, str] = {
    "years": rf"{_ANY_PERIOD}|\bm\b|payments|(last|next) birthday",
    "money": rf"{_ANY_PERIOD}|half|instal|per payment|pence|cents|\b(p[mw]|k|cur m|m cur|mn|mm|bn)\b",
    "rate": _ANY_PERIOD,
    "": rf"months|per month|weeks|interval|{_PER_CENT}",
}
# Beside a period, these may mean a yearly amount that is paid monthly, or another period, such as four-weekly.
_RIVALS = r"year|annu|\bp ?a\b|paid|payable|\b(bi|two|three|four|six|[0-9])\b"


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

    periods, scales = take(_PERIODS.get(measure, {})), take(_SCALES.get(measure, {}))
    per_cent = measure == "rate" and bool(take({_PER_CENT: 1}))
    unclear = re.search(f"{_HINTS[measure]}|{_RIVALS}" if periods else _HINTS[measure], text)
    if unclear or len(periods) > 1 or len(scales) + per_cent > 1:
        return Unit(doubt=unclear[0].replace("cur", "").strip() if unclear else "two units")
    period, scale = math.prod(periods), math.prod(scales)
    if measure == "money":
        return Unit(times=period * scale, instalment=bool(periods))
    return Unit(times=scale, per=period, per_cent=per_cent)
