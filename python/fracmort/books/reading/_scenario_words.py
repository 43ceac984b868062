"""What the headings of a file of economic scenarios mean."""

import re

from ..._vocabulary import MATURITY_HEADING, MATURITY_UNITS, SCENARIO_HEADINGS, TIME_STEPS, USUAL_INDICES
from ...data.curves import kind_in_scenarios
from ...tabular import Row, find_columns, key_of, split_words, text_of

CURVE, INFLATION = "curve", "inflation"
"""The roles of the discount curve, and of a curve of inflation in a market that names no index."""


def is_time_step(heading: str) -> bool:
    """Tell a column that dates a scenario's path."""
    return bool(re.fullmatch(TIME_STEPS, split_words(heading)))


def maturity_columns(headings: Row) -> list[int]:
    """Return the columns that surely hold maturities."""
    texts = map(text_of, headings)
    return [
        i
        for i, text in enumerate(texts)
        if re.fullmatch(MATURITY_HEADING, split_words(text)) and not is_time_step(text)
    ]


def maturity_unit(heading: str) -> str | None:
    """Return the first letter of the maturities' unit, or `None` if the heading has unknown words and no unit."""
    words = split_words(heading)
    said = [unit for unit, pattern in MATURITY_UNITS.items() if re.search(rf"\b({pattern})\b", words)]
    return said[0] if len(said) == 1 else "y" if re.fullmatch(MATURITY_HEADING, words) else None


def header_score(row: Row) -> int:
    """Count the cells of a row that are headings of such a file."""
    return len(find_columns(row, SCENARIO_HEADINGS)) + bool(maturity_columns(row))


def role_of(name: str, words: str, titles: str, indices: list[str]) -> str | None:
    """Return `CURVE` or one of a market's indices, if a series surely is that. Its `words` start with its name's."""
    own = [index for index in indices if key_of(index) in (*words.split(), key_of(name))]
    if len(own) == 1:  # The index's name is a known word, whatever it is.
        rest = words.removeprefix(split_words(name)) if key_of(own[0]) == key_of(name) else words
        words = " ".join(["inflation", *(word for word in rest.split() if word != key_of(own[0]))])
    kind = kind_in_scenarios(words, titles)
    if kind != "inflation":
        return CURVE if kind == "nominal" and not own else None
    others = {word for word in words.split() if word in USUAL_INDICES.split()}
    if own:
        return own[0] if len(own) == 1 and (len(others) < 2 if indices == [INFLATION] else not others) else None
    return indices[0] if len(indices) == 1 and len(others) <= (indices == [INFLATION]) else None
