"""Text to cells. The separator is found from the first lines."""

import csv
import io
import re
from collections.abc import Iterator

from ..._dates import spelling_of
from ..._errors import InputError
from .._numbers import is_missing, is_number
from .._sheet import MAX_CELLS, MAX_COLUMNS, Sheet

MAX_LINES = 2_000_000
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

MAX_LINE = 1 << 20
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"[^"]*"|\S+')
_UNSPLIT = re.compile(r"[\t;|,]|[0-9] +-?[0-9]")
_END = "\N{END OF TEXT}"


def split_rows(file: str, text: str, separator: str, *, last: bool, done: int = 0) -> Iterator[list[str] | None]:
    """Yield each row's cells, after `done` earlier rows of the file.

    Text that stops inside a quoted cell is refused if it is the file's `last`. Otherwise that row is a final `None`.
    """
    row = None  # Each is held back until the next shows that it is not the marker of the end.
    try:
        for following in _split(f"{text}\n{_END}", separator):
            if row is not None:
                yield row
            row, done = following, done + 1
    except csv.Error as error:
        raise InputError(f"{file}, row {done + 1}: {error}; look for a quote that is never closed") from None
    if row != [_END]:
        if last:
            raise InputError(f"{file}, row {done}: a quote is never closed; the file may be cut off")
        yield None


def text_sheet(file: str, text: str, encoding: str, *, whole: bool = True) -> Sheet:
    """Split decoded text into cells. With `whole=False` it is the head of a file, and its last row is dropped."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{file} has more than the limit of {MAX_LINES:,} lines; keep only the table that you need")
    separator = _find_separator(text)
    too_large = InputError(f"{file} is over the limit of {MAX_CELLS:,} cells in {MAX_COLUMNS:,} columns")
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_large
    rows: list[list[str]] = []
    cells = 0
    for row in split_rows(file, text, separator, last=whole):
        rows.append(row or [])
        if (cells := cells + len(rows[-1])) > MAX_CELLS or len(rows[-1]) > MAX_COLUMNS:
            raise too_large
    if not whole:
        rows.pop()
    if whole and _stops_in_mid_row(rows):
        raise InputError(f"{file} is cut off in the middle of row {len(rows)}; download or save it again")
    return Sheet(file, rows, "text", encoding=encoding, separator=separator)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > MAX_LINE:
            raise csv.Error(f"the line is over the limit of {MAX_LINE:,} characters")
        yield text[start:end]
        start = end


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator != " ":
        for row in csv.reader(_lines(text), delimiter=separator, skipinitialspace=True):
            yield [cell.strip() for cell in row]
        return
    for line in _lines(text):
        yield [word.strip('" ') for word in _WORD.findall(line)] if '"' in line else line.lstrip("#").split()


def _find_separator(text: str) -> str:
    """Choose the separator that leaves the fewest cells still holding several values."""
    head = _QUOTED.sub(lambda cell: "0" if is_number(cell[0][1:-1].strip()) else "a", text[:100_000])
    lines = [line for line in io.StringIO(head) if line.strip(" \t\n,;|")][:200]

    def score(separator: str) -> float:
        total, above = 0.0, 0
        for line in lines:
            cells = line.split() if separator == " " else [cell.strip() for cell in line.split(separator)]
            is_row, above = separator != " " and len(cells) == above > 1, len(cells)  # A title may hold a date too.
            numeric = [is_number(cell) or (is_row and _is_date(cell)) for cell in cells]
            if len(cells) > 1 and sum(numeric) >= (len(cells) / 2 if separator == " " else 1):
                single = sum(n or not _UNSPLIT.search(cell) for n, cell in zip(numeric, cells, strict=True))
                total += (single / len(cells)) ** 2
        # White space also splits what tabs do, but loses their empty cells, so it must be clearly better.
        return total / 1.5 if separator == " " else total

    scores = {separator: score(separator) for separator in SEPARATORS}
    if len({line.count("\t") for line in lines}) == 1 and len(lines[0].split()) == lines[0].count("\t") + 1 > 1:
        del scores[" "]  # Tabs give every row the header's cells, so spaces lie within cells, as in a list of dates.
    return max(scores, key=scores.__getitem__) if any(scores.values()) else max(SEPARATORS, key=head.count)


def _is_date(cell: str) -> bool:
    """Numbers with only spaces between them are several cells."""
    return bool(spelling_of(cell)) and not re.search(r"[0-9]\s+[0-9]+(?![0-9:])", cell)


def _stops_in_mid_row(rows: list[list[str]]) -> bool:
    """Tell whether the last row, which has no line end, is only the start of one like those above it."""
    if len(rows) < 3 or not any(last := rows[-1]) or not any(map(is_number, above := rows[-2])):
        return False
    if len(last) < len(above):
        return all(is_number(c) or is_missing(c) or a.startswith(c) for c, a in zip(last, above, strict=False))
    # A last number that lost digits shows only where the numbers above it all have the same count of decimals.
    earlier = [row[-1] for row in rows[-21:-1] if len(row) == len(last) and is_number(row[-1])]
    decimals = [len(re.split("[.,]", cell + ".")[1]) for cell in (*earlier, last[-1])]
    fixed = len(earlier) >= 10 and len(set(decimals[:-1])) == 1 and any(cell.endswith("0") for cell in earlier)
    return fixed and is_number(last[-1]) and decimals[-1] < decimals[0]
