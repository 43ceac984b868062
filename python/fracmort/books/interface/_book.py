"""A book that is read once, and then valued on any market."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import polars as pl

from ..._checks import Seed, choice, instance, thread_count
from ..._errors import InputError, recording
from ..._storage import PathLike
from .._market import Market, checked_market
from .._units import PayPeriod
from ..reading._bound_book import BoundBook
from ..reading._layout import Groups, group_names
from ..reading._options import Headings, ReadingOptions
from ..reading._pickling import checked_state, restored, state_of
from ..reading._problems import BadRows
from ..reading._reading import Reading
from ..reading._source import BATCH_ROWS, BookSource
from ..risk._book_risk import VIEWS, BookRisk, View
from ..risk._capital import Capital, CapitalOptions
from ..risk._hedging import Hedging, size_candidates
from ..risk._risk_margin import MarginTerms, RegimeName, RiskMargin, margin_of
from ..rules._extract import Touched
from ..rules._touched import rule_counts
from ..valuation._payments import payments_of
from ..valuation._revalue import Markets, Revaluation, named_markets
from ..valuation._summary import BookSummary
from ..valuation._valuer import Sensitivities, ValueOptions, Valuer
from ..valuation._write import write_book


def read_book(
    source: object,
    *,
    columns: Headings = None,
    sheet: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    born_from: int | None = None,
    amounts_per: PayPeriod | None = None,
    rules: Mapping[str, Any] | PathLike | None = None,
) -> "Book":
    """Read a book of pensions and hedges once, to value it on any market and at any date.

    A book of up to ten million cells, or about 50 MB of text, is held in memory, and its file is not needed again. A
    larger one is streamed on each use, and is refused if its file has changed. Bad rows and doubtful ones are reported
    when the book is valued, since the basis and the date decide some of them.

    Args:
        source: A CSV, xlsx or Parquet file, a pandas, Polars or Arrow frame, or a dictionary of columns. Its columns
            are `id`, `product` (by default annuity), `sex`, `age` or `birth_date`, the contracts' fields, and a
            scheme's, which the manual lists.
        columns: Your heading for any column whose name is not recognised, as in {"amount": "Pension p.a."}, or `None`
            to leave one out.
        sheet: The sheet of a workbook that has several books.
        encoding: The encoding of a text file which is not Unicode, such as "windows-1250". It matters only to ids.
        day_first: Whether 02/07/1960 is in July, if no date in its column shows that.
        born_from: For years of birth with two digits, the first of the hundred years that they lie in.
        amounts_per: The period that each amount is for, such as "month", in place of any that its heading gives.
        rules: The scheme's terms, stated once, as a dictionary or a TOML file. "all" has terms for every pension.
            "tranches" has them for each heading that holds amounts, and each filled cell there makes a row. "when"
            has them, or "skip", by a heading and its cells. A cell outranks "when", which outranks a tranche, which
            outranks "all". `Book.applied_rules` says what each touched.
    """
    book = open_book(
        source,
        columns=columns,
        sheet=sheet,
        encoding=encoding,
        day_first=day_first,
        born_from=born_from,
        amounts_per=amounts_per,
        rules=rules,
    )
    book._source.load()
    return book


def open_book(
    source: object,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str = "book",
    may_ignore_tables: bool = False,
    **reading: Any,
) -> "Book":
    """Return a book for one use, of which only the columns that are needed will be read. A `Book` is passed on."""
    if not isinstance(source, Book):
        opened = BookSource(source, ReadingOptions(**reading), sheet, encoding, name)
        opened.may_ignore_tables = may_ignore_tables
        return Book._of(opened)
    if given := [key for key, each in {**reading, "sheet": sheet, "encoding": encoding}.items() if each is not None]:
        raise InputError(f"the book has been read already, so {given[0]}= cannot apply; pass it to fm.read_book")
    return source


class Book:
    """A book of pensions and hedges, from `read_book`. It knows no basis and no date.

    It is immutable, can be pickled, and may be shared by threads. Its methods share these arguments:

        market: An `fm.Market`.
        by: Headings of the book, such as "status", to give results by.
        bad_rows: "stop" raises `BadRowsError`. "skip" leaves bad rows out, with a warning. "mark" keeps them, with no
            value and a `problem` column, in a result that has a row for each, and otherwise skips them.
        progress: Show a progress bar, if on a terminal.
        threads: The most to use, by default every CPU. It never changes a result.
    """

    __slots__ = ("_content",)
    _content: BookSource | dict[str, Any]

    def __init__(self, *_: object, **__: object) -> None:
        raise InputError("make a book with fm.read_book, as in fm.read_book('members.csv')")

    @classmethod
    def _of(cls, source: BookSource) -> "Book":
        book = cls.__new__(cls)
        book._content = source
        return book

    @property
    def _source(self) -> BookSource:
        """A pickle is restored on first use, since an error while a pool's worker unpickles would hang the pool."""
        if isinstance(content := self._content, dict):
            content = self._content = restored(content)
        return content

    def __getstate__(self) -> dict[str, Any]:
        return content if isinstance(content := self._content, dict) else state_of(content)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._content = checked_state(state)

    def __repr__(self) -> str:
        rows = self._source.held_rows
        size = "streamed" if rows is None else f"{rows:,} row{'s' * (rows != 1)}"
        return f"<Book from {self._source.layout.file}, {size}: {', '.join(self._source.layout.places)}>"

    def applied_rules(self) -> pl.DataFrame:
        """Return each `rule`, its `term` and `value`, and the `rows` that got it, as a Polars frame.

        A tranche's term "amount" counts its rows, and "skip" counts the lines that were left out.
        """
        source, counts = self._source, []
        if extract := source.layout.extract:
            touched = sum((batch.touched for batch in source.batches(source.layout, BATCH_ROWS)), Touched())
            counts = rule_counts(extract.rules, touched)
        return pl.DataFrame(counts, {**dict.fromkeys(("rule", "term", "value"), pl.String), "rows": pl.Int64})

    def value(
        self,
        market: Market,
        *,
        by: Groups = None,
        best_estimate: bool = False,
        sensitivities: Sensitivities = False,
        cash_flows: bool = False,
        bad_rows: BadRows = "stop",
        threads: int | None = None,
    ) -> pl.DataFrame:
        """Return each row's `id`, present `value` and numerical `error`, in the book's order, as a Polars frame.

        Values are under the basis's pricing measure, and each depends on its own row alone. A fractional age
        interpolates between the whole ages' values. Where rules name tranches, each has a row, with its `tranche`.

        Args:
            by: Keeps those columns beside the values, for `fm.total_values`, and adds each row's `duration`.
            best_estimate: Add the value under the physical measure, as `best_estimate`.
            sensitivities: Add derivatives per unit, as `d_level`, `d_rate` and so on: True for all those of
                `fm.sensitivities`, "inflation" and each index's, such as "inflation_RPI"; or their names.
                `d_sigma` and `d_passing` are for a relative rise in every cohort's.
            cash_flows: Add each year's expected payments, undiscounted and under the physical measure, as
                `cash_flow_1`, `cash_flow_2` and so on.
        """
        options = ValueOptions.of(best_estimate, sensitivities, cash_flows, [checked_market(market)])
        book = BoundBook(self._source, market, by, bad_rows, by_row=True)
        valuer = Valuer(book, options, threads)
        with book:
            return valuer.frame()

    @recording()
    def write_values(
        self,
        market: Market,
        output: PathLike,
        *,
        by: Groups = None,
        best_estimate: bool = False,
        sensitivities: Sensitivities = False,
        cash_flows: bool = False,
        bad_rows: BadRows = "stop",
        sources: Mapping[str, PathLike] | None = None,
        progress: bool = False,
        threads: int | None = None,
    ) -> BookSummary:
        """Write what `value` would return to a file, a batch at a time, and return totals.

        The file is written whole or not at all, and never over an input. A record of the run goes beside it, under its
        name with ".run.json" added: the version, the date, the options, the totals and each file's SHA-256.

        Args:
            output: A path that ends in .csv, .parquet or .xlsx. In CSV, an id that a spreadsheet would take for a
                formula gets a leading apostrophe.
            best_estimate, sensitivities, cash_flows: As for `value`.
            sources: Other files to name in the record and to protect, as in {"basis": "basis.json"}.
        """
        options = ValueOptions.of(best_estimate, sensitivities, cash_flows, [checked_market(market)])
        book = BoundBook(self._source, market, by, bad_rows, by_row=True)
        return write_book(book, options, output, sources, progress, threads)

    def revalue(
        self,
        markets: Markets,
        *,
        by: Groups = None,
        bad_rows: BadRows = "stop",
        progress: bool = False,
        threads: int | None = None,
    ) -> pl.DataFrame:
        """Return the book's total under each of any number of markets, in order, as a Polars frame.

        Its columns are `scenario`, any of `by`, `rows`, `value` and `error`. Each value is within 1e-5 of the total of
        `Book.value`, and `error` says how near. Markets that share a basis share one pass over the book.

        Args:
            markets: A list, for which `scenario` is the position from 0, or a dictionary by name, as from
                `fm.read_markets`. Make each with `market.replace`.
            by: Gives a row for each market and group.
        """
        names, listed = named_markets(markets)
        totals = self._revaluation(listed, by, bad_rows, threads, progress=progress).totals()
        return totals.with_columns(names.gather(totals["scenario"]))

    def _revaluation(
        self, markets: list[Market], by: Groups, bad_rows: BadRows, threads: int | None, **options: bool
    ) -> Revaluation:
        bind = partial(BoundBook, self._source, by=group_names(by), bad_rows=bad_rows)
        return Revaluation(markets, bind, thread_count(threads), **options)

    def payments(self, market: Market, id: str | int) -> pl.DataFrame:
        """Return every payment of the rows with an id, as a Polars frame whose `value` column adds up to their value.

        Each payment has its `row` in the book, its `leg`, its `payee`, its `time` in years, and its `value`, which is
        `amount` x `probability` x `discount`. Probabilities are under the basis's pricing measure.

        Args:
            id: As it stands in the book's `id` column. In a book with no ids, the row's number.
        """
        return self._payments(market, id)[0]

    def _payments(self, market: Market, id: str | int) -> tuple[pl.DataFrame, Reading]:
        """Return the payments, and what was understood of their rows."""
        with BoundBook(self._source, market) as book:
            return payments_of(book, id), book.reading()

    def risk(
        self,
        market: Market,
        *,
        lives: bool | None = None,
        level_error: float = 0.0,
        by: Groups = None,
        level: float = 0.995,
        precision: float | None = None,
        scenarios: int | None = None,
        seed: Seed = 0,
        bad_rows: BadRows = "stop",
        progress: bool = False,
        threads: int | None = None,
    ) -> BookRisk:
        """Simulate the book's cost in run-off and over one year, and apply the Solvency II longevity shock.

        Annuities are owed. Every other product, and an annuity with a negative amount, is a hedge that is held.
        Cohorts move together as the basis's `correlation` says.

        Args:
            lives: Add the randomness of who dies. Rows with the same `member`, or else `id`, and the same sex, age and
                `count`, die together. By default it is left out, with a warning if it would matter.
            level_error: The standard error of the logarithm of the book's own level of mortality, as in 0.05 for about
                5%. It moves annuities, and no index.
            by: Shares the value at risk among the groups.
            level: The confidence level at which the summary gives value at risk and expected shortfall.
            precision: The relative standard error wanted for both values at risk, with and without hedges. It is 0.005
                unless `scenarios` is given alone. If the budget is too small for it, an `AccuracyWarning` says so.
            scenarios: Alone, the size of a plain sample under the physical measure, of which at least 10 must lie
                beyond the level. Beside `precision`, the most to draw, in place of a budget of 500,000.
            seed: A number, or a NumPy `Generator`. With the same number and driver, two books meet the same plain
                scenarios.
        """
        options = CapitalOptions.of(lives, level_error, level, precision, scenarios, seed, progress, threads)
        with BoundBook(self._source, market, by, bad_rows) as book:
            return Capital.of(book, options).risk()

    def risk_margin(
        self,
        market: Market,
        *,
        regime: RegimeName | None = None,
        reinsured_swaps: bool | None = None,
        cost: float | None = None,
        taper: float | None = None,
        floor: float | None = None,
        bad_rows: BadRows = "stop",
        progress: bool = False,
        threads: int | None = None,
    ) -> RiskMargin:
        """Return the cost of capital on the projected longevity shock of the standard formula. It covers no other risk.

        Only reinsurance reduces it: bought annuities, and perhaps swaps. The result counts the other hedges.

        Args:
            market: Its curve should be the risk-free one, with no matching or volatility adjustment.
            regime: The constants: "eu" (6%, 1, 0), "eu_2027" (4.75%, 0.96, 0.5) or "uk" (4%, 0.9, 0.25). The 0.96 and
                the 0.5 are from a secondary source. By default the EU's on the valuation date: "eu_2027" applies from
                30 January 2027.
            reinsured_swaps: Whether the book's longevity swaps are reinsurance. Left unsaid, they count, with a
                warning.
            cost, taper, floor: Any of the three constants, in place of the regime's.
        """
        terms, count = MarginTerms.of(market, regime, reinsured_swaps, cost, taper, floor), thread_count(threads)
        with BoundBook(self._source, market, bad_rows=bad_rows) as book:
            return margin_of(book, terms, progress, count)

    @recording()
    def size_hedges(
        self,
        market: Market,
        candidates: object,
        *,
        view: View = "run_off",
        long_only: bool = False,
        lives: bool | None = None,
        level_error: float = 0.0,
        level: float = 0.995,
        precision: float | None = None,
        scenarios: int | None = None,
        seed: Seed = 0,
        bad_rows: BadRows = "stop",
        progress: bool = False,
        threads: int | None = None,
    ) -> Hedging:
        """Find the notionals that minimise the variance of the book's loss, beside any hedges that it holds already.

        Args:
            candidates: A `Book`, or anything that `read_book` takes, of up to 100 hedges, which are not annuities.
                Their notionals and counts are ignored.
            view: The loss whose variance is minimised.
            long_only: Keep every notional at or above 0.
            lives, level_error, level, precision, scenarios, seed: As for `risk`.
        """
        options = CapitalOptions.of(lives, level_error, level, precision, scenarios, seed, progress, threads)
        choice("view", view, VIEWS)
        instance("long_only", long_only, bool, "True or False")
        offered = open_book(candidates, name="candidates")._source
        with BoundBook(self._source, market, bad_rows=bad_rows) as book:
            return size_candidates(book, offered, view, long_only, options)

    def write_report(
        self,
        market: Market,
        output: PathLike,
        *,
        title: str = "Longevity valuation",
        by: Groups = None,
        lives: bool = True,
        level_error: float = 0.0,
        regime: RegimeName | None = None,
        reinsured_swaps: bool | None = None,
        level: float = 0.995,
        precision: float | None = None,
        scenarios: int | None = None,
        seed: Seed = 0,
        bad_rows: BadRows = "stop",
        sources: Mapping[str, PathLike] | None = None,
        progress: bool = False,
        threads: int | None = None,
    ) -> BookRisk:
        """Write the book's values, cash flows, sensitivities, capital and risk margin to a page, and return its risk.

        The page needs no network and has no script. It names its inputs and assumptions, and lists every warning. It is
        written whole or not at all, and never over an input.

        Args:
            output: A path that ends in .html.
            title: The page's heading.
            lives, level_error, level, precision, scenarios, seed: As for `risk`, but `lives` is on by default.
            regime, reinsured_swaps: As for `risk_margin`.
            sources: Other files to name and to protect, as in {"basis": "basis.json"}.
        """
        from ..report._report import write_page  # It loads Jinja, which a nightly valuation does not need.

        options = CapitalOptions.of(lives, level_error, level, precision, scenarios, seed, progress, threads)
        terms, title = MarginTerms.of(market, regime, reinsured_swaps), instance("title", title, str, "text")
        return write_page(BoundBook(self._source, market, by, bad_rows), output, title, terms, options, sources)
