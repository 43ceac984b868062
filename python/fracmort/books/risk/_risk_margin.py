"""The risk margin: the cost of holding the standard formula's capital for longevity until the book has run off."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ..._checks import Array, choice, number, thread_count, vector
from ..._text import valued_at
from ..._values import Value
from ...basis import Basis
from ...pricing import PRODUCTS, Curve
from .._market import Market
from ..reading._layout import Headings, ReadingOptions
from ..reading._problems import RowWarnings, remedy_unless_skipped
from ..reading._source import OpenBook, open_book
from ..valuation._valuer import valued

_COUNTED = ("annuity", "longevity_swap", "longevity_bond", "s_forward")
SCOPE = "It covers longevity alone: no other risk, and no diversification with any."


class Regime(NamedTuple):
    """The yearly cost of capital, and the taper with its floor."""

    cost: float
    taper: float
    floor: float

    @classmethod
    def of(cls, regime: str, cost: float | None, taper: float | None, floor: float | None) -> "Regime":
        """Return a regime's, with any that are given in their place."""
        named = REGIMES[choice("regime", regime.lower() if isinstance(regime, str) else regime, REGIMES)]
        given = zip(cls._fields, named, (cost, taper, floor), strict=True)
        hint = "it is a decimal, so write 6% as 0.06"
        return cls(
            *(number(name, usual if own is None else own, least=0, most=1, hint=hint) for name, usual, own in given)
        )


REGIMES = {
    "eu": Regime(0.06, 1.0, 0.0),  # Delegated Regulation (EU) 2015/35, Articles 37 and 39.
    # As amended by 2026/269. The taper and its floor are from a secondary source.
    "eu_2027": Regime(0.0475, 0.96, 0.5),
    "uk": Regime(0.04, 0.9, 0.25),  # For life business: Statutory Instrument 2023/1346.
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RiskMargin(Value):
    """A risk margin for longevity alone. Print it for a summary.

    Attributes:
        value: `cost` times the sum over t of max(`taper`^t, `floor`) `capital[t]`, discounted from t + 1.
        capital: At each whole year t from 0, the rise in the best estimate then if death probabilities were 20% lower
            from then on, for those who are expected to be alive. It is at least 0, and is not discounted.
        cost, taper, floor: The constants.
        skipped_rows: The bad rows left out.
        date: The valuation date.
    """

    value: float
    capital: Array
    cost: float
    taper: float
    floor: float
    skipped_rows: int
    date: dt.date

    def __post_init__(self) -> None:
        self._set(capital=vector("capital", self.capital))

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, ready for JSON."""
        return self._arguments() | {"capital": self.capital.tolist(), "date": self.date.isoformat()}

    def _constants(self) -> str:
        taper = f", tapered by {self.taper:g} a year to a floor of {self.floor:g}" if self.taper < 1 else ""
        doubt = " (both from a secondary source)" if (self.taper, self.floor) == REGIMES["eu_2027"][1:] else ""
        return f"a cost of capital of {100 * self.cost:g}%{taper}{doubt}"

    def __str__(self) -> str:
        return (
            f"{valued_at(self.date)}Risk margin: {self.value:,.2f}, at {self._constants()}\n"
            f"The standard formula's capital for longevity starts at {self.capital[0]:,.2f}.\n{SCOPE}"
        )


def risk_margin(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Curve | None = None,
    regime: str = "eu",
    cost: float | None = None,
    taper: float | None = None,
    floor: float | None = None,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: str = "stop",
    progress: bool = False,
    threads: int | None = None,
) -> RiskMargin:
    """Return the cost of capital on the projected longevity shock of the standard formula. It covers no other risk.

    Bought annuities, swaps, bonds and S-forwards reduce it. Options and q-forwards are left out, with a warning.

    Args:
        book, basis, curve, inflation, columns, sheet, encoding, day_first, born_from, bad_rows, progress, threads: As
            for `book_risk`. The curve should be the risk-free one, with no matching or volatility adjustment.
        regime: The constants: "eu" (6%, 1, 0), "eu_2027" (4.75%, 0.96, 0.5) or "uk" (4%, 0.9, 0.25). The 0.96 and
            the 0.5 are from a secondary source.
        cost, taper, floor: Any of them in place of the regime's.
    """
    terms, remedy = Regime.of(regime, cost, taper, floor), remedy_unless_skipped(bad_rows)
    market = Market(basis, curve, inflation)
    opened = open_book(book, market, ReadingOptions(columns, day_first, born_from), sheet, encoding)
    return margin_of(opened, market, terms, remedy, progress, thread_count(threads))


def margin_of(
    opened: OpenBook, market: Market, terms: Regime, remedy: str | None, progress: bool, threads: int
) -> RiskMargin:
    """Return it for an open book."""
    valuer, remarks, skipped = market.valuer(market.physical), RowWarnings(), 0
    shock = _core.ProjectedShock(valuer, market.shocked)
    batches = opened.valued(
        lambda rows: valued(valuer, rows, threads, remark=True), remarks, remedy=remedy, progress=progress
    )
    for rows, _ in batches:
        shock.add(rows.native, np.zeros(rows.bad.size, np.uint32))
        others = rows.holding(name for name in PRODUCTS if name not in _COUNTED)
        rows.remark("the risk margin gives no credit for an option or a q-forward", others & ~rows.bad)
        skipped += rows.skip_bad()
    remarks.warn()
    today = np.maximum(shock.by_year(), 0)
    today = today[: np.flatnonzero(today).max(initial=0) + 1]
    years = np.arange(today.size + 1.0)
    discounts = np.asarray(market.curve.discount(years))
    capital, weights = today / discounts[:-1], np.maximum(terms.taper ** years[:-1], terms.floor)
    value = terms.cost * float(weights * capital @ discounts[1:])
    return RiskMargin(value=value, capital=capital, **terms._asdict(), skipped_rows=skipped, date=market.basis.date)
