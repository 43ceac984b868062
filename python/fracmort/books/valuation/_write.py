"""Value a book of any length into a file, and keep a record of the run."""

from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime, timezone
from typing import Any

from ..._errors import recording
from ..._storage import PathLike, as_path, refuse_overwrite, replacing, write_document
from ..._version import installed_version
from ...basis import Basis
from ...model import encode
from ...pricing import Curve, instruction_set
from .._market import Market
from ..reading._layout import Groups, Headings, ReadingOptions
from ..reading._problems import RowWarnings
from ..reading._source import open_book
from ._outputs import is_sheet, require_room, writer_for
from ._record import basis_digest, digest, input_files
from ._summary import BookSummary
from ._totals import Totals
from ._valuer import ValueOptions, Valuer


@recording()
def write_values(
    book: object,
    basis: Basis,
    curve: Curve,
    output: PathLike,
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
    sources: Mapping[str, PathLike] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> BookSummary:
    """Write what `value_book` would return to a file, in memory that does not grow with the book, and return totals.

    The file is written whole or not at all, and never over an input. A record of the run goes beside it, under its
    name with ".run.json" added: the version, the date, the options, the totals and each file's SHA-256.

    Args:
        book, basis, curve, inflation, columns, sheet, encoding, day_first, born_from, best_estimate, sensitivities,
            cash_flows, bad_rows, threads: As for `value_book`.
        by: Headings of the book, such as "status", to give totals and durations by.
        output: A path that ends in .csv, .parquet or .xlsx. In CSV, an id that a spreadsheet would take for a formula
            gets a leading apostrophe.
        sources: Other files to name in the record and to protect, as in {"basis": "basis.json"}.
        progress: Show a progress bar, if on a terminal.
    """
    market, reading = Market(basis, curve, inflation), ReadingOptions(columns, day_first, born_from, by)
    request = ValueOptions.of(best_estimate, sensitivities, cash_flows, bad_rows, [market], duration=bool(reading.by))
    target = as_path("output", output)
    write = writer_for(target)
    record = target.with_name(f"{target.name}.run.json")
    inputs = input_files(book, sources)
    for path in (target, record):
        refuse_overwrite(path, inputs.values())
    valuer = Valuer(market, request, threads)
    opened = open_book(book, market, reading, sheet, encoding)
    layout, remarks = opened.layout, RowWarnings()
    totals = Totals(list(layout.groups))
    batches = opened.valued(
        valuer.results,
        remarks,
        remedy=request.remedy,
        size=valuer.batch_rows,
        check_first=request.is_slow or is_sheet(target),
        overlap=threads != 1,
        progress=progress,
        limit=require_room if is_sheet(target) else None,
    )

    # The record replaces an earlier one only once the output has.
    with (
        recording() as warnings,
        replacing(record, like=target) as scratch_record,
        replacing(target) as scratch,
        ThreadPoolExecutor(1) as beside,
        closing(batches),
    ):
        digests = beside.submit(lambda: {role: digest(path) for role, path in inputs.items()})
        if threads == 1 or request.is_slow:
            digests.result()
        write(scratch, (totals.add(rows, results) for rows, results in batches), threads != 1)
        described = {role: {"file": str(inputs[role]), "sha256": each} for role, each in digests.result().items()}
        summary = totals.summary(basis.date, layout.unused)
        remarks.warn()
        read_as = {"columns": layout.used, "day_first": layout.day_first, "born_from": reading.born_from}
        content = {
            "fracmort": installed_version(),
            "instruction_set": instruction_set(),
            "finished": datetime.now(timezone.utc).isoformat(timespec="seconds"),
            "inputs": described,
            "output": {"file": str(target), "sha256": digest(scratch)},
            "options": {**request._asdict(), "sheet": sheet, "encoding": encoding, **read_as, "by": reading.by},
            "basis": {
                "year": basis.year,
                "gamma": encode(basis.gamma),
                "theta": basis.theta,
                "sha256": basis_digest(basis),
            },
            "curve": _described(curve),
            "inflation": inflation and _described(inflation),
            "warnings": warnings,
        }
        write_document(scratch_record, "run", 1, content | summary.to_dict())
    return summary


def _described(curve: Curve) -> dict[str, Any]:
    return {"kind": type(curve).__name__, **{name: encode(part) for name, part in curve._arguments().items()}}
