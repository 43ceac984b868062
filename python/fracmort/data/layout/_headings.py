"""Read the headings of a table's values: each column's own, and the labels that stand above several columns."""

import re

from ..._errors import InputError
from ..._vocabulary import WOMENS_RATE
from ...tabular import Cell, fold, is_missing, is_number, key_of, line_of, listing, text_of
from ..tables._sexes import require_clear_sexes
from ._hints import guess_columns, naming
from ._request import VALUE_COLUMNS, columns_headed
from ._tables import SheetTable
from ._words import Heading, loose_heading, read_heading, sex_in_title

_COUNTS = {"deaths", "exposures"}


def value_columns(table: SheetTable) -> dict[int, Heading]:
    """Return the columns of values in a long table. Any column of numbers may be a standard table."""
    header, request = table.header, table.request
    named = {c: name for c, name in request.named(header.cells).items() if name in VALUE_COLUMNS}
    mapped = {c: loose_heading(header.cells[c])._replace(quantity=named[c].replace("value", "")) for c in named}
    if request.columns.keys() & (set(VALUE_COLUMNS) - _COUNTS):
        return mapped
    keys = header.key_columns
    names = {c: key_of(cell) for c, cell in enumerate(header.cells) if c not in keys and cell != ""}
    chosen = {column for heading in request.where for column in columns_headed(header.cells, heading)}
    unused = [column for column in names if column not in chosen]
    if request.kind == "life":
        found = {column: heading for column in names if (heading := read_heading(header.cells[column]))}
    else:
        found = {column: loose_heading(header.cells[column]) for column in unused if holds_numbers(table, column)}
        found |= _pairs({column: names[column] for column in found}, found)
    found = _in_context(table, names, found)
    if counts := request.columns.keys() & _COUNTS:
        return {column: heading for column, heading in found.items() if heading.quantity in _COUNTS - counts} | mapped
    if found or len(unused) == 1 or request.kind != "life":
        return found or dict.fromkeys(unused if request.kind == "life" else (), Heading())
    guess = guess_columns(table.sheet, request)
    raise InputError(
        f"{table.sheet.where(header.row)}: none of the columns {listing([text_of(c) for c in header.cells], 15)} "
        "is known to hold mortality; name the right one"
        + (
            f", as in {naming(guess, request)}"
            if "value" in guess
            else " qx (death probabilities) or mx (central rates)"
        )
    )


def holds_numbers(table: SheetTable, column: int) -> bool:
    """Tell a column of numbers, some perhaps mistyped, from one of words."""
    cells = [cell for row in table.rows if not is_missing(cell := table.sheet.cell(row, column))]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _pairs(names: dict[int, str], found: dict[int, Heading]) -> dict[int, Heading]:
    """Give their sexes to names that differ only in a last x or y, as the scales G2x and G2y do."""
    sexes = {"x": "male", "y": "female"}
    paired = [
        c for c, name in names.items() if name[-1:] in sexes and {name[:-1] + e for e in sexes} <= {*names.values()}
    ]
    return {column: found[column]._replace(sex=found[column].sex or sexes[names[column][-1]]) for column in paired}


def _in_context(table: SheetTable, names: dict[int, str], found: dict[int, Heading]) -> dict[int, Heading]:
    """Correct the headings whose meaning depends on their neighbours, or on their values."""
    header = table.header
    if any(re.search(WOMENS_RATE, fold(header.cells[column])) for column in found):
        found |= {c: own._replace(sex=own.sex or "male") for c, own in found.items() if own.quantity in ("qx", "mx")}
    require_clear_sexes(
        table.sheet.where(header.row), {w for column in found for w in fold(header.cells[column]).split()}
    )
    if len({heading.sex for heading in found.values()} - {None}) < 2:
        # A letter is a sex only beside another sex. On its own, "m" may as well be the rate.
        is_rate = "sex" in header.keys or "q" in names.values()
        letters = [column for column in found if len(names[column]) == 1 and found[column].sex]
        found |= {column: Heading("mx" if names[column] == "m" and is_rate else "") for column in letters}
    if {"dx", "nx"} <= set(names.values()):
        # Beside D(x) and N(x), M(x) is a commutation column.
        found = {column: heading for column, heading in found.items() if names[column] != "mx"}
    for column, heading in found.items():
        # L(x) is the years lived at an age, unless it starts at a radix as survivors do.
        first = text_of(table.sheet.cell(table.rows[0], column))
        is_capital = re.search(r"(?<![^\W_])L\W?[xX]", text_of(header.cells[column]))
        if heading.quantity == "lx" and is_capital and not re.fullmatch(r"1[0\W]*", first):
            found[column] = heading._replace(quantity="years lived (Lx)")
    return found


def label_rows(table: SheetTable) -> list[int]:
    """Return the rows above the header whose cells belong to some columns only, the nearest first."""
    start = min(table.header.key_columns)
    above = (row for row in reversed(table.titles) if row < table.header.row and table.sheet.separator != " ")
    filled = {row: [column for column, cell in enumerate(table.sheet.rows[row]) if cell != ""] for row in above}
    return [row for row, columns in filled.items() if len(columns) > 1 or columns[0] > start]


def common_lines(table: SheetTable) -> list[str]:
    """Return the titles that speak for every column, the nearest first."""
    labels = {line_of(table.sheet.rows[row]) for row in label_rows(table)}
    return [line for line in table.lines if line not in labels]


def labels_in(table: SheetTable, row: int) -> list[Cell]:
    """Return each column's label in a row. A label reaches right, to the next one or the next standard table."""
    stops = table.header.keys.get("age", ()) if table.request.kind != "life" else ()
    labels: list[Cell] = [""]
    for column in range(len(table.header.cells)):
        cell = table.sheet.cell(row, column)
        labels.append(labels[-1] if cell == "" and column not in stops else cell)
    return labels[1:]


def bands(table: SheetTable) -> dict[int, Heading]:
    """Read the rows such as "Males ... Females" above the header. A nearer row outranks a farther one."""
    found: dict[int, Heading] = {}
    is_standard = table.request.kind != "life"
    for row in label_rows(table):
        labels = labels_in(table, row)
        read = {cell: loose_heading(cell) if is_standard else _band(cell) for cell in set(labels)}
        if is_standard or len(set(read.values()) - {None}) > 1:
            for column, cell in enumerate(labels):
                found[column] = found.get(column, Heading()).over(read[cell] or Heading())
    return found


def _band(cell: Cell) -> Heading | None:
    return read_heading(cell) or (Heading(sex=sex) if (sex := sex_in_title(text_of(cell))) else None)
