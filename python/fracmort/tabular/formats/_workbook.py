"""Sheets of an xlsx workbook."""

import io
import zipfile
from typing import Any

from ..._errors import InputError
from .._sheet import Sheet, as_cell, fold, listing, require_size
from ._source import reading
from ._xlsx import Parts


def workbook_sheets(file: str, raw: bytes, sheet: str | None, default: str) -> list[Sheet]:
    """Return the sheet asked for, else the `default` one if the workbook has it, else all that are visible."""
    import python_calamine
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    # `Parts` reads the merged ranges. Releases of calamine that can skip them warn unless they are told whether to.
    options = {"load_merged_cells": False} if hasattr(python_calamine, "MergedCellsNotLoaded") else {}
    with reading(file, "an xlsx workbook"), zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = Parts(file, archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = [name for name in book.sheet_names if name == sheet]
        names = names or [
            name for name in book.sheet_names if (sheet or default) and fold(name) == fold(sheet or default)
        ]
        if sheet is not None and not names:
            raise InputError(f"{file} has no sheet {sheet!r:.60}; its sheets are {listing(book.sheet_names)}")
        names = names or [entry.name for entry in book.sheets_metadata if entry.visible == SheetVisibleEnum.Visible]
        return [_sheet(file, name, book.get_sheet_by_name(name, **options), parts) for name in names]


def _sheet(file: str, name: str, cells: Any, parts: Parts) -> Sheet:
    """Put in what calamine leaves out. Below the top of a merged range, a row that holds anything gets its value."""
    rows = [list(map(as_cell, row)) for row in cells.to_python(skip_empty_area=False)]
    marks = parts.marks(name)
    if marks.unknown:
        height, width = (max(places) + 1 for places in zip(*marks.unknown, strict=True))
        rows += ([] for _ in range(height - len(rows)))
        width = max(width, len(rows[0]))
        rows = [row + [""] * (width - len(row)) for row in rows]
        for (row, column), text in marks.unknown.items():
            rows[row][column] = text
    require_size(file, sum(len(range(len(rows))[below]) for below, _ in marks.merged), 1)
    filled = [any(cell != "" for cell in row) for row in rows] if marks.merged else []
    for span, across in marks.merged:
        top, *below = range(len(rows))[span] or [0]
        for row in below:
            if filled[row] and across.start < len(rows[row]):
                rows[row][across.start] = rows[top][across.start]
    return Sheet(file, rows, "workbook", name, marks=marks)
