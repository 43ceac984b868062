"""A book's totals under many markets. Those that share a basis share one pass over the book."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ... import _core
from ..._checks import Array, instance
from ..._errors import InputError, recording
from .._market import Market, checked_market
from ..reading._bound_book import BoundBook
from ..reading._reading import Reading
from ..reading._rows import CheckedRows
from ._groups import GroupNumbers

Markets: TypeAlias = Iterable[Market] | Mapping[str, Market]

_TOLERANCE = 1e-5  # Of each total.
_FINENESS = (1, 8)  # Of the pools, in the passes that are tried before a market is valued on its own.
_FEW_MARKETS = 8  # A pass takes about as long as so many valuations.
_MOST_GROUPS = 10_000
_MOST_TOTALS = 20_000_000  # Markets times groups, which take about 2 GB.


def named_markets(markets: Markets) -> tuple[pl.Series, list[Market]]:
    """Return the result's column `scenario`, and the markets that it names."""
    if isinstance(markets, Mapping):
        names = [instance("a scenario's name", name, str, "text") for name in markets]
        listed, column = list(markets.values()), pl.Series("scenario", names, pl.String)
    elif isinstance(markets, Iterable) and not isinstance(markets, str):
        listed = list(markets)
        column = pl.Series("scenario", range(len(listed)), pl.Int64)
    else:
        raise InputError(f"markets must be a list of markets, or a dictionary of them by name, not {markets!r:.60}")
    if not listed:
        raise InputError("markets must have at least one market")
    return column, list(map(checked_market, listed))


