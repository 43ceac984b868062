"""A book bound to a market: one pass over its rows, checked a batch at a time."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from ..._errors import FracmortWarning, InputError, warn
from ..._progress import progress_bar
from ...data.tables import require_clear_sexes, sex_of
from ...tabular import listing
from ...tabular.records import Mask, polars_errors, require_pool
from .._market import Market, checked_market
from .._names import Word
from .._overlap import read_ahead
from .._time_value import USUAL_VOLATILITY, has_limits, time_value_warning
from ..rules._extract import Touched
from ..rules._touched import idle_rules, rule_counts
from . import _source
from ._cells import ParsedRows
from ._layout import Groups, group_names
from ._problems import RowWarnings, checked_bad_rows, refuse_bad_rows
from ._reading import Census, Reading
from ._rows import CheckedRows
from ._source import BookSource, ReadBatch

_MOST_REUSED_CELLS = 2_000_000  # A book this small is parsed once even if it is checked before it is valued.
_MOST_WORDS = 1000  # Of those that name indices and tables. A book with more has bad rows to show first.
_MARK = (
    'correct the book, or value the rest with bad_rows="mark" (--bad-rows mark); '
    "leave out a column that means something else with columns={name: None} (--column name=)"
)
_SKIP = 'correct the book, or leave them out with bad_rows="skip" (--bad-rows skip)'
_SKIPPED = 'a bad row is left out; value the book with bad_rows="mark" (--bad-rows mark) to see why'

_Result = TypeVar("_Result")


class BoundBook:
    """Use it in a `with` block, at whose end the market's memory is brought back within its bound.

    Args:
        by_row: Whether the result has a row for each of the book's. If not, a bad row cannot be marked, and is skipped.
    """

    def __init__(
        self, source: BookSource, market: Market, by: Groups = None, bad_rows: str = "stop", *, by_row: bool = False
    ) -> None:
        require_pool()
        self.source, self.market, self.fits = source, checked_market(market), market._fits
        self.by = group_names(by)
        self.bad_rows = "skip" if checked_bad_rows(bad_rows) == "mark" and not by_row else bad_rows
        self.advice = _MARK if by_row else _SKIP
        """What to suggest on refusing bad rows."""
        self.by_id = False
        """Whether messages name rows by their ids, because they have no order."""
        self.chosen: Callable[[ParsedRows], Mask] | None = None
        """Tells the rows of a batch that are wanted, if not all are."""
        self.is_settled = False
        """Whether `layout` has been set and warned of elsewhere, as it is for a part of a Spark DataFrame."""
        self.needs_amounts = True
        self.census: Census | None = Census()
        """Set it to `None` if no reading is wanted, which saves about a fifth of a plain valuation's time."""
        self.skipped_rows = 0

    def __enter__(self) -> "BoundBook":
        """Open the book, and warn of any doubt about its headings."""
        if self.is_settled:
            return self
        if len(self.market.basis.sexes) > 1:
            self.source.layout.require("sex")
        self.layout = self.source.layout.grouped(self.by)
        if self.source.may_ignore_tables and not self.market.basis.other_tables:
            self.layout = self.layout.without_tables()
        self.market._warn()
        self.layout.warn(needs_amounts=self.needs_amounts)
        return self

    def __exit__(self, *_: object) -> None:
        self.fits.trim()

    def valued(
        self,
        value: Callable[[CheckedRows], _Result],
        *,
        wide: bool = False,
        check_first: bool = True,
        may_be_empty: bool = False,
        overlap: bool = False,
        progress: bool = False,
        limit: Callable[[int], None] | None = None,
    ) -> Generator[tuple[CheckedRows, _Result], None, None]:
        """Yield each batch of checked rows with what `value` makes of it, and at the end give the rows' warnings.

        Args:
            wide: Whether each row has a hundred results or so, which needs smaller batches.
            check_first: Check the whole book before any of it is valued, so that a refusal is quick.
            may_be_empty: Whether a frame may have no rows. A file with none is the sign of a failed export.
            overlap: Read on another thread.
            limit: Called with the number of rows read so far. It raises if they are too many.
        """
        size = -(-_source.BATCH_ROWS // 8) if wide else _source.BATCH_ROWS
        is_small = self.source.parsed_cells <= _MOST_REUSED_CELLS
        check_first = check_first and (self.bad_rows == "stop" or limit is not None)
        reused = list(self.source.batches(self.layout, size)) if check_first and is_small else None

        def checked(label: str, warnings: RowWarnings) -> Generator[CheckedRows, None, None]:
            batches = self.source.batches(self.layout, size) if reused is None else reused
            with progress_bar(label, 1, show=progress) as advance:
                for rows in self._checked(batches, warnings, may_be_empty and not self.source.path, limit):
                    yield rows
                    advance(rows.parsed.batch.share)

        if check_first:
            self._refuse(first := checked("checking", RowWarnings(by_id=self.by_id)))
            deque(first, maxlen=0)
        warnings, of_lines = RowWarnings(by_id=self.by_id), RowWarnings(by_id=self.by_id)
        batches, time_value = checked("valuing", of_lines), np.zeros(2)
        is_unsaid = self.fits.indices.lacks_volatility
        with closing(batches), closing(read_ahead(batches) if overlap and not is_small else batches) as ready:
            for rows in ready:
                if rows.bad.any():
                    self._refuse(chain([rows], ready))
                with polars_errors(self.layout.file):
                    result = value(rows)
                if rows.bad.any():  # The core may have found some.
                    self._refuse(chain([rows], ready))
                if self.census:
                    self.census.add(rows)
                # In a large book, a batch with no limits still counts in the value that the change is a share of.
                if is_unsaid and (not is_small or has_limits(rows.parsed.words, rows.parsed.given)):
                    time_value += self.fits.main_valuer.time_value(rows.native, USUAL_VOLATILITY)
                yield rows, result
                if self.bad_rows == "skip":
                    rows.warn(_SKIPPED, rows.bad)
                    self.skipped_rows += int(rows.bad.sum())
                rows.add_warnings_to(warnings)
        warn(self.fits.names.shared_curve(self._words), FracmortWarning)
        warn(time_value_warning(*time_value), FracmortWarning)
        if self.layout.extract and not self.by_id:
            for message in idle_rules(self.layout.extract.rules, self._touched):
                warn(message, FracmortWarning)
        of_lines.warn()
        warnings.warn()

    def reading(self, market: Market | None = None) -> Reading:
        """Return what was understood of the book, once it is valued, and of its market's curves or another's."""
        assert self.census
        extract = self.layout.extract
        market, rules = market or self.market, rule_counts(extract.rules, self._touched) if extract else []
        stress = {"stress": words} if (words := market.basis._stress_in_words) else {}
        return self.census.reading(market) | {"rules": rules} | stress

    def _refuse(self, batches: Iterable[CheckedRows]) -> None:
        """Unless bad rows are allowed, seek all that the batches have, and raise if there are any."""
        if self.bad_rows == "stop":
            problems = (rows.problems for rows in batches if rows.bad.any())
            refuse_bad_rows(self.layout.file, problems, self.advice, by_id=self.by_id)

    def _checked(
        self,
        batches: Iterable[ReadBatch],
        warnings: RowWarnings,
        may_be_empty: bool,
        limit: Callable[[int], None] | None,
    ) -> Generator[CheckedRows, None, None]:
        """Check each batch, and then what only the whole book can show."""
        file, count, sexes, currencies = self.layout.file, 0, set[tuple[str, str]](), set[str]()
        self._words, self._touched = set[Word](), Touched()
        for parsed, left_out, touched in batches:
            self._touched += touched
            for each in left_out:
                warnings.add(each.reason, FracmortWarning, each.lines, each.row, each.id)
            if parsed.batch.rows.size:
                count += parsed.batch.rows.size
                if limit:
                    limit(count)
                sexes |= parsed.sex_words
                currencies |= parsed.currencies
                self._words.update(islice(parsed.words.places, _MOST_WORDS - len(self._words)))
                with polars_errors(file):
                    if self.chosen:
                        parsed = ParsedRows(parsed.batch.only(self.chosen(parsed)), self.layout)
                    rows = CheckedRows(parsed, self.layout, self.fits)
                yield rows
        if not count and not may_be_empty:
            raise InputError(f"{file} has a header but no rows" + " that its rules keep" * bool(self.layout.extract))
        # Each column of sexes is examined, and both together unless a word for women shows what M means.
        if not any(sex_of(word) == "female" for _, word in sexes):
            require_clear_sexes(file, {word for _, word in sexes}, self.layout.used.get("sex", ""))
        for name in ("sex", "dependant_sex"):
            require_clear_sexes(file, {word for column, word in sexes if column == name})
        if len(currencies) > 1:
            raise InputError(f"{file} has amounts in {listing(sorted(currencies))}; value each on its own curve")
