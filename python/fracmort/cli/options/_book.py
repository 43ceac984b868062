"""The options of every command that reads a book."""

import inspect
import json
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar, cast

import typer

from ..._errors import InputError, recording, reworded
from ..._text import file_name
from ...basis import Basis
from ...books import Book, Market
from ...books.interface import open_book
from ...pricing import Curve
from ...tabular.formats import dotted
from . import Word, _curve as curves, say
from ._table import pairs
from ._valuation_file import ValuationFile, curve_options

COMMANDS = ("value", "revalue", "payments", "risk", "risk_margin", "hedge", "report")
"""The modules of the commands on a book. A valuation file may have a table for each."""
INCOMPLETE = 3  # The exit code of a run that left out bad rows, or valued rows that have no amount.

_Loaded = TypeVar("_Loaded")

Json = Annotated[bool, typer.Option("--json/--no-json", help="Print the figures as JSON.")]
BadRows = Annotated[
    Word,
    typer.Option(help="stop; or skip or mark, to go on without them and exit with code 3."),
]
By = Annotated[list[str] | None, typer.Option(help="A column to give results by. May be repeated.")]
Lives = Annotated[bool | None, typer.Option("--lives/--no-lives", help="Add the randomness of who dies.")]
LevelError = Annotated[float, typer.Option(help="The standard error of the book's own mortality level, as in 0.05.")]
Level = Annotated[float, typer.Option(help="The probability for value at risk and expected shortfall.")]
Precision = Annotated[
    float | None,
    typer.Option(
        help="The relative standard error wanted for the values at risk. Default: 0.005, without --scenarios."
    ),
]
Scenarios = Annotated[
    int | None,
    typer.Option(help="The size of a plain sample. Beside --precision, the most to draw, in place of 500,000."),
]
Seed = Annotated[int, typer.Option(help="The scenarios' seed.")]
Regime = Annotated[
    Word | None, typer.Option(help="The risk margin's constants: eu, eu_2027 or uk. Default: the EU's on the date.")
]
ReinsuredSwaps = Annotated[
    bool | None,
    typer.Option("--reinsured-swaps/--no-reinsured-swaps", help="Whether longevity swaps reduce the risk margin."),
]


class Inputs(NamedTuple):
    """What those options give. `sources` are the files beside the book's, by role."""

    book: Book
    market: Market
    threads: int | None
    book_file: Path
    sources: dict[str, Path]

    @property
    def files(self) -> list[Path]:
        return [self.book_file, *self.sources.values()]


def _open_valuation(context: typer.Context, book: Path) -> Path:
    """Let a valuation file stand in for the flags that are not given. This runs before any of them is read."""
    if book and book.suffix.lower() == ".toml":
        commands = {name: import_module(f"..{name}", __package__).command.own_options for name in COMMANDS}
        context.obj = ValuationFile(book, _shared_options(), commands)
        context.default_map = context.obj.defaults(_command_of(context))
    return book


def _command_of(context: typer.Context) -> str:
    return str(context.info_name).replace("-", "_")


def _is_flag(context: typer.Context, name: str) -> bool:
    return getattr(context.get_parameter_source(name), "name", "") == "COMMANDLINE"


