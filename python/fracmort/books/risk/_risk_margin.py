"""The risk margin: the cost of holding the standard formula's capital for longevity until the book has run off."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ... import _core
from ..._checks import Array, choice, number, vector
from ..._text import valued_at
from ..._values import Value
from ..reading._bound_book import BoundBook
from ..reading._rows import CheckedRows

RegimeName: TypeAlias = Literal["eu", "eu_2027", "uk"]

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


class MarginProjection:
    """Projects the standard formula's shock over a book's run-off. `add` fills it, a batch at a time."""

    def __init__(self, book: BoundBook) -> None:
        self._book = book
        self.valuer = book.fits.valuer(book.fits.physical)
        self._shock = _core.ProjectedShock(self.valuer, book.fits.shocked)

    def add(self, rows: CheckedRows) -> None:
        """Take a batch whose rows `valuer` has accepted."""
        _, taken = self._shock.add(rows.native, np.zeros(rows.bad.size, np.uint32))
        rows.warn("the risk margin gives no credit for an option or a q-forward", ~taken & ~rows.bad)

    def margin(self, terms: Regime) -> RiskMargin:
        """Return the margin of the rows that were added."""
        market, today = self._book.market, np.maximum(self._shock.by_year(), 0)
        today = today[: np.flatnonzero(today).max(initial=0) + 1]
        years = np.arange(today.size + 1.0)
        discounts = np.asarray(market.curve.discount(years))
        capital, weights = today / discounts[:-1], np.maximum(terms.taper ** years[:-1], terms.floor)
        value = terms.cost * float(weights * capital @ discounts[1:])
        skipped = self._book.skipped_rows
        return RiskMargin(value=value, capital=capital, **terms._asdict(), skipped_rows=skipped, date=market.basis.date)


def margin_of(book: BoundBook, terms: Regime, progress: bool, threads: int) -> RiskMargin:
    """Return a book's risk margin."""
    projection = MarginProjection(book)
    for rows, _ in book.valued(lambda rows: rows.values(projection.valuer, threads, warn=True), progress=progress):
        projection.add(rows)
    return projection.margin(terms)
