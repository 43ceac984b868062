"""Size candidate hedges to a book by least squares, and measure what they save on other scenarios."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from ..._checks import Array, Seed, choice, instance
from ..._errors import InputError, recording
from ..._progress import progress_bar
from ..._text import printable, text_table, valued_at
from ..._values import Value
from ...basis import Basis
from ...pricing import Curve, Price
from .._market import Market
from ..reading._layout import Headings, ReadingOptions
from ..reading._problems import RowWarnings
from ..reading._rows import CheckedRows
from ..reading._source import open_book
from ._book_risk import VIEWS, BookRisk
from ._capital import CapitalOptions
from ._groups import MOST_RISK_GROUPS
from ._hedge_rows import candidate_rows, under_headings
from ._position import NET, Position, ValuesToday

_FIRST_FITTED = 2**32  # The number of a scenario that no measure of risk reaches.
_MOST_FITTED = 50_000  # Sampling then adds at most 0.2% to the variance that a hundred candidates leave.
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

    view: str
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

    def capital_saved(self, view: str = "one_year") -> Price:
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
        shown, level, count = self.before._shown, self.before.level, self.before.run_off.losses.size
        sizes = text_table(
            ["hedge", "notional"], zip(map(printable, self.ids), map(shown, self.notionals), strict=True)
        )
        rows = []
        for view, title in VIEWS.items():
            tails = [*(case._views()[view].value_at_risk(level) for case in (self.before, self.after))]
            rows.append([title, *(shown(each.value, each.error) for each in (*tails, self.capital_saved(view)))])
        return "\n".join(
            [
                valued_at(self.before.date) + sizes,
                "",
                text_table([f"{100 * level:g}% value at risk", "before", "after", "saved"], rows),
                "",
                f"At the basis's premiums they cost {shown(self.cost)} over their best estimate, "
                f"and {shown(self.price)} up front.",
                f"They minimise the variance of the {VIEWS[self.view].replace(' ', '-')} loss. "
                f"The saving is measured on {count:,} other scenarios, +/- one standard error.",
                self.before._limits(),
            ]
        )


@recording()
def size_hedges(
    book: object,
    candidates: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Curve | None = None,
    view: str = "run_off",
    long_only: bool = False,
    lives: bool | None = None,
    level_error: float = 0.0,
    level: float = 0.995,
    scenarios: int = 100_000,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: str = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> Hedging:
    """Find the notionals that minimise the variance of a book's loss, beside any hedges that it holds already.

    Args:
        book, basis, curve, inflation, lives, level_error, level, scenarios, seed, columns, sheet, encoding, day_first,
            born_from, bad_rows, progress, threads: As for `book_risk`. Those for reading describe the book alone.
        candidates: A book of up to 100 hedges, which are not annuities. Their notionals and counts are ignored.
        view: "run_off" or "one_year": which loss.
        long_only: Keep every notional at or above 0.
    """
    study = CapitalOptions.of(lives, level_error, level, scenarios, seed, bad_rows, progress, threads)
    view, long_only = choice("view", view, VIEWS), instance("long_only", long_only, bool, "True or False")
    market = Market(basis, curve, inflation)
    offered, rows = _offered(candidates, market, study.threads)
    opened = open_book(book, market, ReadingOptions(columns, day_first, born_from), sheet, encoding)
    under_headings(rows.with_columns(notional=1.0), opened.layout)  # So that a refusal is quick.
    position = study.position(opened, market)

    fitted = _FIRST_FITTED + np.arange(min(study.scenarios, _MOST_FITTED))
    each_apart = [account // 2 for account in range(2 * rows.height)]
    with progress_bar("sizing", 2, show=progress) as advance:
        losses = position.trend(view, NET, study.seed, fitted, advance)[0]
        notionals = _least_variance(losses, offered.trend(view, each_apart, study.seed, fitted, advance), long_only)
    rows = rows.with_columns(notional=notionals)

    before = replace(study.risk(position), unhedged=None)
    sizing = study._replace(lives=False, level_error=0)
    sized = sizing.position(open_book(rows, market, ReadingOptions(None, None, None), None, None), market)
    hedges = sizing.risk(sized)
    shock = float(position.summed(NET).shock[0] + sized.summed(NET).shock[0])
    return Hedging(
        view=view,
        notionals=notionals,
        ids=rows["id"].to_list(),
        price=-hedges.value + 0.0,
        cost=hedges.best_estimate - hedges.value,
        before=before,
        after=_with(before, hedges, shock),
        columns=under_headings(rows, opened.layout).to_dict(as_series=False),
    )


def _offered(candidates: object, market: Market, threads: int) -> tuple[Position, pl.DataFrame]:
    """Return one unit of each candidate, in a group of its own, and their terms."""
    position, remarks, found = Position(market, threads), RowWarnings(), list[pl.DataFrame]()

    def of_one_unit(rows: CheckedRows) -> ValuesToday:
        rows.flag(rows.holding(["annuity"]), "product", "must be a hedge on an index, such as q_forward")
        rows.columns["amount"] = rows.columns["count"] = np.ones(1)
        return position.value(rows)

    def require_few(count: int) -> None:
        if count > MOST_RISK_GROUPS:
            raise InputError(f"candidates may have at most {MOST_RISK_GROUPS} rows; offer fewer")

    opened = open_book(candidates, market, ReadingOptions(None, None, None), None, None, name="candidates")
    for rows, own in opened.valued(of_one_unit, remarks, remedy="correct them", limit=require_few):
        position.add(rows, own, (sum(map(len, found)) + np.arange(rows.bad.size)).astype(np.uint32))
        found.append(candidate_rows(rows, market.basis))
    remarks.warn()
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


def _with(book: BookRisk, hedges: BookRisk, shock: float) -> BookRisk:
    views = {
        view: replace(own, today=own.today + more.today, losses=own.losses + more.losses)
        for (view, own), more in zip(book._views().items(), hedges._views().values(), strict=True)
    }
    return replace(
        book,
        rows=book.rows + hedges.rows,
        value=book.value + hedges.value,
        best_estimate=book.best_estimate + hedges.best_estimate,
        longevity_shock=max(shock, 0.0),
        one_year=views["one_year"],
        run_off=views["run_off"],
    )
