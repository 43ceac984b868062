"""Open a table of records, from a file of any kind or a data frame."""

from collections.abc import Callable, Iterator, Mapping, Sized
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ..._errors import InputError
from .._sheet import Row
from ..formats._frames import as_polars, pandas_records, text_in_frame
from ..formats._load import load
from ..formats._pool import require_pool
from ..formats._source import open_source, reading
from ._batches import Batch, Records, Wanted
from ._columns import NOWHERE
from ._text_records import TextRecords
from ._workbook_records import WorkbookRecords


def open_records(
    argument: str, source: object, sheet: str | None, encoding: str | None, score: Callable[[Row], int]
) -> Records:
    """Open a path, a frame or a dictionary of columns.

    The header is the first row, on any sheet, to which `score` gives the most.
    """
    require_pool()
    if isinstance(source, Mapping):
        source = _from_columns(argument, source)
    file, kind, _, head, encoding = open_source(argument, source, sheet, encoding, whole=False)
    match kind:
        case "pandas":
            return _Frame(file, *pandas_records(argument, source))
        case "Polars" | "Arrow":
            frame = as_polars(file, source).lazy().collect()
            return _Frame(file, frame, frame.columns)
        case "workbook":
            return WorkbookRecords(load(argument, source, sheet=sheet).sheets, score)
        case "Parquet":
            with reading(file, kind):
                scan = pl.scan_parquet(Path(file).resolve(), glob=False, hive_partitioning=False)
                return _Frame(file, scan, scan.collect_schema().names())
        case "text" | "XTbML":
            return TextRecords(Path(file), head, encoding, score)


def _from_columns(argument: str, columns: Mapping[object, Any]) -> pl.DataFrame:
    """Copy lists, arrays or series into a frame. A single number, word or date stands for a whole column."""
    listed = {name: cells for name, cells in columns.items() if isinstance(cells, Sized) and not isinstance(cells, str)}
    if len(lengths := {len(cells) for cells in listed.values()}) > 1:
        shown = ", ".join(f"{name!r:.40} has {len(cells):,}" for name, cells in list(listed.items())[:40])
        raise InputError(f"the columns of {argument} must all have the same length, but {shown}")
    height = max(lengths, default=1)
    with reading(f"the dictionary {argument}", "a table"):
        return pl.DataFrame(
            [_column_of(listed.get(name, [cells] * height)).alias(str(name)) for name, cells in columns.items()]
        )


def _column_of(cells: Any) -> pl.Series:
    """Cells of several kinds, such as 0.03 beside "RPI", all become text, so that none is lost."""
    if hasattr(cells, "iloc"):
        return pandas_records("", cells.to_frame().reset_index(drop=True))[0].to_series()
    if isinstance(cells, pl.Series) or (isinstance(cells, np.ndarray) and cells.dtype.kind in "iufM"):
        return pl.Series(cells.clone() if isinstance(cells, pl.Series) else cells.copy())
    plain = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    kinds = set(map(type, plain)) - {type(None)}
    if kinds <= {int, float}:
        return pl.Series(plain, dtype=pl.Float64 if float in kinds else None)
    return pl.Series([None if cell is None else text_in_frame(cell) for cell in plain], dtype=pl.String)


class _Frame(Records):
    def __init__(self, file: str, frame: pl.DataFrame | pl.LazyFrame, headings: Row) -> None:
        self._frame = frame
        self._height = frame.height if isinstance(frame, pl.DataFrame) else frame.select(pl.len()).collect().item()
        super().__init__(file, headings, self._height * len(headings))

    def batches(self, wanted: Wanted, size: int) -> Iterator[Batch]:
        count, frame = self._height, self._frame
        with reading(self.file, "a table"):
            if isinstance(frame, pl.DataFrame):  # A query would take as long as reading a small book.
                frame = pl.DataFrame([frame.to_series(int(name)).alias(name) for name in wanted.names])
            else:
                frame = frame.select(pl.nth(int(name)).alias(name) for name in wanted.names)
        for start in range(0, count, size):
            with reading(self.file, "a table"):
                part = frame.slice(start, size)
                cells = part.collect() if isinstance(part, pl.LazyFrame) else part
            rows = np.arange(start + 1, start + 1 + cells.height)
            yield Batch(cells, rows, NOWHERE, ".", cells.height / count)
