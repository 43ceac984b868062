"""Value a book in memory."""

from collections.abc import Iterable

import polars as pl

from ...basis import Basis
from ...pricing import Curve
from .._market import Market
from ..reading._layout import Groups, Headings, ReadingOptions
from ..reading._problems import RowWarnings
from ..reading._source import open_book
from ..valuation._valuer import ValueOptions, Valuer


def value_book(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    inflation: Curve | None = None,
    by: Groups = None,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    best_estimate: bool = False,
    sensitivities: bool | Iterable[str] = False,
    cash_flows: bool = False,
    bad_rows: str = "stop",
    threads: int | None = None,
) -> pl.DataFrame:
    """Return each row's `id`, present `value` and numerical `error`, in the book's order, as a Polars frame.

    Values are under the basis's pricing measure, and each depends on its own row alone.

    Args:
        book: A CSV, xlsx or Parquet file, or a pandas, Polars or Arrow frame. Its columns are `id`, `product`
            (by default annuity), `sex`, `age` or `birth_date`, the contracts' fields, and a scheme's, which the manual
            lists. A fractional age interpolates between the whole ages' values.
        basis: The mortality, and the valuation date. `basis.at` moves the date, and `basis.risk_neutral` sets the
            prices of risk.
        curve: The discount curve.
        inflation: A curve whose discount factor is 1 over the price index, for the rows that follow it.
        by: Headings of the book, such as "status", to keep beside the values for `fm.total_values`. It adds each
            row's `duration` too.
        columns: Your heading for any column whose name is not recognised, as in {"amount": "Pension p.a."}, or `None`
            to leave one out.
        sheet: The sheet of a workbook that has several books.
        encoding: That of a text file which is not Unicode, such as "windows-1250". It matters only to ids.
        day_first: Whether 02/07/1960 is in July, if no date in its column shows that.
        born_from: For years of birth with two digits, the first of the hundred years that they lie in.
        best_estimate: Add the value under the physical measure, as `best_estimate`.
        sensitivities: Add derivatives per unit, as `d_level`, `d_rate` and so on: True for all those of
            `fm.sensitivities` and "inflation", or their names. `d_sigma` and `d_passing` are for a relative rise in
            every cohort's.
        cash_flows: Add each year's expected payments, undiscounted and under the physical measure, as `cash_flow_1`,
            `cash_flow_2` and so on.
        bad_rows: "stop" raises `BadRowsError`. "mark" values the rest, and adds a `problem` column.
        threads: The most to use, by default every CPU. It never changes a result.
    """
    market, reading = Market(basis, curve, inflation), ReadingOptions(columns, day_first, born_from, by)
    request = ValueOptions.of(best_estimate, sensitivities, cash_flows, bad_rows, [market], duration=bool(reading.by))
    valuer = Valuer(market, request, threads)
    opened = open_book(book, market, reading, sheet, encoding, may_be_empty=True)
    remarks = RowWarnings()
    batches = opened.valued(
        valuer.results,
        remarks,
        remedy=request.remedy,
        size=valuer.batch_rows,
        check_first=request.is_slow,
        overlap=threads != 1,
    )
    results = [frame for _, frame in batches]
    remarks.warn()
    return pl.concat(results, rechunk=False) if results else pl.DataFrame(schema=valuer.schema(opened.layout))
