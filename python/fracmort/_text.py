"""Plain text for results that print themselves, and for messages."""

import datetime as dt
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> str:
    """Align the first `left` columns to the left and the rest to the right."""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join(cell.ljust(widths[i]) if i < left else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in cells
    )
    return "\n".join(line.rstrip() for line in lines)


def spans(values: NDArray[np.int64], most: int | None = 5) -> str:
    """Abbreviate increasing whole numbers, as in "1841-1913, 1919-2024". Over `most` runs are cut short."""
    runs = np.split(values, np.flatnonzero(np.diff(values) > 1) + 1) if values.size else []
    texts = [f"{run[0]}-{run[-1]}" if run.size > 1 else str(run[0]) for run in runs]
    return ", ".join(texts if most is None or len(texts) <= most else [*texts[:2], "...", *texts[-2:]]) or "none"


def printable(cell: object) -> str:
    """Return a user's cell for a terminal: short, and with no control characters."""
    text = "".join(c if c.isprintable() else " " for c in ("" if cell is None else str(cell))[:41])
    return text if len(text) <= 40 else text[:37] + "..."


def valued_at(date: dt.date | None) -> str:
    """Return a summary's first line."""
    return f"Valued at {date}\n" if date else ""
