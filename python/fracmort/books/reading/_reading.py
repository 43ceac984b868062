"""What was understood of a book and its curves, in figures that an actuary can check against the administrator's."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ... import _core
from ..._text import escaped, printable, text_table
from ...pricing import Curve, FlatCurve, SegmentCurve
from .._market import Market
from ._rows import CheckedRows

Reading: TypeAlias = dict[str, Any]

MOST_COUNTED_TOGETHER = 2_000_000  # Rows. They take 48 MB.
_PARTS = {"in_payment": "in payment", "deferred": "deferred", "bought": "bought annuities", "hedges": "other hedges"}
_ABSENT = {"died": "have died", "left": "have left", "not_joined": "have not yet joined"}  # In the core's order.
_PARTS |= _ABSENT


class Census:
    """Counts a book's good rows, a batch at a time."""

    def __init__(self) -> None:
        self._heads = _core.HeadCount(MOST_COUNTED_TOGETHER)
        self._sums = np.zeros((2, len(_PARTS)))  # Each part's rows, and its amounts.
        self._without_amount = 0
        self._absent = dict.fromkeys(_ABSENT, 0.0)  # People.

    def add(self, rows: CheckedRows) -> None:
        """Take a batch that has been valued."""
        amounts, good = rows.native.column("amount") * rows.native.column("count"), ~rows.bad
        parts = np.select([~rows.holding(_core.BENEFITS), amounts < 0], [3, 2], rows.native.column("deferral") > 0)
        absence = rows.native.column("absence").astype(int)
        for number, part in enumerate(_ABSENT, 1) if absence.any() else ():
            own = good & (absence == number)
            parts[own] = list(_PARTS).index(part)
            self._absent[part] += rows.native.column("count")[own][
                np.unique(rows.parsed.names[0][own], return_index=True)[1]
            ].sum()
        self._sums += [np.bincount(parts, weights, len(_PARTS)) for weights in (good, np.where(good, amounts, 0))]
        self._heads.add(rows.native, rows.parsed.names[0], good & (parts < 2))
        self._without_amount += int((good & (absence == 0) & rows.parsed.lacks_amount).sum())

    def reading(self, market: Market) -> Reading:
        """Return the figures, ready for JSON."""
        (people, _), *groups, is_exact = self._heads.totals()
        parts: Reading = {
            part: {"rows": int(rows), "amount": float(amount)}
            for part, rows, amount in zip(_PARTS, *self._sums, strict=True)
        }
        for part, (heads, ages) in zip(_PARTS, groups, strict=False):
            parts[part] |= {"people": heads, "mean_age": round(ages / heads, 4) if heads else None}
        parts |= {part: {"rows": parts[part]["rows"], "people": float(heads)} for part, heads in self._absent.items()}
        indices = market._fits.indices
        return {
            "rows": int(self._sums[0].sum()),
            "people": people,
            "people_are_exact": is_exact,
            **parts,
            "rows_without_amount": self._without_amount,
            "curve": _described(market.curve),
            **indices.described(_described),
            "inflation_volatility": indices.volatility,
        }


def _described(curve: Curve) -> dict[str, Any]:
    date = getattr(curve, "date", None)
    return {
        "flat_rate": float(curve.rate) if isinstance(curve, FlatCurve) else None,
        **(
            {"segment_rates": curve.rates.tolist(), "segment_ends": curve.ends.tolist()}
            if isinstance(curve, SegmentCurve)
            else {}
        ),
        **{name: getattr(curve, name, None) for name in ("kind", "compounding", "volatility_adjustment")},
        "date": date and date.isoformat(),
    }


def headline(reading: Reading) -> str:
    """Return the numbers of people and rows."""
    people, rows = reading["people"], reading["rows"]
    heads = f"{'' if reading['people_are_exact'] else 'at most '}{people:,.0f} {'person' if people == 1 else 'people'}"
    absent = sum(reading[part]["rows"] for part in _ABSENT)
    apart = f", and {absent:,} more of those who are not members on the date" if absent else ""
    return f"Read as {heads} in {rows - absent:,} row{'s' * (rows - absent != 1)}{apart}"


