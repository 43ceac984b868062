"""The `fracmort` command. Each public module here is one subcommand, and defines it as `command`."""

from ._app import main

__all__ = ["main"]
