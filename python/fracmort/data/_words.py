"""The words by which files name a sex."""

import unicodedata

from .._errors import InputError

SEXES = {
    word: sex
    for sex, words in {
        "male": "m male males man men h homme hommes masculin mann manner maenner mannlich maennlich hombres",
        "female": "f w female females woman women femme femmes feminin frau frauen weiblich mujeres",
        "total": "b t u total both all unisex persons combined ensemble insgesamt gesamt",
    }.items()
    for word in words.split()
}


def fold(text: str) -> str:
    """Return lower-case words without accents or punctuation, joined by single spaces."""
    plain = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join("".join(c if c.isalnum() else " " for c in plain).split())


def as_sex(value: object) -> str:
    """Return "male", "female" or "total" for an argument spelled in any usual way."""
    if isinstance(value, str) and (sex := SEXES.get(fold(value).removesuffix(" sexes"))):
        return sex
    raise InputError(f"sex must be 'male', 'female' or 'total' (both together), not {value!r:.40}")
