"""Sort a backtest's tables into countries, and name them."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from .._checks import instance
from .._errors import InputError
from ..basis.build import by_sex
from ..basis.risk import Country
from ..data import LifeTable

_WANTED = "a life table, or a list or dictionary of them"


def countries(tables: Any, exclude: Collection[int], keep_epidemics: bool) -> list[Country]:
    """Return a country for each entry: of one table, or of a dictionary of tables by sex."""
    if isinstance(tables, Mapping) and tables:
        with suppress(InputError):  # Unless its names are the sexes of its tables, they are just names.
            sexes = by_sex("tables", tables)
            return [Country(sexes, dict(zip(sexes, tables, strict=True)), exclude, keep_epidemics)]
        entries: list[tuple[str | None, Any]] = [(str(name), entry) for name, entry in tables.items()]
    else:
        entries = [(None, entry) for entry in (tables if isinstance(tables, list | tuple) and tables else [tables])]
    found = []
    taken: set[str] = set()
    for count, (label, entry) in enumerate(entries, 1):
        pooled = isinstance(entry, Mapping) and bool(entry)
        group = by_sex("tables", entry) if pooled else {"total": instance("tables", entry, LifeTable, _WANTED)}
        names = {}
        for sex, table in group.items():
            if label is None:
                file = table.sources[0].name if table.sources else "table"
                name = f"{file} {sex if pooled else table.sex or ''}".strip()
            else:
                name = f"{label} {sex}" if pooled else label
            names[sex] = f"{name} ({count})" if name in taken else name
            taken.add(names[sex])
        found.append(Country(group, names, exclude, keep_epidemics))
    return found
