"""A book's report, as one HTML file."""

from ._values import publish as _publish
from .books.report._report import write_report

__all__ = ["write_report"]
_publish(globals())
