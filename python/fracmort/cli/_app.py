"""Assemble the subcommands, and turn each mistake and warning into one line."""

import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from .._errors import InputError
from .._version import installed_version


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fracmort {installed_version()}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Value longevity risk under a mortality model with jumps and long memory."""


def _report(kind: str, message: object) -> None:
    print(f"fracmort: {kind}: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line, and exit with 0 on success, 1 on bad input and 2 on bad usage."""
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.name[0] != "_"]
    modules = {name.replace("_", "-"): f"{__package__}.{name}" for name in names}
    for name in [arguments[0]] if arguments[0] in modules else modules:
        app.command(name)(import_module(modules[name]).command)

    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _report("warning", message)
        try:
            sys.exit(app(arguments, prog_name="fracmort", standalone_mode=False) or 0)
        except (InputError, ImportError, OSError) as error:
            _report("error", error)
            sys.exit(1)
        except MemoryError:
            _report("error", "out of memory; ask for less at once")
            sys.exit(1)
        except Exception as error:
            # Typer's usage errors are Click's in some releases and its own in others.
            if not hasattr(error, "format_message"):
                raise
            _report("error", error.format_message())
            sys.exit(2)
