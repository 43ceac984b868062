"""What the words in a life table's headings, titles and labels mean. Patterns apply to folded text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...tabular import Cell, fold, text_of
from ..tables._sexes import SEXES, sex_of

KEY_NAMES = {
    "age": "age ages ageyears ageinyears agex agenum exactage attainedage agelastbirthday agegroup alter edad x "
    "agenearestbirthday ageanb agealb anb alb attage leeftijd idade alder",
    "year": "year years calendaryear period annee jahr ano yr timeperiod time t",
    "birth": "yearofbirth birthyear born yob cohort birthcohort generation geburtsjahr",
    "sex": "sex gender sexe geschlecht sexo",
    "population": "country popname geo region state location",
}

MORTALITY = ("qx", "mx", "lx")
"""The quantities that give death probabilities on their own, the best first."""
IMPROVEMENT = "rates of improvement"
_HEADINGS = {
    "qx": r"1?q(xt?)?|qxx1|(death|mortality)?prob(ability|abilities)?(ofdeath|ofdying|death)?(qx)?"
    r"|(sterbewahrscheinlichkeit|quotients?demortalite)(qx|qxx1)?",
    "mx": r"1?mxt?|(central(death|mortality)?|death)rates?(mx)?",
    "deaths": r"(numberof)?deaths?(counts?)?|dxt",
    "exposures": r"(central|initial)?expos(ures?|ed)(torisk)?(central|initial)?|personyears|ext",
    "population counts": r"pop(ulation)?(size|counts?)?",
    "lx": r"[ls]x|(numberof)?(survivors|survivante?s|uberlebende)([ls]x)?",
    "survival probabilities": r"px|survival",
    "life expectancies": r"ex|(lifeexpectancy|esperancedevie)(ex)?",
    IMPROVEMENT: r"(mortality)?improvements?(rates?)?",
    "": r"(obs)?values?|rates?|mortality(rates?)?|",
}
_TITLES = {
    "qx": r"q ?x|(death|mortality) probabilit\w+|probabilit\w+ of (death|dying)"
    r"|quotients? de mortalite|sterbewahrscheinlichkeit(en)?",
    "mx": r"m ?x|death rates?|central (mortality )?rates?",
    "deaths": r"deaths(?! per\b)",
    "exposures": r"exposures?|exposed to risk",
    "population counts": r"population (size|counts?|estimates?)|^population$",
    "lx": r"survivors|l ?x",
    "life expectancies": r"life expectanc\w+",
}
_SCALE = re.compile(
    r"\b(?:per|pour|je|x) ?(?P<size>10+(?: 000)*|1(?: 000)+|100k|thousand|mille|cent)\b"
    r"(?! (?:000|live|born|births|interest))(?: survivors| survivants)?"
    r"|^(?P<factor>1000+) ?(?=[qm])|(?<![0-9] )(?:in )?(?:%|\bpercent\b)"
)
WOMENS_RATE = re.compile(r"\b(1?[qm]) ?y(t?)\b")  # Actuaries write x for a man's age and y for a woman's.
_SIZES = {"100k": "100000", "thousand": "1000", "mille": "1000", "cent": "100"}
# What a long heading adds to a quantity's name: "at age x", "between ages x and x+1", "(age last birthday)".
_AT_AGE = re.compile(r" (at|a l|im|between|entre)( exact| les)? (ages?|alter) x( (and|et|bis) x 1)?$")
_ABOUT_AGE = re.compile(r"\([aâ]ge [^()0-9]*\)", re.IGNORECASE)


def sex_in_title(line: str) -> str | None:
    """Return the one sex that a title names. "Total Population" and "Isle of Man" name none."""
    text = fold(line)
    if re.search(
        r"\b(1x1 total|both sexes|sexes combined|unisex|(males|men) (combined|together)|gender blended)\b"
        r"|males? total$|% (fe)?male blend",
        text,
    ):
        return "total"
    text = text if re.search(r"\bq ?x\b", text) else re.sub(r"\bq ?y\b", "female", text)
    named = {SEXES.get(word) for word in text.split() if len(word) > 1 and word != "man"} - {None, "total"}
    return named.pop() if len(named) == 1 else sex_of(text.removeprefix("sex "))


def scale_in(text: str) -> tuple[float, str]:
    """Return the divisor that folded text declares, as in "per 1,000", and the rest of the text."""
    if not (found := _SCALE.search(text)):
        return 1, text
    size = found["size"] or found["factor"] or "100"
    return float(_SIZES.get(size, size).replace(" ", "")), text[: found.start()] + text[found.end() :]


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
    text = _AT_AGE.sub("", text)
    words = (
        WOMENS_RATE.sub(r"\1x\2 female", re.sub(r"\b([qm]x)([mfw])\b", r"\1 \2", text))
        .replace("both sexes", "both")
        .split()
    )
    readings = [(words, None)] + [
        ([w for w in words if SEXES.get(w) != sex], sex) for sex in filter(None, map(SEXES.get, words))
    ]
    for rest, sex in readings if cell != "" else ():
        for quantity, pattern in _HEADINGS.items():
            if re.fullmatch(pattern, "".join(rest)):
                return Heading(quantity, sex, scale)
    return None


def loose_heading(cell: Cell) -> Heading:
    """Read what can be read of any name, such as "qx(2012)" or "Healthy retirees, male, per 1,000"."""
    text = re.sub(r"(?<![0-9])[12][0-9]{3}(?![0-9])(?<!1000)", "", text_of(cell))
    quantity = quantity_in_titles([WOMENS_RATE.sub(r"\1x", fold(text))])
    return read_heading(text) or Heading(quantity, sex_in_title(text), scale_in(fold(cell))[0])


def read_label(cell: Cell) -> Heading:
    """Read a cell that labels rows, such as "Q(X)" or "Women". A letter or "Total" may be any kind of code."""
    if len(text_of(cell)) > 1 and (heading := read_heading(cell)):
        return heading._replace(sex=None if heading.sex == "total" else heading.sex)
    loose = loose_heading(cell)
    return loose._replace(sex=None) if len(text_of(cell)) > 1 and loose.quantity in MORTALITY else Heading()


def quantity_in_titles(lines: Iterable[str]) -> str:
    """Return the one quantity that the nearest title to name any does, or nothing. Rates outrank counts."""
    named = [[q for q, pattern in _TITLES.items() if re.search(rf"\b({pattern})\b", fold(line))] for line in lines]
    for rates in (True, False):
        for quantities in named:
            if found := [quantity for quantity in quantities if (quantity in ("qx", "mx")) == rates]:
                return found[0] if len(found) == 1 else ""
    return ""
