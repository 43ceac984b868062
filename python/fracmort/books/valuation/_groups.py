"""Number the groups that a book's rows fall into."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..._errors import InputError
from ..reading._rows import CheckedRows
from ._totals import folded

_ROW = "#"  # No column to total by has a name without a letter or a digit.


class GroupNumbers:
    """Numbers the groups that the columns to total by make, as they are met. With no such column, there is one."""

    def __init__(self, most: int, purpose: str) -> None:
        self._most, self._purpose = most, purpose
        self._numbers: dict[tuple[str | None, ...], int] = {}
        self.labels: list[dict[str, str | None]] = []

    def of(self, rows: CheckedRows) -> NDArray[np.uint32]:
        """Return each row's number. A bad row has 0."""
        numbers = np.zeros(rows.bad.size, np.uint32)
        if not (labels := rows.labels()):
            return numbers
        found = pl.DataFrame(labels).with_row_index(_ROW).filter(~rows.bad)
        groups = found.group_by(folded(list(labels)), maintain_order=True).agg(pl.col(list(labels)).min(), _ROW)
        for index, group in enumerate(groups.drop(_ROW).head(self._most + 1).iter_rows()):
            number = self._numbers.setdefault(group[: len(labels)], len(self._numbers))
            if number == len(self.labels):
                self.labels.append(dict(zip(labels, group[len(labels) :], strict=True)))
            numbers[groups[_ROW][index].to_numpy()] = number
        if len(self.labels) > self._most:
            raise InputError(
                f"by gives over {self._most:,} groups, too many for {self._purpose}; put its values in bands"
            )
        return numbers
