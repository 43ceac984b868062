"""Choose one curve from a file, and settle what its numbers mean."""

import re
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import PurePath
from typing import get_args

import numpy as np

from ..._checks import Array, choice, instance
from ..._errors import FracmortWarning, InputError, warn
from ..._text import call
from ..._vocabulary import ERRORS, OWN_CONVENTIONS
from ...pricing import COMPOUNDINGS, CURVE_KINDS, Compounding, CurveKind, ZeroCurve
from ...tabular import (
    UNITS,
    RateUnit,
    decimal_mark,
    fold,
    has_percent_sign,
    is_number,
    listing,
    parse_numbers,
    text_of,
)
from ...tabular.formats import Document, check_calculated, load, read_sheets
from ._curve_layouts import Curves, Publisher, find_curves
from ._curve_words import (
    CurveQuantity,
    compounding_of,
    has_volatility_adjustment,
    is_plain_rate,
    kind_of,
    quantities_in,
    quantity_of,
    without_quantity,
)
from ._zero_rates import divisor_of, require_possible, zero_rates

MAX_MATURITY = 200


def read_curve(
    source: object,
    *,
    name: str | None = None,
    compounding: Compounding | None = None,
    quantity: CurveQuantity | None = None,
    kind: CurveKind | None = None,
    unit: RateUnit | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> ZeroCurve:
    """Read a curve from a table of maturities with rates, discount factors or an index, or from EIOPA's workbook.

    `source` is a pandas or Polars frame, or the path of a text, xlsx or Parquet file. Maturities are in years, unless
    they or their heading say otherwise. What the file leaves open is asked for by an `InputError`.

    - `name`: the curve's heading, if there are several; in EIOPA's workbook, the country or "Euro".
    - `compounding`: "annual", "continuous", "semiannual", "quarterly" or "monthly", for rates.
    - `quantity`: "zero" for zero rates, "forward" for each period's own rate, such as year-on-year inflation,
      "discount" for discount factors, or "index" for the levels of an index. Par rates are refused.
    - `kind`: "nominal", "real" or "inflation", in place of what the heading or the titles say.
    - `unit`: "decimal" or "percent", for rates without percent signs.
    - `sheet`: a workbook's sheet. In EIOPA's, the default is the spot curve without volatility adjustment.
    - `encoding`: that of a text file which is not Unicode. By default Windows-1252 is guessed.

    The logarithm of the discount factor is linear between maturities, and the last forward rate continues. The
    curve has a `date` if EIOPA's code or its own name gives one, and a `kind` and a `volatility_adjustment` if the
    file tells them.
    """
    name = None if name is None else instance("name", name, str, "the heading of a curve, such as 'Euro'")
    compounding = None if compounding is None else choice("compounding", compounding, COMPOUNDINGS)
    quantity = None if quantity is None else choice("quantity", quantity, get_args(CurveQuantity))
    unit = None if unit is None else choice("unit", unit, UNITS)
    kind = None if kind is None else choice("kind", kind, CURVE_KINDS)
    document = load("source", source, sheet=sheet, encoding=encoding, default_sheet="RFR_spot_no_VA")
    table = read_sheets(document, _only_table)
    curve = _choose(table, name, quantity)
    place = f"{table.sheet.where()}, curve {table.names[curve]!r:.60}"
    heading = fold(table.names[curve])
    words = f"{heading} | {table.titles}"
    conventions = {"unit": unit, "compounding": compounding}
    if publisher := _publisher(table, words, conventions):
        unit, compounding = publisher.unit, publisher.compounding
    held, is_assumed = quantity_of(place, publisher.quantity if publisher else heading, table.titles, quantity)
    kind = kind or kind_of(heading, table.titles) or (publisher.kind if publisher else None)
    times, values, signed = _points(table, curve, place)

    if held in ("discount", "index"):
        what = "discount factors" if held == "discount" else "an index"
        for option in (option for option, given in conventions.items() if given):
            warn(f"{place} holds {what}, to which {option}= does not apply; leave it out", FracmortWarning)
        compounding = "continuous"
    else:
        values = values / np.where(signed, 1, divisor_of(place, words, values, signed, unit))
        require_possible(place, times, values, "check the rates, and unit=")
        compounding = compounding_of(place, heading, table.titles, compounding)
    times, rates = zero_rates(place, words, held, kind, compounding, times, values)
    if is_assumed and np.ptp(rates) > 0 and (kind == "inflation" or not is_plain_rate(heading)):
        warn(
            f"{place} is read as zero rates, each the mean from today to its maturity; confirm that with "
            f"{call(quantity='zero')}, or pass 'forward' if each is the rate of one period alone",
            FracmortWarning,
        )
    adjusted = _is_adjusted(table, curve, heading, document)
    return ZeroCurve(times, rates, compounding, table.date(curve), kind=kind, volatility_adjustment=adjusted)


def _only_table(document: Document) -> Curves:
    tables = [table for each in document.sheets if (table := find_curves(each))]
    check_calculated(document, {table.sheet.name: table.rows for table in tables})
    if not tables:
        raise InputError(
            f"{document.file} has no table of rates by maturity; give it a header with the columns maturity, "
            "and zero_rate or discount_factor"
        )
    if len(tables) > 1:
        best = max(tables, key=lambda table: ("forward" not in quantities_in(table.titles), len(table.positions)))
        raise InputError(
            f"{document.file} has curves on several sheets: {listing([table.sheet.name for table in tables])}; "
            f"choose one, as in {call(sheet=best.sheet.name)}"
        )
    return tables[0]


def _choose(table: Curves, name: str | None, quantity: str | None) -> int:
    names, headings = table.names, {curve: fold(text) for curve, text in table.names.items()}
    if name is not None:
        found = [curve for curve in names if names[curve] == text_of(name.strip())]
        found = found or [curve for curve, text in headings.items() if text == fold(name)]
    else:
        held = {curve: next(iter(quantities_in(text)), "") for curve, text in headings.items()}
        found = [curve for curve in held if held[curve] == quantity] if quantity in ("forward", "index") else []
        found = found or [curve for curve in held if held[curve] not in ("forward", "par", "index")] or list(held)
        # One curve is often given both ways. Its discount factors need no conventions.
        is_one = len({without_quantity(headings[curve]) for curve in found}) == 1
        if sorted(held[curve] for curve in found) == ["discount", "zero"] and is_one:
            found = [curve for curve in found if held[curve] == (quantity or "discount")]
    if len(found) == 1:
        return found[0]
    problem = "has several curves" if name is None else f"has {len(found) or 'no'} curves named {name!r:.60}"
    counts = Counter(names.values())
    unique = [names[curve] for curve in found or names if counts[names[curve]] == 1]
    example = next(iter(get_close_matches(name or "", unique, 1) or unique), None)
    remedy = "give each its own heading" if example is None else f"choose one, as in {call(name=example)}"
    raise InputError(f"{table.sheet.where()} {problem}: it has {listing(list(names.values()))}; {remedy}")


def _publisher(table: Curves, words: str, conventions: Mapping[str, str | None]) -> Publisher | None:
    """A publisher's conventions hold only where the file says nothing else, and then no argument may change them."""
    publisher = table.publisher
    if not publisher or set(quantities_in(words)) - {publisher.quantity} or re.search(OWN_CONVENTIONS, words):
        return None
    for option, given in conventions.items():
        if given not in (None, known := getattr(publisher, option)):
            raise InputError(
                f"{table.sheet.file} has the rates of {publisher.name}, whose {option} is {known}, not {given}; "
                f"leave out {option}="
            )
    return publisher


def _is_adjusted(table: Curves, curve: int, heading: str, document: Document) -> bool | None:
    """Tell whether the rates have a volatility adjustment. EIOPA's is 0 in some countries."""
    if is_number(size := table.adjustments.get(curve, "")):
        return bool(text_of(size).strip("0.,"))
    files = (fold(PurePath(source.name).stem) for source in document.sources)
    return has_volatility_adjustment(heading, fold(table.sheet.name), table.titles, *files)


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
