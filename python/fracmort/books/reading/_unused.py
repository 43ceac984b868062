"""Tell the unused columns that may bear on a value from those that only describe a row."""

import re
from collections.abc import Sequence

from ...tabular import fold, listing

# For folded headings. The first outranks the second: "spouse name" and "pension number" are harmless.
_DESCRIBES = re.compile(
    r"\b(sur|fore|first|last)?names?\b|\b(id|ref|reference|title|initials|address|post ?code|zip|e ?mail|(tele)?phone"
    r"|notes?|comments?)\b|\b(member|policy|pension|payroll|scheme|ni) (number|no)\b"
)
_BEARS = re.compile(
    r"rating|rated|loading|mortal|\bmort\b|impair|smok|health|underw|multipl|factor|adjust|setback|offset"
    r"|escal|increas|index|inflat|revalu|uplift|\b(rpi|cpi|lpi\d*|cola|cap|floor|gmp|step\w*|palier)\b"
    r"|depend[ae]n|spous|partner|widow|surviv|revers|joint|married|marital|child|orphan|overlap|reduc"
    r"|guarant|certain|defer|retire|\b(nr[ad]|np[ad]|term|start|end|cease|expiry|effective|form)\b|commenc|bridg"
    r"|commut|lump|refund|protect|\bvp\b|death|deceas|\bdied\b|\bdod\b|proportion|share|\bpct\b|percent|%"
    r"|amount|pension|annuit|benefit|income|pay|instal|freq|timing|accru|\brate\b|charge|expense|currency"
    r"|\b(count|lives|weight|pols|age|dob|born|sex|gender)\b|birth|number of|rente|dynami|hinterblieb|naissance|geburt"
)


def may_bear_on_value(heading: str) -> bool:
    """Tell whether a heading suggests a benefit, an assumption or a life."""
    words = fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    return bool(_BEARS.search(words)) and not _DESCRIBES.search(words)


def unused_warnings(file: str, headings: Sequence[str], *, has_amount: bool) -> list[str]:
    """Return a warning for each kind that there is."""
    bearing = [heading for heading in headings if may_bear_on_value(heading)]
    others = [heading for heading in headings if heading not in bearing]
    warnings = [f"these columns of {file} are not used: {listing(kind)}" for kind in (bearing, others) if kind]
    if warnings and not has_amount:
        warnings[0] += "; none was taken for the amount, so each amount is 1"
    if bearing:
        warnings[0] += (
            "; THEY MAY BEAR ON THE VALUE, so name any that is modelled with columns= (--column), "
            "and drop the rest once you have checked them"
        )
    return warnings