class Revaluation:
    """Totals a book under each of some markets. `bind` opens the book on one of them.

    With `describe`, `reading` says afterwards what was understood of the book and of the first market's curves.
    """

    def __init__(
        self,
        markets: Sequence[Market],
        bind: Callable[[Market], BoundBook],
        threads: int,
        *,
        progress: bool = False,
        describe: bool = False,
    ) -> None:
        self._markets, self._bind, self._threads, self._progress = markets, bind, threads, progress
        self._groups = GroupNumbers(min(_MOST_GROUPS, _MOST_TOTALS // len(markets)), "so many markets")
        self._keys: list[str] = []
        self._figures: dict[int, Array] = {}  # By market: its rows, values and errors, by group.
        self._describe = describe
        self.reading: Reading | None = None
        self.skipped_rows = 0
        """The most bad rows that any market left out."""

    @recording()
    def totals(self) -> pl.DataFrame:
        """Return `rows`, `value` and `error` for each `scenario`, by its position, and each group."""
        for market in self._markets:
            market._warn()
        families = _families(self._markets)
        for family in families:
            # The warning of a curve that ends too soon is that of the shortest. Many bases' fits are not kept.
            lead = min((self._markets[i] for i in family), key=_last_maturity)
            self._value_family(lead if len(families) <= _FEW_MARKETS else replace(lead), family)
        labels = self._groups.labels
        figures = np.zeros((3, len(self._markets), len(labels) if self._keys else 1))
        for place, own in self._figures.items():
            figures[:, place, : own.shape[1]] = own[:, : figures.shape[2]]
        rows, value, error = figures.reshape(3, -1)
        if not np.isfinite(value).all():
            raise InputError("the totals overflow; check the amounts, the escalation and the curves' rates")
        scenario, group = np.indices(figures.shape[1:]).reshape(2, -1)
        cells = {key: pl.Series([label[key] for label in labels], dtype=pl.String).gather(group) for key in self._keys}
        frame = pl.DataFrame(
            {"scenario": scenario, **cells, "rows": rows.astype(np.int64), "value": value, "error": error}
        )
        return frame.filter(pl.col("rows") > 0).sort("scenario", *cells, nulls_last=True) if cells else frame

    def _value_family(self, lead: Market, left: list[int]) -> None:
        for fineness in _FINENESS:
            if len(left) > _FEW_MARKETS:
                left = self._pooled(lead, left, fineness)
        if left:
            self._one_by_one(lead, left)

    def _pooled(self, lead: Market, places: list[int], fineness: int) -> list[int]:
        """Value some markets from one pass, and return those whose totals lack the tolerance."""
        pools = _core.BookRevaluation(lead._fits.priced, [self._markets[i]._fits.curves for i in places], fineness)
        if not pools.is_affordable:
            return places
        counts = np.zeros(1)

        def check(rows: CheckedRows) -> None:
            """Only a valuation finds every row that must be refused, or warned of."""
            rows.values(lead._fits.main_valuer, self._threads, warn=True)

        for rows, groups, _ in self._batches(lead, check):
            pools.add(rows.native, groups, self._threads)
            counts = _plus(counts, np.bincount(groups, ~rows.bad))
        values, errors, approximations = pools.totals(counts.size, self._threads)
        # Where payments cancel, the totals that valuing each market would give are no better than this either.
        allowed = np.maximum(_TOLERANCE * abs(values) - (errors - approximations), errors - approximations)
        is_met = ((approximations <= allowed) & np.isfinite(errors)).all(axis=1)
        self._figures |= {place: np.array([counts, values[i], errors[i]]) for i, place in enumerate(places)}
        return [place for place, met in zip(places, is_met, strict=True) if not met]

    def _one_by_one(self, lead: Market, places: list[int]) -> None:
        def totals(rows: CheckedRows) -> list[Array]:
            groups, sums, bad = self._groups.of(rows), list[Array](), rows.bad.sum()
            for market in (self._markets[i] for i in places):
                valuer = lead._fits.main_valuer if market is lead else lead._fits.passing_valuer(market._fits)
                results = rows.values(valuer, self._threads, warn=True)
                sums.append(np.array([np.bincount(groups, each) for each in results]))
            return sums if rows.bad.sum() == bad else totals(rows)  # A row that one market refuses counts in none.

        figures = np.zeros((len(places), 3, 1))
        for rows, groups, sums in self._batches(lead, totals):
            counts = np.bincount(groups, ~rows.bad)
            figures = _plus(figures, np.array([[counts, *each] for each in sums]))
        self._figures |= dict(zip(places, figures, strict=True))

    def _batches(
        self, lead: Market, value: Callable[[CheckedRows], Any]
    ) -> Iterator[tuple[CheckedRows, NDArray[np.uint32], Any]]:
        """Yield each batch of the book, with its rows' groups and what `value` makes of it."""
        with self._bind(lead) as book:
            self._keys = list(book.layout.groups)
            if self.reading or not self._describe:
                book.census = None
            for rows, result in book.valued(value, check_first=False, may_be_empty=True, progress=self._progress):
                yield rows, self._groups.of(rows), result
            self.skipped_rows = max(self.skipped_rows, book.skipped_rows)
            if book.census:
                self.reading = book.reading(self._markets[0])


def _families(markets: Sequence[Market]) -> list[list[int]]:
    """Return the positions of the markets that have one basis, and check a book's rows alike."""
    numbers, known = dict[object, int](), dict[int, int]()
    families = dict[tuple[object, ...], list[int]]()
    for place, market in enumerate(markets):
        if id(market.basis) not in known:  # Comparing bases is slow.
            known[id(market.basis)] = numbers.setdefault(market.basis, len(numbers))
        families.setdefault((known[id(market.basis)], *market._fits.checker_key), []).append(place)
    return list(families.values())


def _last_maturity(market: Market) -> float:
    return float(getattr(market.curve, "times", [math.inf])[-1])


def _plus(sums: Array, more: NDArray[Any]) -> Array:
    """Add figures whose last axis is the group's. Either may lack the later groups."""
    longer, shorter = (sums, more) if sums.shape[-1] >= more.shape[-1] else (more, sums)
    total = longer.astype(float)
    total[..., : shorter.shape[-1]] += shorter
    return total
