"""Value a book, measure its risk, and write both into one HTML file."""

from collections.abc import Mapping
from datetime import datetime, timezone
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from ..._errors import InputError, recording
from ..._storage import PathLike, as_path, replacing
from ..._version import installed_version
from ..reading._bound_book import BoundBook
from ..risk._book_risk import BookRisk
from ..risk._capital import Capital, CapitalOptions
from ..risk._risk_margin import SCOPE, MarginProjection, Regime
from ..valuation._record import InputFiles
from ..valuation._totals import Totals
from ..valuation._valuer import ValueOptions, Valuer
from . import _assumptions, _charts
from ._tables import STEPS, Sampled, Tables


def write_page(
    book: BoundBook,
    output: PathLike,
    title: str,
    terms: Regime,
    options: CapitalOptions,
    sources: Mapping[str, PathLike] | None,
) -> BookRisk:
    """Write the report from one pass over the book, and return the book's risk."""
    market, basis = book.market, book.market.basis
    if (target := as_path("output", output)).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the output's name must end in .html, not {target.name!r}")
    inputs = InputFiles(book.source, sources)
    inputs.protect(target)
    with recording() as warnings, replacing(target) as scratch, book:
        described, backtest = _assumptions.inputs(inputs, basis), _assumptions.backtest(basis)
        slopes = tuple(name for name in STEPS if name != "inflation" or market.inflation)
        valuer = Valuer(book, ValueOptions(True, slopes, True), options.threads or None, duration=True)
        capital, totals, projection = Capital(book, options), Totals(list(book.layout.groups)), MarginProjection(book)
        for rows, results in capital.gather(valuer.results, wide=True):
            totals.add(rows, results)
            projection.add(rows)
        position = capital.position
        if position.rows() == [0]:
            raise InputError(f"{book.layout.file} has no good row to report on")
        summary, risk, margin = totals.summary(basis.date, book.layout.unused), capital.risk(), projection.margin(terms)
        tables = Tables(summary, risk, margin)
        page = _render(
            title=title,
            date=basis.date,
            made=datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M UTC"),
            version=installed_version(),
            risk=risk,
            seed=options.seed,
            has_bought_annuities=position.has_bought_annuities,
            tables=tables,
            margin=margin,
            margin_scope=SCOPE,
            inputs=described,
            columns=book.layout.used,
            unused=book.layout.unused,
            assumptions=_assumptions.assumptions(market, options),
            cohorts=_assumptions.cohorts(basis),
            notes=basis.provenance.get("notes", []),
            backtest=backtest,
            charts={
                "cash_flows": _charts.cash_flows(tables.flows, basis.date),
                "losses": _charts.embedded(risk.plot()),
                "survival": _charts.survival(basis, position.ages, options.seed, options.threads or None),
            },
            warnings=warnings,
        )
        scratch.write_text(page, "utf-8", errors="replace")
    return risk


def _render(**content: object) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests["sampled"] = lambda cell: isinstance(cell, Sampled)
    return environment.from_string(files("fracmort.books.report").joinpath("report.html").read_text("utf-8")).render(
        content
    )
