"""Make and save figures without pyplot, which keeps global state. Matplotlib is loaded on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from ._checks import choice
from ._storage import PathLike, as_path, replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure


def load_matplotlib() -> None:
    """Import what a page's charts need, which takes half a second. Another thread may do so meanwhile."""
    for name in ("figure", "backends.backend_svg"):
        import_module(f"matplotlib.{name}")


def new_figure(rows: int = 1, columns: int = 1) -> "Figure":
    """Return a figure whose `axes` are a grid of empty panels, row by row."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1 + 4.5 * columns, 0.4 + 3.6 * rows), layout="constrained")
    figure.subplots(rows, columns)
    return figure


class MoneyUnit(NamedTuple):
    """The unit in which an axis shows money."""

    size: float
    name: str

    @classmethod
    def of(cls, largest: float) -> "MoneyUnit":
        units = (cls(1e12, "trillion"), cls(1e9, "billion"), cls(1e6, "million"), cls(1e3, "thousand"))
        return next((unit for unit in units if largest >= 2 * unit.size), cls(1, ""))

    def label(self, text: str) -> str:
        return f"{text} ({self.name}s)" if self.name else text

    def shown(self, amount: float) -> str:
        return f"{float(f'{amount / self.size:.3g}'):,g} {self.name}".strip()


def top_axis(axes: "Axes", label: str, offset: float = 0, factor: float = 1) -> "Axis":
    """Show above a panel the offset plus the factor times what is below it."""

    def above(x: Any) -> Any:
        return offset + factor * x

    def below(x: Any) -> Any:
        return (x - offset) / factor

    axis: Axis = axes.secondary_xaxis("top", functions=(above, below)).xaxis
    axis.set_label_text(label)
    return axis


def add_clock(axes: "Axes", label: str, offset: float) -> None:
    """Show above a panel the whole numbers that lie so far from those below it, such as ages over years."""
    from matplotlib.ticker import MaxNLocator

    for axis in (axes.xaxis, top_axis(axes, label, offset)):
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter("{x:g}")


def check_figure_path(name: str, path: PathLike) -> None:
    """Raise, before any long work, if a figure could not be saved under this name."""
    choice(f"the suffix of {name}", as_path(name, path).suffix.lower(), (".png", ".svg", ".pdf"))


def save_figure(figure: "Figure", path: PathLike) -> None:
    """Write a figure whole or not at all, in the format that the path's suffix names."""
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150, format=as_path("path", path).suffix[1:].lower())
