"""Keep the rows that `where=` asks for, and check that the headings which a caller names exist."""

from dataclasses import replace
from functools import cache
from itertools import compress

from ..._errors import InputError
from ...tabular import listing, text_of
from ..tables._sexes import sex_of
from ._request import TableRequest, columns_headed, comparable
from ._tables import SheetTable


def has_heading(tables: list[SheetTable], heading: str) -> bool:
    """Tell whether any of the tables has a column with that heading."""
    return any(columns_headed(table.header.cells, heading) for table in tables)


def chosen_rows(file: str, tables: list[SheetTable], request: TableRequest) -> list[SheetTable]:
    """Return the tables that have rows which match, with only those rows."""
    for argument, headings in (("columns", request.columns.values()), ("where", request.where)):
        for heading in headings:
            if tables and not has_heading(tables, heading):
                names = dict.fromkeys(text_of(cell) for table in tables for cell in table.header.cells if cell != "")
                raise InputError(
                    f"{file} has no column {heading!r:.60}, which {argument}= names; "
                    f"its headings are {listing(list(names), 20)}"
                )
    for heading, wanted in request.where.items() if tables else ():
        found = [(table, columns[0]) for table in tables if (columns := columns_headed(table.header.cells, heading))]
        tables = [kept for table, column in found if (kept := _matching(table, column, comparable(wanted))).rows]
        if not tables:
            values = list(dict.fromkeys(text_of(cell) for table, column in found for cell in table.labels(column)))
            example = f": choose one, as in {request.choosing({heading: values[0]})}" if values else ""
            raise InputError(
                f"{file} has no row with {text_of(wanted)!r:.60} under {heading!r:.60}"
                f"{' that meets the rest of where=' * (len(request.where) > 1)}; "
                f"the values there are {listing(values, 30) or 'none'}{example}"
            )
    return tables


def _matching(table: SheetTable, column: int, wanted: str) -> SheetTable:
    compared = cache(comparable)
    keep = [compared(cell) == wanted for cell in table.labels(column)]
    keys = table.header.keys
    if keys.get("sex") == [column] and not sex_of(wanted):
        # The rows of one code are one sex's, and only the caller knows which.
        keys = {role: columns for role, columns in keys.items() if role != "sex"}
    return replace(
        table,
        header=replace(table.header, keys=keys),
        rows=list(compress(table.rows, keep)),
        ages=list(compress(table.ages, keep)),
        years=list(compress(table.years, keep)),
        unfiltered=table.unfiltered or table.rows,
    )
