"""The way in for every file of mortality."""

from ...tabular.formats import Document, load
from ._soa import from_export
from ._xtbml import xtbml_sheets


def load_tables(argument: str, source: object, sheet: str | None = None, encoding: str | None = None) -> Document:
    """Read a path or a frame as sheets. Each table of an XTbML file, or of its export, becomes one."""
    document = load(argument, source, sheet=sheet, encoding=encoding, xtbml=xtbml_sheets)
    return document._replace(sheets=[table for each in document.sheets for table in from_export(each)])
