"""How a table keeps and shows whom it describes and where it came from."""

from collections.abc import Sequence

from ..._text import text_table
from ...tabular.formats import Source
from ._sexes import as_sex


def description(sex: str | None, sources: Sequence[Source], notes: Sequence[str]) -> dict[str, object]:
    """Return the checked fields that every kind of table has."""
    return {
        "sex": None if sex is None else as_sex(sex),
        "sources": tuple(Source(*source) for source in sources),
        "notes": tuple(notes),
    }


def origin(sources: Sequence[Source]) -> str:
    """Name the files, for the end of a `repr`."""
    return ", from " + " and ".join(source.name for source in sources) if sources else ""


def summary(
    title: str, sources: Sequence[Source], notes: Sequence[str], sex: str | None, rows: Sequence[tuple[str, str]]
) -> str:
    """Print a table's files, notes and sex above its own `rows`."""
    head = [("file", f"{source.name} (SHA-256 {source.sha256[:12]})") for source in sources]
    head += [("read as" if i == 0 else "", note) for i, note in enumerate(notes)]
    return text_table((title, ""), [*head, ("sex", sex or "not stated"), *rows], left=2)
