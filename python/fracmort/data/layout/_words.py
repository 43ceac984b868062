"""Read the quantity, the sex and the unit in a life table's headings, titles and labels."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias, get_args

from ..._vocabulary import AT_AGE, BOTH_SEXES, QUANTITY_HEADINGS, QUANTITY_TITLES, SCALE_SIZES, TABLE_SCALE, WOMENS_RATE
from ...tabular import Cell, fold, text_of
from ..tables._sexes import SEXES, sex_of

Mortality: TypeAlias = Literal["qx", "mx", "lx"]
MORTALITY: tuple[Mortality, ...] = get_args(Mortality)
"""The quantities that give death probabilities on their own, the best first."""
_ABOUT_AGE = re.compile(r"\([aâ]ge [^()0-9]*\)", re.IGNORECASE)


def sex_in_title(line: str) -> str | None:
    """Return the one sex that a title names. "Total Population" and "Isle of Man" name none."""
    text = fold(line)
    if re.search(BOTH_SEXES, text):
        return "total"
    text = text if re.search(r"\bq ?x\b", text) else re.sub(r"\bq ?y\b", "female", text)
    named = {SEXES.get(word) for word in text.split() if len(word) > 1 and word != "man"} - {None, "total"}
    return named.pop() if len(named) == 1 else sex_of(text.removeprefix("sex "))


def scale_in(text: str) -> tuple[float, str]:
    """Return the divisor that folded text declares, as in "per 1,000", and the rest of the text."""
    if not (found := re.search(TABLE_SCALE, text)):
        return 1, text
    size = found["size"] or found["factor"] or "100"
    return float(SCALE_SIZES.get(size, size).replace(" ", "")), text[: found.start()] + text[found.end() :]


class Heading(NamedTuple):
    """What a column's name says about its values. `quantity` is empty if the name is only, say, "value" or "male"."""

    quantity: str = ""
    sex: str | None = None
    scale: float = 1

    def over(self, other: "Heading") -> "Heading":
        """Take from a weaker heading what this one leaves unsaid."""
        return Heading(
            self.quantity or other.quantity, self.sex or other.sex, other.scale if self.scale == 1 else self.scale
        )


def read_heading(cell: Cell) -> Heading | None:
    """Read a name such as "qx", "Male" or "Female deaths". Return `None` if it says anything else."""
    scale, text = scale_in(fold(_ABOUT_AGE.sub("", text_of(cell))))
    text = re.sub(AT_AGE, "", text)
    words = (
        re.sub(WOMENS_RATE, r"\1x\2 female", re.sub(r"\b([qm]x)([mfw])\b", r"\1 \2", text))
        .replace("both sexes", "both")
        .split()
    )
    readings = [(words, None)] + [
        ([w for w in words if SEXES.get(w) != sex], sex) for sex in filter(None, map(SEXES.get, words))
    ]
    for rest, sex in readings if cell != "" else ():
        for quantity, pattern in QUANTITY_HEADINGS.items():
            if re.fullmatch(pattern, "".join(rest)):
                return Heading(quantity, sex, scale)
    return None


def loose_heading(cell: Cell) -> Heading:
    """Read what can be read of any name, such as "qx(2012)" or "Healthy retirees, male, per 1,000"."""
    text = re.sub(r"(?<![0-9])[12][0-9]{3}(?![0-9])(?<!1000)", "", text_of(cell))
    quantity = quantity_in_titles([re.sub(WOMENS_RATE, r"\1x", fold(text))])
    return read_heading(text) or Heading(quantity, sex_in_title(text), scale_in(fold(cell))[0])


def read_label(cell: Cell) -> Heading:
    """Read a cell that labels rows, such as "Q(X)" or "Women". A letter or "Total" may be any kind of code."""
    if len(text_of(cell)) > 1 and (heading := read_heading(cell)):
        return heading._replace(sex=None if heading.sex == "total" else heading.sex)
    loose = loose_heading(cell)
    return loose._replace(sex=None) if len(text_of(cell)) > 1 and loose.quantity in MORTALITY else Heading()


def quantity_in_titles(lines: Iterable[str]) -> str:
    """Return the one quantity that the nearest title to name any does, or nothing. Rates outrank counts."""
    named = [
        [q for q, pattern in QUANTITY_TITLES.items() if re.search(rf"\b({pattern})\b", fold(line))] for line in lines
    ]
    for rates in (True, False):
        for quantities in named:
            if found := [quantity for quantity in quantities if (quantity in ("qx", "mx")) == rates]:
                return found[0] if len(found) == 1 else ""
    return ""
