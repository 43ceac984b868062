"""Choose one curve from a file, and settle what its numbers mean."""

import re
from dataclasses import replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from ..._checks import Array, choice, instance
from ..._errors import FracmortWarning, InputError, warn
from ..._vocabulary import COMPOUNDING_NAMES, CURVE_KINDS, CURVE_PER_CENT, ERRORS, OTHER_COMPOUNDING, OWN_CONVENTIONS
from ...pricing import COMPOUNDINGS, Compounding, ZeroCurve
from ...tabular import (
    UNITS,
    RateUnit,
    decimal_mark,
    fold,
    has_percent_sign,
    listing,
    parse_numbers,
    rate_divisor,
    text_of,
)
from ...tabular.formats import check_calculated, load
from ._curve_layouts import Curves, find_curves

CurveQuantity: TypeAlias = Literal["zero", "discount"]
MAX_MATURITY = 200

# Between these bounds rates are taken as decimals. Outside them they could as well be percentages.
SURELY_DECIMAL = (-0.02, 0.15)
_POSSIBLE = (-0.2, 1.0)


def read_curve(
    source: object,
    *,
    name: str | None = None,
    compounding: Compounding | None = None,
    quantity: CurveQuantity | None = None,
    unit: RateUnit | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> ZeroCurve:
    """Read a curve from a table of maturities with zero rates or discount factors, or from EIOPA's workbook.

    `source` is a pandas or Polars frame, or the path of a text, xlsx or Parquet file. Maturities are in years, unless
    they or their heading say otherwise. What the file leaves open is asked for by an `InputError`.

    - `name`: the curve's heading, if there are several; in EIOPA's workbook, the country or "Euro".
    - `compounding`: "annual" or "continuous", for zero rates.
    - `quantity`: "zero" for zero rates, or "discount" for discount factors. Par and forward rates are refused.
    - `unit`: "decimal" or "percent", for zero rates without percent signs.
    - `sheet`: a workbook's sheet. In EIOPA's, the default is the spot curve without volatility adjustment.
    - `encoding`: that of a text file which is not Unicode. By default Windows-1252 is guessed.

    The logarithm of the discount factor is linear between maturities, and the last forward rate continues. The
    curve has a `date` if EIOPA's code or its own name gives one.
    """
    name = None if name is None else instance("name", name, str, "the heading of a curve, such as 'Euro'")
    compounding = None if compounding is None else choice("compounding", compounding, COMPOUNDINGS)
    quantity = None if quantity is None else choice("quantity", quantity, get_args(CurveQuantity))
    unit = None if unit is None else choice("unit", unit, UNITS)
    document = load("source", source, sheet=sheet, encoding=encoding, default_sheet="RFR_spot_no_VA")
    tables = [table for each in document.sheets if (table := find_curves(each))]
    check_calculated(document, {table.sheet.name: table.rows for table in tables})
    if not tables:
        raise InputError(
            f"{document.file} has no table of rates by maturity; give it a header with the columns maturity, "
            "and zero_rate or discount_factor"
        )
    if len(tables) > 1:
        sheets = listing([table.sheet.name for table in tables])
        raise InputError(f"{document.file} has curves on several sheets; pass sheet=, one of {sheets}")
    table = tables[0]
    curve = _choose(table, name, quantity)
    place = f"{table.sheet.where()}, curve {table.names[curve]!r:.60}"
    heading = fold(table.names[curve])
    words = f"{heading} | {table.titles}"
    conventions = {"unit": unit, "compounding": compounding}
    # A publisher's conventions hold only where the file says nothing else.
    says_more = set(_kinds(words)) - {"zero"} or re.search(OWN_CONVENTIONS, words)
    if publisher := None if says_more else table.publisher:
        for option, given in conventions.items():
            if given not in (None, known := getattr(publisher, option)):
                raise InputError(
                    f"{document.file} has the rates of {publisher.name}, whose {option} is {known}, not {given}; "
                    f"leave out {option}="
                )
        unit, compounding = publisher.unit, publisher.compounding
    held = _quantity(place, "zero" if publisher else heading, table.titles, quantity)
    times, values, signed = _points(table, curve, place)

    if held == "discount":
        for option in (option for option, given in conventions.items() if given):
            warn(f"{place} holds discount factors, to which {option}= does not apply; leave it out", FracmortWarning)
        if np.any(values[times == 0] != 1) or np.any(values <= 0):
            raise InputError(f"{place}: discount factors must be positive, and 1 at maturity 0")
        times, values = times[times > 0], values[times > 0]
        _require_possible(place, times, -np.log(values) / times, "are these discount factors, per 1 paid?")
        return replace(ZeroCurve.from_discounts(times, values), date=table.date(curve))
    values = values / np.where(signed, 1, _divisor(place, words, values, signed, unit))
    _require_possible(place, times, values, "check the rates, and unit=")
    return ZeroCurve(times[times > 0], values[times > 0], _compounding(place, words, compounding), table.date(curve))


def _kinds(text: str) -> list[str]:
    return [kind for kind, pattern in CURVE_KINDS.items() if re.search(rf"\b({pattern})\b", text)]


def _choose(table: Curves, name: str | None, quantity: str | None) -> int:
    headings = {curve: fold(text) for curve, text in table.names.items()}
    if name is not None:
        found = [curve for curve, text in headings.items() if text == fold(name)]
    else:
        kinds = {curve: next(iter(_kinds(text)), "") for curve, text in headings.items()}
        found = [curve for curve, kind in kinds.items() if kind not in ("forward", "par")] or list(kinds)
        # One curve is often given both ways. Its discount factors need no conventions.
        qualifiers = {
            re.sub(rf"\b({'|'.join(CURVE_KINDS.values())}|annual|continuous)\b|[% ]", "", headings[c]) for c in found
        }
        if sorted(kinds[curve] for curve in found) == ["discount", "zero"] and len(qualifiers) == 1:
            found = [curve for curve in found if kinds[curve] == (quantity or "discount")]
    if len(found) == 1:
        return found[0]
    problem = "has several curves" if name is None else f"has {len(found) or 'no'} curves named {name!r:.60}"
    raise InputError(f"{table.sheet.where()} {problem}; pass name=, one of {listing(list(table.names.values()))}")


def _quantity(place: str, heading: str, titles: str, asked: CurveQuantity | None) -> str:
    own = _kinds(heading)
    general = _kinds(titles)
    if len(general) > 1 and general[-1] == "unclear":
        general.pop()
    if own and own[0] != "unclear":
        said = own[0]
    elif len(general) == 1:
        said = general[0]
    else:
        said = "unclear" if own or general else ""
    if re.search(r"\brates?\b", heading) and not own and said in ("", "discount"):
        said = "zero"
    if said in ("forward", "par"):
        raise InputError(f"{place} holds {said} rates; use the publisher's spot curve, or bootstrap zero rates first")
    if said in ("zero", "discount"):
        if asked not in (None, said):
            raise InputError(f"{place} is labelled as {said!r}, not {asked!r}; leave out quantity=")
        return said
    if asked is None:
        raise InputError(
            f"{place} does not say that it holds zero rates. Par yields, such as the US Treasury's daily rates, and "
            "swap rates must be bootstrapped first; otherwise pass quantity='zero' or quantity='discount'"
        )
    return asked


def _points(table: Curves, curve: int, place: str) -> tuple[Array, Array, Array]:
    """Return increasing maturities in years, their values, and 1 for each value that had a percent sign."""
    sheet = table.sheet
    cells = table.cells(curve)
    counts, per_year = table.maturities()
    mark = decimal_mark([*cells, *counts], place, separator=sheet.separator, thousands=False)
    times = parse_numbers(counts, mark, lambda i: sheet.where(*table.place(table.key, i))) / per_year
    values = parse_numbers(cells, mark, lambda i: sheet.where(*table.place(curve, i)))
    known = np.flatnonzero(~np.isnan(values))
    if unknown := [i for i, cell in enumerate(cells) if text_of(cell).lower() in ERRORS]:
        first = f"{sheet.where(*table.place(curve, unknown[0]))}: {cells[unknown[0]]!r}"
        warn(f"{first} is a spreadsheet's error; the curve leaves out {len(unknown)} such maturities", FracmortWarning)
    if (wrong := known[~((times[known] >= 0) & (times[known] <= MAX_MATURITY))]).size:
        raise InputError(
            f"{sheet.where(*table.place(table.key, wrong[0]))}: a maturity must be from 0 to {MAX_MATURITY} years, "
            f"not {times[wrong[0]]:g}; if these are months or days, say so in the heading"
        )
    distinct, firsts, copies = np.unique(times[known], return_index=True, return_inverse=True)
    if (clashes := known[values[known] != values[known[firsts]][copies]]).size:
        raise InputError(
            f"{sheet.where(*table.place(curve, clashes[0]))}: maturity {times[clashes[0]]:g} has a second, "
            "conflicting value; keep one curve, or give each its own column"
        )
    if not np.any(distinct > 0):
        raise InputError(f"{place} has no value at a positive maturity")
    shown = [sheet.marks.formats.get(table.place(curve, i)) == "%" for i in range(len(cells))]
    return distinct, values[known[firsts]], np.logical_or(has_percent_sign(cells), shown).astype(float)[known[firsts]]


def _divisor(place: str, words: str, values: Array, signed: Array, asked: str | None) -> float:
    """Return what to divide the rates without a per cent sign by. Beside some that have one, only `asked` can tell."""
    divisor = rate_divisor(values, SURELY_DECIMAL, heading=100 if re.search(CURVE_PER_CENT, words) else 1, asked=asked)
    if asked or signed.all() or (divisor > 0 and not signed.any()):
        return float(divisor)
    raise InputError(
        f"{place} has rates from {values.min():g} to {values.max():g}, and it is unclear whether they are "
        "percentages; pass unit='percent' or unit='decimal'"
    )


def _compounding(place: str, words: str, asked: Compounding | None) -> Compounding:
    if re.search(OTHER_COMPOUNDING, words):
        raise InputError(f"{place} is compounded neither annually nor continuously; convert it to discount factors")
    said = [kind for kind in COMPOUNDINGS if re.search(COMPOUNDING_NAMES[kind], words)]
    if len(said) == 1 and asked not in (None, said[0]):
        raise InputError(f"{place} has {said[0]} compounding, not {asked}; leave out compounding=")
    if asked is None and len(said) != 1:
        raise InputError(
            f"{place} does not say how its zero rates are compounded; pass compounding='annual' or "
            "compounding='continuous' (par and swap rates must be bootstrapped first)"
        )
    return asked or said[0]


def _require_possible(place: str, times: Array, rates: Array, hint: str) -> None:
    if (wrong := ~((rates >= _POSSIBLE[0]) & (rates <= _POSSIBLE[1]))).any():
        raise InputError(
            f"{place} gives a zero rate of {rates[wrong][0]:.1%} at {times[wrong][0]:g} years, outside "
            f"{_POSSIBLE[0]:.0%} to {_POSSIBLE[1]:.0%}; {hint}"
        )
