"""Read an economic scenario generator's curves in long form, as markets."""

from collections.abc import Mapping

from ..._checks import instance
from ..._errors import FracmortWarning, InputError, recording, warn
from ..._text import call
from ..._vocabulary import SCENARIO_HEADINGS
from ...data.curves import CurveConventions, CurveQuantity
from ...pricing import Compounding, ZeroCurve
from ...tabular import RateUnit, key_of, listing
from ...tabular.records import open_records
from .._market import Market, checked_market
from ._long_table import LongTable, Series
from ._scenario_words import CURVE, INFLATION, header_score, role_of


@recording()
def read_markets(
    source: object,
    market: Market,
    *,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str | float] | None = None,
    quantity: CurveQuantity | None = None,
    compounding: Compounding | None = None,
    unit: RateUnit | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, Market]:
    """Read scenarios of interest and inflation in long form, and return a market for each, by name, for `Book.revalue`.

    Each row has a `scenario` and a `maturity`. It then has a column for each curve, or else a `variable` that names a
    curve, and its `value`. A nominal curve replaces the market's, and one of inflation the index that it names.

    Args:
        source: A CSV, Parquet or xlsx file, or a frame.
        market: It gives the basis, the volatility of inflation, the names of the indices, and any curve that the file
            lacks.
        columns: Your heading for "scenario", "maturity", "variable" or "value", and your heading or variable for
            "curve", "inflation" or an index's name, where those are not recognised.
        where: The cells of the rows to keep, by heading, as in {"Timestep": 0}.
        quantity, compounding, unit: As for `read_curve`, for every curve whose heading does not say.
        sheet, encoding: As for `read_book`.
    """
    base, conventions = checked_market(market), CurveConventions(quantity, compounding, unit).checked()
    roles = [CURVE, *(base._fits.indices.names or [INFLATION])]
    given = _checked_columns(columns, roles)
    table = LongTable(open_records("source", source, sheet, encoding, header_score), given, where)
    names, scenarios = table.scenarios()
    curves = dict[str, list[ZeroCurve]]()
    for role, series in _by_role(table, roles, given).items():
        place = f"{table.file}, curve {series.name!r:.60}"
        points = table.points(series, names, scenarios)
        curves[role] = conventions.curves(
            place, series.words, table.titles, "nominal" if role == CURVE else "inflation", names, *points
        )

    def market_of(number: int) -> Market:
        own = {role: each[number] for role, each in curves.items()}
        curve = own.pop(CURVE, base.curve)
        named = base._fits.indices.curves | own if base._fits.indices.names else None
        return base.replace(curve=curve, inflation=named or own.get(INFLATION, base.inflation))

    return {name: market_of(number) for number, name in enumerate(names)}


def _checked_columns(columns: Mapping[str, str] | None, roles: list[str]) -> dict[str, str]:
    known = {key_of(name): name for name in (*SCENARIO_HEADINGS, "maturity", *roles)}
    given = instance(
        "columns", {} if columns is None else columns, dict, "headings by what they hold, such as {'curve': 'Nominal'}"
    )
    for name in (name for name in given if key_of(str(name)) not in known):
        raise InputError(f"columns may name {listing(list(known.values()))}, not {name!r:.40}")
    return {known[key_of(name)]: instance("a heading", text, str, "text") for name, text in given.items()}


def _by_role(table: LongTable, roles: list[str], given: Mapping[str, str]) -> dict[str, Series]:
    """Match the file's series to the market's curves, and warn of the rest."""
    every, chosen = table.series(), dict[str, Series]()
    has = listing([each.name for each in every])
    unclaimed = [each for each in every if key_of(each.name) not in {key_of(given.get(role, "")) for role in roles}]
    for role in roles:
        if role in given:
            found = [each for each in every if key_of(each.name) == key_of(given[role])]
        else:
            found = [each for each in unclaimed if role_of(each.name, each.words, table.titles, roles[1:]) == role]
        if len(found) > 1 or (role in given and not found):
            example = call(columns={role: (found or every)[0].name})
            raise InputError(f"{table.file} must have one series for {role}, but has {has}; choose it, as in {example}")
        if found:
            chosen[role] = found[0]
    example = call(columns={CURVE: every[0].name if every else "Rate"})
    if not chosen:
        raise InputError(f"{table.file} has no series that is known as a curve; name one, as in {example}")
    if unused := [each.name for each in every if not any(each is own for own in chosen.values())]:
        kept = [role for role in roles if role not in chosen]
        remedy = f"; if one is the market's {kept[0]}, say so, as in {call(columns={kept[0]: 'Name'})}" if kept else ""
        warn(f"{table.file} has series that are not used: {listing(unused)}{remedy}", FracmortWarning)
    return chosen
