"""Value a book, measure its risk, and write both into one HTML file."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timezone
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from ..._errors import InputError, recording
from ..._plotting import load_matplotlib
from ..._storage import PathLike, as_path, replacing
from ..._version import installed_version
from ..reading._bound_book import BoundBook
from ..reading._reading import headline, membership, missing_amounts, rules_applied
from ..risk._book_risk import BookRisk
from ..risk._capital import Capital, CapitalOptions
from ..risk._risk_margin import MarginProjection, MarginTerms, falls
from ..valuation._record import InputFiles
from ..valuation._totals import Totals
from ..valuation._valuer import ValueOptions, Valuer
from . import _assumptions, _charts
from ._tables import ReportTable, Sampled, Tables, steps_for


def write_page(
    book: BoundBook,
    output: PathLike,
    title: str,
    terms: MarginTerms,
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
        slopes = tuple(steps := steps_for(market))
        valuer = Valuer(book, ValueOptions(True, slopes, True), options.threads or None, duration=True)
        capital, totals = Capital(book, options), Totals(list(book.layout.groups))
        projection = MarginProjection(book, terms)
        with ThreadPoolExecutor(1) as thread:
            if options.threads != 1:
                thread.submit(load_matplotlib)
            for rows, own, results in capital.gather(valuer.results, wide=True):
                totals.add(rows, results)
                projection.add(rows, falls(own.best_estimate, own.shock))
        position = capital.position
        if position.rows() == [0]:
            raise InputError(f"{book.layout.file} has no good row to report on")
        summary, risk, margin = totals.summary(book), capital.risk(), projection.margin()
        tables, reading = Tables(summary, risk, margin, steps), book.reading()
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
            inputs=described,
            reading=headline(reading),
            membership=ReportTable(*membership(reading)),
            rules=ReportTable(*rules_applied(reading), left=3) if reading["rules"] else None,
            missing_amounts=missing_amounts(reading),
            columns=book.layout.used,
            unused=book.layout.unused,
            assumptions=_assumptions.assumptions(market, reading, options),
            cohorts=_assumptions.cohorts(basis),
            notes=basis.provenance.get("notes", []),
            backtest=backtest,
            charts={
                "cash_flows": _charts.cash_flows(tables.flows, basis.date),
                "losses": _charts.embedded(risk.plot()),
                "survival": _charts.survival(
                    basis, position.ages or {basis.sexes[0]: 65}, options.seed, options.threads or None
                ),
            },
            warnings=warnings,
        )
        scratch.write_text(page, "utf-8", errors="backslashreplace")
    return risk


def _render(**content: object) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests["sampled"] = lambda cell: isinstance(cell, Sampled)
    return environment.from_string(files("fracmort.books.report").joinpath("report.html").read_text("utf-8")).render(
        content
    )
