"""List the standard tables that a file may hold, and tell mortality from improvements."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from ..._errors import InputError
from ..._vocabulary import IMPROVEMENT, IMPROVEMENT_TITLES, OF_MORTALITY, OTHER_DECREMENTS, OTHER_FACTORS, OTHER_SYMBOLS
from ...tabular import fold, text_of
from ...tabular.formats import Document
from ._grids import CLEAR_AGEING, LEAST_AGEING, YearAgeGrid, gather
from ._headings import common_lines, label_rows, labels_in
from ._request import TableRequest
from ._series import UNDATED, Series, find_series
from ._soa import ULTIMATE
from ._words import MORTALITY

LARGEST_DECIMAL = 0.15
"""Published scales stay below 0.1. Larger values may be per cents, or factors."""
_ENOUGH_AGES = 20  # Over fewer, chance can hide how mortality rises.


@dataclass(frozen=True)
class Candidate:
    """One sex's values in a column, in the columns of a wide table, or in one table of an XTbML file."""

    series: list[Series]
    position: int
    """That of the column on its sheet, or of the table in an XTbML file, from 1."""
    labels: tuple[str, ...]
    """Its heading and those above it, with the section and the sheet if there are several."""

    @property
    def first(self) -> Series:
        """The series that speaks for the rest."""
        return self.series[0]

    @property
    def name(self) -> str:
        """The labels as one, the farthest first."""
        return " / ".join(reversed(self.labels))

    @cached_property
    def words(self) -> str:
        """The folded labels, and then the titles that belong to no other column."""
        return " | ".join(map(fold, [*self.labels, self.first.sheet.name, *common_lines(self.first.table)]))

    @property
    def years(self) -> list[int]:
        """The years that it has, if any."""
        return sorted({year for each in self.series for year in each.years.tolist()} - {UNDATED})

    @cached_property
    def grid(self) -> YearAgeGrid | None:
        """The values in the file's unit, if they can be read."""
        try:
            return gather(self.series, IMPROVEMENT)
        except InputError:
            return None

    @cached_property
    def holds(self) -> str:
        """Return "mortality", "improvements", what else it is said to be, or nothing if that is unclear."""
        quantity, named, grid = self.first.heading.quantity, self.first.named, self.grid
        if other := self._something_else():
            return other
        if self.first.sheet.kind == "XTbML":
            return "improvements" if quantity == IMPROVEMENT else "mortality"
        if quantity == "lx" or self._ages(CLEAR_AGEING):
            return "mortality"
        if quantity == IMPROVEMENT or re.search(IMPROVEMENT_TITLES, self.words):
            return "improvements"
        if (named and quantity in MORTALITY) or self._ages(LEAST_AGEING):
            return "mortality"
        is_small = grid is not None and 0 < abs(grid.profile()[1]).max() <= LARGEST_DECIMAL
        return "improvements" if grid and is_small and grid.adult().size >= _ENOUGH_AGES else ""

    def _ages(self, rate: float) -> bool:
        """Tell whether the values grow as mortality does. A scale may also grow, but from nothing or from below it."""
        grid = self.grid
        return grid is not None and grid.rises(rate) and grid.adult()[0] > 0 and grid.adult().min() >= 0

    def _something_else(self) -> str:
        first, own = self.first, fold(self.first.name)
        if first.named and first.heading.quantity not in (*MORTALITY, IMPROVEMENT):
            return first.heading.quantity
        if re.fullmatch(OTHER_SYMBOLS, own):
            return first.name
        if found := re.search(OTHER_FACTORS, self.words):
            return found[0]
        for text in self.words.split(" | "):
            if re.search(OF_MORTALITY, text):
                break
            if found := re.search(OTHER_DECREMENTS, text):
                return f"rates of {found[0]}"
        return ""


def find_candidates(document: Document, request: TableRequest) -> list[Candidate]:
    """Return the file's candidates. For a base table, each year of a wide table is one."""
    series = find_series(document, request)
    tables = {id(each.table): each.table for each in series}
    on_sheet = Counter(id(table.sheet) for table in tables.values())
    numbers = {id(sheet): number for number, sheet in enumerate(document.sheets, 1)}
    above = {key: [labels_in(table, row) for row in label_rows(table)] for key, table in tables.items()}
    found: dict[object, Candidate] = {}
    repeats = Counter[object]()
    for each in series:
        table, sheet = each.table, each.sheet
        is_merged = bool(table.header.across) and (request.kind == "scale" or not table.ages)
        labels = [each.name * (not is_merged), *(text_of(row[each.column]) for row in above[id(table)])]
        labels += common_lines(table)[: on_sheet[id(sheet)] > 1] + [sheet.name] * (len(on_sheet) > 1)
        position = each.column + 1 - _unnamed_index(each)
        if sheet.kind == "XTbML":
            labels, position = [line for line in table.lines if line != ULTIMATE][:1], numbers[id(sheet)]
        key: object = (id(sheet), position, each.heading.sex, *labels)
        if is_merged:
            # Where the years start again, so does another table.
            column = (id(table), each.heading.sex, table.header.across[each.column])
            key = (*column[:2], repeats[column])
            repeats[column] += 1
        found.setdefault(key, Candidate([], position, tuple(filter(None, labels)))).series.append(each)
    candidates = list(found.values())
    return [each for each in candidates if not _only_counts(each)] or candidates


def _unnamed_index(series: Series) -> int:
    """A frame's index is no column to its user, unless it has a name or holds the ages."""
    header = series.table.header
    return int(series.sheet.kind == "frame" and header.cells[0] == "" and 0 not in header.key_columns)


def _only_counts(candidate: Candidate) -> bool:
    """Tell a column of row numbers or codes, which are whole and too large for per cents."""
    heading, cells = candidate.first.heading, [text_of(cell) for cell in candidate.first.cells()]
    is_whole = all(cell.isdigit() for cell in cells) and max(map(len, cells)) > 1
    return is_whole and heading.quantity != "lx" and heading.scale == 1 and not heading.sex
