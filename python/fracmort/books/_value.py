"""Value a book in memory."""

from collections.abc import Iterable, Mapping

import polars as pl

from ..basis import Basis
from ..pricing._curves import Curve
from ._book import OpenBook
from ._problems import Remarks
from ._valuer import Request, Valuer


def value_book(
    book: object,
    basis: Basis,
    curve: Curve,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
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
            (by default annuity), `sex`, `age` and the contracts' fields; `dependant_sex`, `dependant_age` and
            `dependant_share` add a survivor's pension. A fractional age interpolates between the whole ages' values.
        basis: The mortality. Use `basis.risk_neutral` to set its prices of risk.
        curve: The discount curve.
        columns: Your heading for any column whose name is not recognised, as in {"amount": "Pension p.a."}.
        sheet: The sheet of a workbook that has several books.
        encoding: That of a text file which is not Unicode, such as "windows-1250". It matters only to ids.
        best_estimate: Add the value under the physical measure, as `best_estimate`.
        sensitivities: Add derivatives per unit, as `d_level`, `d_rate` and so on: True for all those of
            `fm.sensitivities`, or their names. `d_sigma` and `d_passing` are for a relative rise in every cohort's.
        cash_flows: Add each year's expected payments, undiscounted and under the physical measure, as `cash_flow_1`,
            `cash_flow_2` and so on.
        bad_rows: "stop" raises `BadRowsError` before valuing. "mark" values the rest, and adds a `problem` column.
        threads: The most to use, by default every CPU. It never changes a result.
    """
    request = Request.of(best_estimate, sensitivities, cash_flows, bad_rows, [basis])
    valuer = Valuer(basis, curve, request, threads)
    remarks = Remarks()
    batches = OpenBook(book, basis, columns, sheet, encoding).valued(
        valuer.results, remarks, remedy=request.remedy, size=valuer.batch_rows, in_memory=True
    )
    results = [frame for _, frame in batches]
    remarks.warn()
    return pl.concat(results, rechunk=False) if results else pl.DataFrame(schema=valuer.schema)