def membership(reading: Reading) -> tuple[list[str], list[list[str]]]:
    """Return a table's header, and a row for each part that the book has. The two of pensions are always shown."""

    def shown(number: float | None, form: str) -> str:
        return "" if number is None else format(number, form)

    forms = {"people": ",.0f", "rows": ",", "amount": ",.2f", "mean_age": ".1f"}
    parts = {
        title: reading[part] for part, title in _PARTS.items() if reading[part]["rows"] or "mean_age" in reading[part]
    }
    if hedges := parts.get(_PARTS["hedges"]):  # Notionals of different products do not add up.
        parts[_PARTS["hedges"]] = {"rows": hedges["rows"]}
    rows = [[title, *(shown(part.get(name), form) for name, form in forms.items())] for title, part in parts.items()]
    return ["", "people", "rows", "yearly pensions", "mean age"], rows


def curve_in_words(curve: Mapping[str, Any]) -> str:
    """Say what kind a curve is, and how it is compounded."""
    if (rate := curve["flat_rate"]) is not None:
        return f"{100 * rate:g}% at all maturities, with {curve['compounding']} compounding"
    if rates := curve.get("segment_rates"):
        spans = [
            f"{100 * rate:g}% before {end:g} years" for rate, end in zip(rates, curve["segment_ends"], strict=False)
        ]
        return f"annual segment rates of {', '.join([*spans, f'{100 * rates[-1]:g}% after'])}"
    kind = f"{curve['kind']} rates" if curve["kind"] else "no stated kind"
    adjusted = {None: "", True: " and a volatility adjustment", False: " and no volatility adjustment"}
    day = f", dated {curve['date']}" if curve["date"] else ""
    return f"a curve of {kind}{day}, with {curve['compounding']} compounding{adjusted[curve['volatility_adjustment']]}"


def curves_of(reading: Reading) -> dict[str, Mapping[str, Any]]:
    """Return each curve's description, under its role."""
    inflation = {"Inflation": reading["inflation"]} if reading["inflation"] else {}
    return {"Discount rates": reading["curve"], **inflation, **reading["indices"]}


def volatility_in_words(reading: Reading) -> dict[str, str]:
    """Say what caps and floors are worth, if the market has any inflation."""
    volatility = reading["inflation_volatility"]
    words = f"{100 * volatility:g}% a year" if volatility else "none, so caps and floors have no time value"
    return {"Volatility of inflation": words} if len(curves_of(reading)) > 1 else {}


def rules_applied(reading: Reading) -> tuple[list[str], list[list[str]]]:
    """Return a table's header, and a row for each term of each rule."""
    rows = [
        [escaped(each["rule"]), each["term"], printable(each["value"]), f"{each['rows']:,}"]
        for each in reading["rules"]
    ]
    return ["rule", "term", "value", "rows"], rows


def missing_amounts(reading: Reading) -> str:
    """Return the line that counts the rows with no amount, if there are any."""
    count, rows = reading["rows_without_amount"], reading["rows"]
    return f"NO AMOUNT was given for {count:,} of the {rows:,} rows, and each is valued at 1" if count else ""


def with_reading(result: str, reading: Reading | None) -> str:
    """Return a result's summary, followed by what was read. A result from an earlier release has no reading."""
    if reading is None:
        return result
    curves = {role: curve_in_words(curve) for role, curve in curves_of(reading).items()} | volatility_in_words(reading)
    curves |= {"Stress": reading["stress"]} if "stress" in reading else {}
    rules = ["", text_table(*rules_applied(reading), left=3)] if reading["rules"] else []
    lines = [*filter(None, [result, missing_amounts(reading)]), "", headline(reading), text_table(*membership(reading))]
    return "\n".join([*lines, *(f"{role}: {words}" for role, words in curves.items()), *rules])
