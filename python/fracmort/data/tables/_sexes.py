"""The sex that a cell or an argument names."""

import re
from collections.abc import Collection

from ..._errors import FracmortWarning, InputError, warn
from ..._vocabulary import IBERIAN_MEN, IBERIAN_SEX_HEADING, SEX_NAMES
from ...tabular import Cell, fold

SEXES = {word: sex for sex, words in SEX_NAMES.items() for word in words.split()}


def sex_of(cell: Cell) -> str | None:
    """Return "male", "female" or "total" if that is all the cell says."""
    return SEXES.get(fold(cell).removesuffix(" sexes"))


def require_clear_sexes(place: str, words: Collection[str], heading: str = "") -> None:
    """Refuse folded codes among which M may be the Spanish "mujer", and warn if only the heading suggests that."""
    if "m" not in words:
        return
    remedy = "write F for the women, or spell out male and female"
    if men := sorted(IBERIAN_MEN.intersection(words)):
        raise InputError(f"{place} has the sexes {men[0].upper()} and M, so M may be mujer and not male; {remedy}")
    if re.search(IBERIAN_SEX_HEADING, fold(heading)) and not any(SEXES.get(word) == "female" for word in words):
        warn(f"{place}: under {heading!r:.40}, M is taken as male, but may be mujer; {remedy}", FracmortWarning)


def as_sex(value: object) -> str:
    """Return "male", "female" or "total" for an argument spelled in any usual way."""
    if isinstance(value, str) and (sex := SEXES.get(value) or sex_of(value)):
        return sex
    raise InputError(f"sex must be 'male', 'female' or 'total' (both together), not {value!r:.40}")