def _inputs(
    context: typer.Context,
    book: Annotated[
        Path,
        typer.Argument(
            help="A book of contracts (CSV, xlsx or Parquet), or a valuation file (TOML) that names one and gives any "
            "of the options. Only a valuation file takes rules and several indices.",
            callback=_open_valuation,
            is_eager=True,
        ),
    ],
    basis: Annotated[Path, typer.Option(help="A basis that `fracmort basis` or `fracmort table-basis` wrote.")],
    curve: curves.Source,
    date: Annotated[
        str | None, typer.Option(help="The valuation date, as in 2026-03-31, in place of the basis's.")
    ] = None,
    inflation: curves.Inflation = None,
    inflation_volatility: Annotated[
        float | None, typer.Option(help="As in 0.015, to give caps and floors their time value.")
    ] = None,
    other_book: Annotated[Path | None, typer.Option("--book", help="A book in place of a valuation file's.")] = None,
    gamma: Annotated[float | None, typer.Option(help="The price of Brownian risk, in place of the basis's.")] = None,
    theta: Annotated[float | None, typer.Option(help="The price of jump risk, in place of the basis's.")] = None,
    stress_mortality: Annotated[
        float | None, typer.Option(help="A factor on every future death probability, as in 0.8.")
    ] = None,
    stress_improvement: Annotated[
        float, typer.Option(help="A further yearly rate of future improvement, as in 0.0025.")
    ] = 0,
    column: Annotated[
        list[str] | None,
        typer.Option(help="Your heading for a column, as in amount=Pension, or none, as in count=. May be repeated."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook that has several books.")] = None,
    encoding: Annotated[
        str | None, typer.Option(help="That of a text book which is not Unicode, as in windows-1250.")
    ] = None,
    day_first: Annotated[
        bool | None,
        typer.Option("--day-first/--month-first", help="How to read 02/07/1960, if its column does not show."),
    ] = None,
    born_from: Annotated[
        int | None, typer.Option(help="For two-digit years of birth, the first of their hundred years.")
    ] = None,
    amounts_per: Annotated[
        Word | None, typer.Option(help="The period that each amount is for: year, quarter, month, week and so on.")
    ] = None,
    curve_name: curves.Name = None,
    curve_sheet: curves.Sheet = None,
    curve_quantity: curves.Quantity = None,
    curve_unit: curves.Unit = None,
    curve_kind: curves.Kind = None,
    compounding: curves.Compounding = None,
    inflation_name: curves.InflationName = None,
    inflation_sheet: curves.InflationSheet = None,
    inflation_quantity: curves.InflationQuantity = None,
    inflation_unit: curves.InflationUnit = None,
    inflation_kind: curves.InflationKind = None,
    inflation_compounding: curves.InflationCompounding = None,
    threads: Annotated[int | None, typer.Option(help="The most threads to use. Default: every CPU.")] = None,
) -> Inputs:
    given, valuation = dict(locals()), cast(ValuationFile | None, context.obj)
    if other_book and not valuation:
        raise InputError("--book replaces the book of a valuation file, but none is given; leave it out")
    rates, files = _loaded(context, "curve", given, curves.load_curve)
    prices, more = _inflation(context, given)
    stored = Basis.load(basis)
    moved = stored if date is None else stored.at(date)
    if stress_mortality is not None or stress_improvement:
        with reworded("--stress-{}".format):
            moved = moved.stressed(mortality=stress_mortality, improvement=stress_improvement)
    priced = moved.risk_neutral(
        gamma=moved.gamma if gamma is None else gamma, theta=moved.theta if theta is None else theta
    )
    columns = {name: heading or None for name, heading in pairs("--column", column, "amount=Pension").items()}
    rules, own = (valuation.rules, {"valuation": valuation.path}) if valuation else (None, {})
    with reworded(
        lambda message: (
            f"{file_name(book)}: {message}" if isinstance(rules, dict) and message.startswith("rules") else message
        )
    ):
        opened = open_book(
            other_book or book,
            columns=(valuation.columns if valuation else {}) | columns,
            sheet=sheet,
            encoding=encoding,
            day_first=day_first,
            born_from=born_from,
            amounts_per=amounts_per,
            rules=rules,
            may_ignore_tables=not valuation,
        )
    market = Market(priced, rates, inflation=prices, inflation_volatility=inflation_volatility)
    own |= {"rules": rules} if isinstance(rules, Path) else {}
    return Inputs(opened, market, threads, other_book or book, {**own, "basis": basis, **files, **more})


def _loaded(context: typer.Context, role: str, given: Mapping[str, Any], load: Callable[..., _Loaded]) -> _Loaded:
    """Load the curve of a role. What a valuation file says of a curve in a file does not suit a rate."""
    source, replaced = given[role], (context.default_map or {}).get(role)
    suits = source is None or replaced is None or curves.names_a_file(source) == curves.names_a_file(replaced)
    is_from_file = replaced is not None and not _is_flag(context, role)
    with reworded(
        lambda message: (
            f"{file_name(context.obj.path)}: {role}: {message}" if is_from_file and message[:2] != "--" else message
        )
    ):
        return load(
            source, *(given[name] if suits or _is_flag(context, name) else None for name in curve_options(role))
        )


def _inflation(
    context: typer.Context, given: Mapping[str, Any]
) -> tuple[Curve | dict[str, Curve] | None, dict[str, Path]]:
    """Return the flag's curve, or else the valuation file's indices, with their files."""
    curve, files = _loaded(context, "inflation", given, curves.load_inflation)
    if curve or not getattr(context.obj, "indices", None):
        return curve, files
    named = dict[str, Curve]()
    for name, arguments in context.obj.indices.items():
        place = f"{file_name(context.obj.path)}: {dotted('inflation', name)}"
        with reworded(partial("{}: {}".format, place)):
            curve, own = curves.load_inflation(*arguments)
        assert curve
        named[name] = curve
        files |= {f"inflation {name}": path for path in own.values()}
    return named, files


def _shared_options() -> dict[str, inspect.Parameter]:
    return dict(list(inspect.signature(_inputs).parameters.items())[1:])


def reads_a_book(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command those options, around its own, in place of its first parameter."""
    shared = inspect.signature(_inputs).parameters
    required = [each for each in shared.values() if each.default is each.empty]
    own = dict(list(inspect.signature(command).parameters.items())[1:])
    parameters = [*required, *own.values(), *list(shared.values())[len(required) :]]

    def run(**given: Any) -> int:
        context: typer.Context = given["context"]

        def blamed(message: str) -> str:
            """Name the file and the key, in a message that opens with the name of one of its options."""
            first, _, rest = message.partition(" ")
            name = first.removeprefix("--").replace("-", "_")
            is_from_file = name in (context.default_map or {}) and not _is_flag(context, name)
            return f"{context.obj.place_of(_command_of(context), name)} {rest}" if is_from_file else message

        # A report has the warnings about its curves and its basis too.
        with recording(), reworded(blamed):
            return command(_inputs(**{name: given.pop(name) for name in shared}), **given)

    run.__doc__, run.__annotations__ = command.__doc__, {each.name: each.annotation for each in parameters}
    run.__dict__.update(__signature__=inspect.Signature(parameters), own_options=own)
    return run


def show(inputs: Inputs, result: Any, as_json: bool, reading: dict[str, Any] | None, bad_rows: int) -> int:
    """Print a result, and return the exit code."""
    say(json.dumps(result.to_dict(), indent=2) if as_json else result)
    return exit_code(inputs, reading, bad_rows)


def exit_code(inputs: Inputs, reading: dict[str, Any] | None, bad_rows: int = 0) -> int:
    """Return 0 if every row was valued as it should be. A book with no amount and no other column asks for factors."""
    layout = inputs.book._source.layout
    lacks_amounts = reading and reading["rows_without_amount"] and (layout.unused or not layout.lacks_amounts)
    return INCOMPLETE if bad_rows or lacks_amounts else 0
