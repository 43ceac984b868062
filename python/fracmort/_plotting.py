"""Make and save figures without pyplot, which keeps global state. Matplotlib is loaded on first use."""

from typing import TYPE_CHECKING

from ._checks import choice
from ._optional import require
from ._storage import PathLike, as_path, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(rows: int = 1, columns: int = 1) -> "Figure":
    """Return a figure whose `axes` are a grid of empty panels, row by row."""
    require("matplotlib", "plot")
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1 + 4.5 * columns, 0.4 + 3.6 * rows), layout="constrained")
    figure.subplots(rows, columns)
    return figure


def check_figure_path(name: str, path: PathLike) -> None:
    """Raise, before any long work, if a figure could not be saved under this name."""
    require("matplotlib", "plot")
    choice(f"the suffix of {name}", as_path(name, path).suffix.lower(), (".png", ".svg", ".pdf"))


def save_figure(figure: "Figure", path: PathLike) -> None:
    """Write a figure whole or not at all, in the format that the path's suffix names."""
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150, format=as_path("path", path).suffix[1:].lower())
