"""`write_report`, where programs of 0.2.0 seek it."""

from .books import write_report

__all__ = ["write_report"]
