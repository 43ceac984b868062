"""A batch's terms: each as it was given, and with its default filled in for the core."""

from collections.abc import Iterable

import numpy as np

from ..._checks import Array
from ...pricing import PRODUCTS
from ...tabular.records import Batch, Mask
from .._columns import COLUMNS, products_requiring, products_using
from ._cells import Cells, vocabulary
from ._layout import Layout
from ._problems import RowWarnings

EVERY_ROW = np.ones(1, bool)


class ProductMask:
    """Tells which rows hold some products. A bit for each product is several times quicker than a look-up."""

    def __init__(self, names: Iterable[str], codes: Array, known: Mask) -> None:
        self._names = list(names)
        kind = np.min_scalar_type(2 ** len(self._names) - 1)
        self._bits = np.left_shift(known, codes.astype(kind), dtype=kind)

    def __call__(self, products: Iterable[str]) -> Mask:
        found: Mask = (self._bits & sum(1 << self._names.index(name) for name in products)).astype(bool)
        return found


class Terms(Cells):
    """An array of one entry stands for a whole column."""

    def __init__(self, batch: Batch, layout: Layout, remarks: RowWarnings) -> None:
        super().__init__(batch, layout, remarks)
        self.columns: dict[str, Array] = {}
        """For the core, with defaults filled in."""
        self.given: dict[str, Array] = {}
        """Each term as it was given, with NaN for an empty cell. For a list, its length."""
        product, unknown = self.codes("product", vocabulary(COLUMNS["product"].words))
        self.flag(unknown, "product", f"must be one of {', '.join(PRODUCTS)}")
        self.columns["product"] = filled(product, list(PRODUCTS).index("annuity"))
        self.holding = ProductMask(PRODUCTS, self.columns["product"], ~unknown)

    def store(self, name: str, values: Array) -> None:
        """Keep a term. Where its product has no use for it, it may only be empty, 0 or its default."""
        default = COLUMNS[name].default
        if (requiring := products_requiring(name)) and (needed := self.holding(requiring)).any():
            self.flag(needed & np.isnan(values), name, "is needed for this product")
        if self.cells(name) is not None and not self.holding(products_using(name)).all():
            self.flag_misplaced((np.abs(values) > 0) & (values != default), name)
        self.given[name] = values
        self.columns[name] = filled(values, default)

    def flag_misplaced(self, where: Mask, name: str) -> None:
        """Refuse those of the rows whose product has no use for a column."""
        using = products_using(name)
        others = self.holding(product for product in PRODUCTS if product not in using)
        self.flag(where & others, name, f"applies only to {', '.join(using)}; leave it empty")

    def read_number(self, name: str, used: Mask = EVERY_ROW) -> None:
        used = used if self.cells(name) is None else used & self.holding(products_using(name))
        self.store(name, self.values(name, used))

    def read_word(self, name: str) -> None:
        words = COLUMNS[name].words
        codes, unknown = self.codes(name, vocabulary(words))
        self.flag(unknown, name, f"must be {' or '.join(spellings.split()[0] for spellings in words.values())}")
        self.store(name, codes)

    def read_list(self, name: str) -> None:
        lists = self.lists(name)
        self.flag_misplaced(lists.holding(lists.pool != 0), name)
        self.given[name] = np.where(lists.length > 0, lists.length, np.nan)
        self.columns |= {f"{name}_{part}": array for part, array in lists._asdict().items()}


def filled(values: Array, default: float | Array) -> Array:
    """Return a column with a default in its empty cells."""
    empty = np.isnan(values)
    return np.where(empty, default, values) if empty.any() else values
