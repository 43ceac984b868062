"""A dictionary of columns as a frame. Only the kinds of column and of cell that are named here are taken."""

import datetime as dt
from collections.abc import Mapping
from numbers import Number
from typing import Any

import numpy as np
import polars as pl

from ..._errors import InputError
from .._sheet import is_null
from ..formats._frames import from_pandas, text_in_frame
from ..formats._source import reading


def frame_of(argument: str, columns: Mapping[object, Any]) -> pl.DataFrame:
    """Return lists, arrays or series as a frame. A single number, word or date stands for a whole column."""
    listed = {name: cells for name, cells in columns.items() if not _is_one_cell(cells)}
    for name, cells in listed.items():
        is_array = any(hasattr(cells, method) for method in ("tolist", "to_list", "to_pylist"))
        if not (isinstance(cells, list | tuple | range) or (is_array and getattr(cells, "ndim", 1) > 0)):
            raise InputError(
                f"the column {name!r:.40} of {argument} must be a list, an array, a series or a single cell, "
                f"not {type(cells).__name__}"
            )
    if len(lengths := {len(cells) for cells in listed.values()}) > 1:
        shown = ", ".join(f"{name!r:.40} has {len(cells):,}" for name, cells in list(listed.items())[:40])
        raise InputError(f"the columns of {argument} must all have the same length, but {shown}")
    indexes = [cells.index for cells in listed.values() if hasattr(cells, "iloc")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(f"the pandas series in {argument} have different indexes; align them with pd.DataFrame")
    height = max(lengths, default=1)
    with reading(f"the dictionary {argument}", "a table"):
        return pl.DataFrame(
            [_column_of(listed.get(name, [cells] * height)).alias(str(name)) for name, cells in columns.items()]
        )


def _is_one_cell(cells: object) -> bool:
    return is_null(cells) or isinstance(cells, str | Number | dt.date | np.generic)


def _column_of(cells: Any) -> pl.Series:
    """Cells of several kinds, such as 0.03 beside "RPI", all become text, so that none is lost."""
    if isinstance(cells, pl.Series):
        return cells
    if hasattr(cells, "iloc"):
        return from_pandas(cells)
    if type(cells) is np.ndarray and cells.dtype.kind in "iuf":  # Not a masked array, whose gaps would be lost.
        return pl.Series(cells.astype(cells.dtype.newbyteorder("="), copy=False))
    plain = [_plain(cell) for cell in (cells.to_pylist() if hasattr(cells, "to_pylist") else cells)]
    kinds = set(map(type, plain)) - {type(None)}
    if kinds <= {int, float}:
        return pl.Series(plain, dtype=pl.Float64 if float in kinds else None)
    return pl.Series([None if cell is None else text_in_frame(cell) for cell in plain], dtype=pl.String)


def _plain(cell: object) -> object:
    """Return Python's own form of a cell. NumPy's dates and spans of time are kept, as they would lose their unit."""
    if is_null(cell):
        return None
    return cell.item() if isinstance(cell, np.generic) and cell.dtype.kind not in "mM" else cell
