"""Delimited text of any length as blocks of cells, with a row for every record, blank or not.

`split_rows` defines the cells. Polars is many times quicker, and takes the blocks on which it must agree: those with
one record on each line, every quote at the edge of a cell, and no row much longer than the first. Its cells may keep
their outer spaces.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import BinaryIO

import numpy as np
import polars as pl

from ..._core import cells_by_line
from ..._errors import InputError
from ..formats._decoding import Decoder
from ..formats._delimited import MAX_LINE, split_rows

OVERFLOW = "overflow"
"""The column that is true where a row's cells cannot be matched with the header's."""
COUNT = "count"
"""The column that counts a row's cells, empty ones included."""


def text_blocks(
    file: str,
    stream: BinaryIO,
    decoder: Decoder,
    separator: str,
    width: int,
    size: int,
    numbers: set[str] | None = None,
) -> Iterator[pl.DataFrame]:
    """Yield text columns "0" to `width` - 1, `OVERFLOW` and `COUNT`, for about `size` bytes at a time.

    The columns in `numbers` come as such, which is quicker, for as long as they hold nothing else. The caller may add
    to that set between blocks, and a block that holds anything else empties it.
    """
    pending = b""
    done = 0
    following = stream.read(size)
    while raw := following:
        following = stream.read(size)
        last = not following
        text = decoder.recode(raw, last=last)
        unended = last and bool(pending or text) and not (text or pending).endswith(b"\n")
        text += b"\n" * unended
        end = text.rfind(b"\n") + 1
        lines, pending = (b"".join([pending, memoryview(text)[:end]]), text[end:]) if end else (b"", pending + text)
        if len(pending) - pending.rfind(b"\n") - 1 > MAX_LINE:
            raise InputError(f"{file} has a line over the limit of {MAX_LINE:,} characters, after row {done}")
        if last and not lines:  # A quote was left open.
            lines, pending = pending, b""
        if not lines:
            continue
        block = _quickly(lines, separator, width, numbers) if numbers else None
        if block is None and separator != " ":
            block = _quickly(lines, separator, width)
            if numbers:
                numbers.clear()
        if block is None:
            block = _carefully(file, lines.decode(), separator, width, done, last)
        if block is None:
            pending = lines + pending
            continue
        if unended and _looks_cut_off(file, lines[lines.rfind(b"\n", 0, -1) + 1 : -1].decode(), separator, width):
            block = block.with_columns(pl.col(OVERFLOW) | (pl.int_range(pl.len()) == block.height - 1))
        done = done + block.height
        yield block


def _looks_cut_off(file: str, line: str, separator: str, width: int) -> bool:
    return 1 < len(next(split_rows(file, line, separator, last=False)) or ()) < width


def _quickly(lines: bytes, separator: str, width: int, numbers: Collection[str] = ()) -> pl.DataFrame | None:
    """Return `None` unless Polars is sure to find the cells that `split_rows` would."""
    widest = max(width + 1, lines.count(separator.encode(), 0, lines.index(b"\n")) + 1)
    names = [str(column) for column in range(widest)]
    raw = f"{separator.join(names)}\n".encode() + lines
    if b'"' in lines and not _has_plain_quotes(raw, separator):
        return None
    with suppress(pl.exceptions.PolarsError):  # As for a row with more cells than there are names.
        block = pl.read_csv(
            raw, separator=separator, schema={name: pl.Float64 if name in numbers else pl.String for name in names}
        )
        counts = pl.Series(COUNT, cells_by_line(lines, separator))
        if block.height == counts.len():
            spilt = pl.any_horizontal(pl.col(names[width:]).str.strip_chars() != "").fill_null(False)
            return block.select(*names[:width], spilt.alias(OVERFLOW), counts)
    return None


def _has_plain_quotes(raw: bytes, separator: str) -> bool:
    """Tell whether every quote opens a cell, closes one, or is doubled inside one. The text ends with a line's end."""
    text = np.frombuffer(raw, np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    edges = np.frombuffer(f'{separator}\n"'.encode(), np.uint8)
    outside = np.concatenate([text[quotes[::2] - 1], text[quotes[1::2] + 1]])
    return quotes.size % 2 == 0 and bool(np.isin(outside, edges).all())


def _carefully(file: str, lines: str, separator: str, width: int, done: int, last: bool) -> pl.DataFrame | None:
    """Return `None` if the lines stop inside a quoted cell that the next ones may close."""
    rows = []
    for row in split_rows(file, lines[:-1], separator, last=last, done=done):
        if row is None:
            return None
        rows.append(row)
    cells = {str(c): [row[c] or None if c < len(row) else None for row in rows] for c in range(width)}
    spilt = [any(row[width:]) or (separator == " " and 0 < len(row) < width) for row in rows]
    checks = pl.Series(OVERFLOW, spilt, pl.Boolean), pl.Series(COUNT, [len(row) or 1 for row in rows], pl.Int64)
    return pl.DataFrame(cells, dict.fromkeys(cells, pl.String)).with_columns(checks)
