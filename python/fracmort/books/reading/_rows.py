"""Check a batch of a book's cells, and fill in the defaults. An array of one entry stands for a whole column."""

import numpy as np
import polars as pl

from ... import _core
from ..._checks import Array
from ...basis import Basis
from ...pricing import DATES, PRODUCTS, RATES, RULES
from ...tabular.records import Batch
from .._columns import COLUMNS, LINK_WORDS, SCHEDULED, products_requiring, products_using
from ._cells import vocabulary
from ._increases import read_increases
from ._layout import Layout
from ._lives import Lives
from ._problems import RowWarnings
from ._terms import EVERY_ROW, Terms, filled

NO_PRODUCT = len(PRODUCTS)


class CheckedRows(Terms):
    """A checked batch. Bad rows stay in it, with the product `NO_PRODUCT`."""

    def __init__(self, batch: Batch, layout: Layout, basis: Basis, remarks: RowWarnings) -> None:
        super().__init__(batch, layout, remarks)
        lives = Lives(self, basis)
        with np.errstate(invalid="ignore", over="ignore"):
            lives.read_members()
            self._read_size()
            readers = {"number": self.read_number, "word": self.read_word, "list": self.read_list}
            for name, column in COLUMNS.items():
                if column.holds in readers:
                    readers[column.holds](name)
            self.read_number("rating")
            self.indices = read_increases(self)
            lives.read_dependants()
            lives.read_retirement()
            self._apply_rules(self.given | self._count_schedule())
        self.sex_words = lives.sex_words
        cause = "its cells do not match the header's; quote any that hold the separator, and see that it is not cut off"
        self.refuse(np.flatnonzero(batch.misaligned), "", cause)

    @property
    def products(self) -> Array:
        """Each row's index in `PRODUCTS`."""
        return np.where(self.bad, NO_PRODUCT, self.columns["product"]) if self._faults else self.columns["product"]

    @property
    def native(self) -> _core.Book:
        return _core.Book(self.row_numbers.size, self.columns | {"product": self.products})

    def labels(self) -> dict[str, pl.Series]:
        """Products go by their usual names."""
        labels = super().labels()
        if "product" in labels:
            codes = np.broadcast_to(self.products, self.bad.shape).astype(np.uint32)
            labels["product"] = pl.Series([*PRODUCTS, None]).gather(codes)
        return labels

    def skip_bad(self) -> int:
        """Note for a warning that the bad rows are left out, and count them."""
        self.remark("a bad row is left out; value the book to see why", self.bad)
        return int(self.bad.sum())

    def require_inflation(self) -> None:
        """Refuse the rows that follow it, for want of its curve."""
        remedy = "follows inflation, which needs a curve: pass inflation= (--inflation)"
        if (linked := self.columns["escalation_link"] > 0).any():
            is_worded = self.codes("escalation", vocabulary(LINK_WORDS))[0] >= 0
            self.flag(linked & is_worded, "escalation", remedy)
            self.flag(linked & ~is_worded, "escalation_type", remedy)
        self.flag(self.columns["revaluation_link"] > 0, "revaluation", remedy)

    def _read_size(self) -> None:
        """Take `amount` or `notional`, whichever is given."""
        size = self.values("amount", EVERY_ROW)
        notional = self.values("notional", EVERY_ROW)
        if "notional" in self.layout.places:
            both = (np.abs(size) > 0) & (np.abs(notional) > 0) & (size != notional)
            self.flag(both, "notional", "differs from the amount; give only one of them")
            size = np.where(np.isnan(size) | (np.abs(notional) > 0), notional, size)
        if "amount" in self.layout.places or "notional" in self.layout.places:
            message = "the amount or notional is empty, and is taken as 1"
            self.doubts.append((message, np.isnan(size)))
        self.columns["amount"] = filled(size, 1)

    def _count_schedule(self) -> dict[str, Array]:
        """Check the two ways to give a swap's or a bond's dates. Return the counts of dates and of fixed rates."""
        term, listed, rates = (self.given[name] for name in ("term", "times", "fixed"))
        frequency = self.columns["frequency"]
        message = "a term of 0 pays nothing; leave it empty for a life annuity"
        self.doubts.append((message, (term == 0) & self.holding(["annuity"])))
        if (needed := self.holding(products_requiring("fixed"))).any():
            self.flag(needed & np.isnan(rates), "fixed", "is needed for this product")
        if not (scheduled := self.holding(SCHEDULED)).any():
            return {DATES: np.ones(1), RATES: rates}
        by_times, by_term = scheduled & (listed > 0), scheduled & np.isnan(listed)
        twice = by_times & ((term > 0) | (self.given["deferral"] > 0))
        self.flag(twice, "times", "gives the schedule, so term and deferral must be empty")
        self.flag(by_term & (frequency == 0), "frequency", "must be a number for a swap or a bond")
        self.flag(by_term & ~(term > 0), "term", "is needed for a swap or a bond, unless it lists its times")
        dates = np.where(by_term, np.round(term * frequency), np.where(by_times, listed, 1))
        # A term that gives too few dates or too many is at fault itself, and not the times.
        return {
            DATES: np.where(by_term & ((dates < 1) | (dates > _core.MOST_PAYMENTS)), np.nan, dates),
            RATES: rates,
        }

    def _apply_rules(self, terms: dict[str, Array]) -> None:
        terms = terms | {"frequency": self.columns["frequency"]}
        for rule in RULES:
            if terms.keys() >= set(rule.terms) and self.cells(rule.blamed) is not None:
                fields = {rule.blamed, *rule.terms, *rule.beside} & COLUMNS.keys()
                bound = self.holding(name for name in PRODUCTS if all(name in products_using(f) for f in fields))
                self.flag(bound & rule.broken(terms), rule.blamed, rule.reason)
