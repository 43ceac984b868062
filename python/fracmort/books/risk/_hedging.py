"""Size candidate hedges to a book by least squares, and measure what they save on other scenarios."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from ... import _core
from ..._checks import Array, choice
from ..._errors import InputError
from ..._progress import progress_bar
from ..._text import printable, text_table, valued_at
from ..._values import Value
from ...pricing import Price
from .._market import Market
from ..reading._bound_book import BoundBook
from ..reading._options import ReadingOptions
from ..reading._reading import with_reading
from ..reading._rows import CheckedRows
from ..reading._source import BookSource
from ._book_risk import VIEWS, BookRisk, View
from ._capital import Capital, CapitalOptions
from ._hedge_rows import candidate_rows, under_headings
from ._position import MOST_RISK_GROUPS, NET, Position, ValuesToday
from ._sources import Draws, Sources

_FIRST_FITTED = 2**32  # The number of a scenario that no measure of risk reaches.
_MOST_FITTED = 50_000  # Sampling then adds at most 0.2% to the variance that a hundred candidates leave.
_FITTED_EACH, _FEWEST_FITTED = 500, 10_000  # Scenarios per candidate that keep within that 0.2%, and a floor.
_LEAST_SPREAD = 1e-3  # Of the largest. A mix of candidates that moves less than this is taken to cancel out.
_NO_RISK = 1e-12  # Per unit of notional, what rounding leaves.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Hedging(Value):
    """Hedges that were sized to a book, and what they do. Print it for a table.

    Attributes:
        view: "run_off" or "one_year": the loss whose variance they minimise.
        notionals: By candidate, in order. One below 0 is sold.
        ids: The candidates'.
        price: What they are worth today at the basis's premiums, and so cost up front.
        cost: That price less their best estimate: what is paid for bearing the risk.
        before, after: The book's risk without and with them, on scenarios that played no part in sizing them.
        columns: The cells of `rows`, by heading.
    """

    view: View
    notionals: Array
    ids: list[str]
    price: float
    cost: float
    before: BookRisk
    after: BookRisk
    columns: dict[str, list[Any]]

    @property
    def rows(self) -> pl.DataFrame:
        """The hedges, under the book's own headings and units. Append them with `how="diagonal_relaxed"`."""
        return pl.DataFrame(self.columns)

    def capital_saved(self, view: View = "one_year") -> Price[float]:
        """Return the fall in the value at risk, with its standard error as `error`."""
        before, after = (case._views()[choice("view", view, VIEWS)] for case in (self.before, self.after))
        return before._fall_to(after, self.before.level)

    def to_dict(self) -> dict[str, Any]:
        """Return the figures, without the scenarios, ready for JSON."""
        return {
            **{name: getattr(self, name) for name in ("view", "ids", "price", "cost")},
            "notionals": self.notionals.tolist(),
            "capital_saved": {view: self.capital_saved(view)._arguments() for view in VIEWS},
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
        }

    def __str__(self) -> str:
        shown, level = self.before._shown, self.before.level
        sizes = text_table(
            ["hedge", "notional"], zip(map(printable, self.ids), map(shown, self.notionals), strict=True)
        )
        rows = []
        for view, title in VIEWS.items():
            tails = [*(case._views()[view].value_at_risk(level) for case in (self.before, self.after))]
            rows.append([title, *map(shown, (*tails, self.capital_saved(view)))])
        summary = "\n".join(
            [
                valued_at(self.before.date) + sizes,
                "",
                text_table([f"{100 * level:g}% value at risk", "before", "after", "saved"], rows),
                "",
                f"At the basis's premiums they cost {shown(self.cost)} over their best estimate, "
                f"and {shown(self.price)} up front.",
                f"They minimise the variance of the {VIEWS[self.view].replace(' ', '-')} loss. "
                f"The saving is measured on {self.before._sample('other scenarios')}, +/- one standard error.",
                self.before._limits(),
            ]
        )
        return with_reading(summary, self.before.reading)


def size_candidates(
    book: BoundBook, candidates: BookSource, view: View, long_only: bool, options: CapitalOptions
) -> Hedging:
    """Return the notionals of the candidates that minimise the variance of a book's loss, and what they do."""
    market = book.market
    offered, rows = _offered(candidates, market, options.threads)
    under_headings(rows.with_columns(notional=1.0), book.layout)  # So that a refusal is quick.
    capital = Capital.of(book, options)

    count = max(_FITTED_EACH * rows.height, _FEWEST_FITTED) if options.precision else options.scenarios
    with progress_bar("sizing", 2, show=options.progress) as advance:
        fitted = Draws(options.seed, _FIRST_FITTED + np.arange(min(count, _MOST_FITTED)), advance)
        own, units = (Sources(position, view, [NET]) for position in (capital.position, offered))
        losses = own.trend(own.physical_law, fitted)[0][0]
        notionals = _least_variance(losses, units.trend(units.physical_law, fitted, NET)[0], long_only)
    rows = rows.with_columns(notional=notionals)

    with BoundBook(BookSource(rows, ReadingOptions()), market) as sized:
        for hedges, values in sized.valued(capital.position.value):
            capital.position.add(hedges, values, np.ones(hedges.bad.size, np.uint32))
    before, after = capital.compare([NET._replace(groups=1), NET])
    today = capital.position.today(by_group=True)
    return Hedging(
        view=view,
        notionals=notionals,
        ids=rows["id"].to_list(),
        price=float(-today.value[1] + 0.0),
        cost=float(today.best_estimate[1] - today.value[1]),
        before=replace(before, reading=book.reading()),
        after=after,
        columns=under_headings(rows, book.layout).to_dict(as_series=False),
    )


def _offered(candidates: BookSource, market: Market, threads: int) -> tuple[Position, pl.DataFrame]:
    """Return one unit of each candidate, in a group of its own, and their terms."""
    position, found = Position(market, threads), list[pl.DataFrame]()

    def of_one_unit(rows: CheckedRows) -> ValuesToday:
        rows.flag(rows.holding(_core.BENEFITS), "product", "must be a hedge on an index, such as q_forward")
        rows.use_one_unit()
        return position.value(rows)

    def require_few(count: int) -> None:
        if count > MOST_RISK_GROUPS:
            raise InputError(f"candidates may have at most {MOST_RISK_GROUPS} rows; offer fewer")

    book = BoundBook(candidates, market)
    book.advice, book.needs_amounts = "correct them", False
    with book:
        for rows, own in book.valued(of_one_unit, limit=require_few):
            position.add(rows, own, (sum(map(len, found)) + np.arange(rows.bad.size)).astype(np.uint32))
            found.append(candidate_rows(rows, market.basis))
    return position, pl.concat(found)


def _least_variance(losses: Array, units: Array, long_only: bool) -> Array:
    """Of notionals that do equally well, such as for twins, return the smallest."""
    units = units - units.mean(axis=1, keepdims=True)
    spreads = units.std(axis=1)
    scales = np.divide(1, spreads, out=np.zeros_like(spreads), where=spreads > _NO_RISK)
    left, singular, right = np.linalg.svd(units.T * scales, full_matrices=False)
    kept = singular > _LEAST_SPREAD * singular[0]
    target = -left.T[kept] @ (losses - losses.mean())
    if not (long_only and target.any()):
        return np.asarray(scales * (right[kept].T @ (target / singular[kept])))
    from scipy.optimize import nnls

    size = math.hypot(*target)
    return np.asarray(scales * size * nnls(singular[kept, None] * right[kept], target / size, maxiter=10_000)[0])
