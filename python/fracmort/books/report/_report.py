"""Value a book, measure its risk, and write both into one HTML file."""

from collections.abc import Mapping
from datetime import datetime, timezone
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from ..._checks import Seed, instance
from ..._errors import InputError, recording
from ..._storage import PathLike, as_path, refuse_overwrite, replacing
from ..._version import installed_version
from ...basis import Basis
from ...pricing import Curve
from .._market import Market
from ..reading._layout import Groups, Headings, ReadingOptions
from ..reading._problems import RowWarnings
from ..reading._source import OpenBook, open_book
from ..risk._book_risk import BookRisk
from ..risk._capital import CapitalOptions
from ..risk._risk_margin import SCOPE, Regime, margin_of
from ..valuation._record import input_files
from ..valuation._summary import BookSummary
from ..valuation._totals import Totals
from ..valuation._valuer import ValueOptions, Valuer
from . import _assumptions, _charts
from ._tables import STEPS, Sampled, Tables


def write_report(
    book: object,
    basis: Basis,
    curve: Curve,
    output: PathLike,
    *,
    inflation: Curve | None = None,
    title: str = "Longevity valuation",
    by: Groups = None,
    lives: bool = True,
    level_error: float = 0.0,
    regime: str = "eu",
    level: float = 0.995,
    scenarios: int = 100_000,
    seed: Seed = 0,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    bad_rows: str = "stop",
    sources: Mapping[str, PathLike] | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> BookRisk:
    """Write a book's values, cash flows, sensitivities, capital and risk margin to a page, and return its risk.

    The page needs no network and has no script. It names its inputs and assumptions, and lists every warning. It is
    written whole or not at all, and never over an input.

    Args:
        book, basis, curve, inflation, by, lives, level_error, level, scenarios, seed, columns, sheet, encoding,
            day_first, born_from, bad_rows, progress, threads: As for `book_risk`, but `lives` is on by default.
        output: A path that ends in .html.
        title: The page's heading.
        regime: As for `risk_margin`.
        sources: Other files to name and to protect, as in {"basis": "basis.json"}.
    """
    study = CapitalOptions.of(lives, level_error, level, scenarios, seed, bad_rows, progress, threads)
    terms, market = Regime.of(regime, None, None, None), Market(basis, curve, inflation)
    instance("title", title, str, "text")
    if (target := as_path("output", output)).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the output's name must end in .html, not {target.name!r}")
    inputs = input_files(book, sources)
    refuse_overwrite(target, inputs.values())
    with recording() as warnings, replacing(target) as scratch:
        opened = open_book(book, market, ReadingOptions(columns, day_first, born_from, by), sheet, encoding)
        described, backtest = _assumptions.inputs(inputs, basis), _assumptions.backtest(basis)
        position = study.position(opened, market)
        if not position.rows.any():
            raise InputError(f"{opened.file} has no good row to report on")
        risk = study.risk(position)
        summary = _summary(opened, market, study)
        margin = margin_of(opened, market, terms, study.remedy, progress, study.threads)
        tables = Tables(summary, risk, margin)
        page = _render(
            title=title,
            date=basis.date,
            made=datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M UTC"),
            version=installed_version(),
            risk=risk,
            seed=study.seed,
            has_bought_annuities=position.has_bought_annuities,
            tables=tables,
            margin=margin,
            margin_scope=SCOPE,
            inputs=described,
            columns=opened.layout.used,
            unused=opened.layout.unused,
            assumptions=_assumptions.assumptions(market, study),
            cohorts=_assumptions.cohorts(basis),
            notes=basis.provenance.get("notes", []),
            backtest=backtest,
            charts={
                "cash_flows": _charts.cash_flows(tables.flows, basis.date),
                "losses": _charts.embedded(risk.plot()),
                "survival": _charts.survival(basis, position.ages, study.seed, study.threads or None),
            },
            warnings=warnings,
        )
        scratch.write_text(page, "utf-8", errors="replace")
    return risk


def _summary(opened: OpenBook, market: Market, study: CapitalOptions) -> BookSummary:
    names = [name for name in STEPS if name != "inflation" or market.inflation]
    request = ValueOptions.of(True, names, True, "stop" if study.remedy else "mark", [market], duration=True)
    valuer, totals, remarks = (
        Valuer(market, request, study.threads or None),
        Totals(list(opened.layout.groups)),
        RowWarnings(),
    )
    for rows, results in opened.valued(
        valuer.results, remarks, remedy=study.remedy, size=valuer.batch_rows, check_first=False, progress=study.progress
    ):
        totals.add(rows, results)
    remarks.warn()
    return totals.summary(market.basis.date, opened.layout.unused)


def _render(**content: object) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests["sampled"] = lambda cell: isinstance(cell, Sampled)
    return environment.from_string(files("fracmort.books.report").joinpath("report.html").read_text("utf-8")).render(
        content
    )
