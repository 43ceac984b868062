"""The Society of Actuaries' XTbML."""

import io
from xml.etree.ElementTree import Element

from ..._errors import InputError
from ...tabular import Row, Sheet
from ...tabular.formats import reading
from ._soa import Part, soa_sheets

MAX_DEPTH = 32
MAX_ELEMENTS = 1_000_000


def xtbml_sheets(file: str, text: str) -> list[Sheet]:
    """Return a sheet for each of its tables."""
    root = _parse(file, text)
    name, content = (_text(root, f"ContentClassification/{tag}") for tag in ("TableName", "ContentType"))
    return soa_sheets(file, name, content, [_part(table) for table in root.iterfind("Table")])


def _parse(file: str, text: str) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    depth = 0
    elements = list[Element]()
    with reading(file, "XML"):
        try:
            for event, element in iterparse(io.StringIO(text.lstrip()), events=("start", "end")):
                depth += 1 if event == "start" else -1
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2]
                    elements.append(element)
                if depth > MAX_DEPTH or len(elements) > MAX_ELEMENTS:
                    raise InputError(f"{file} is over the limit of {MAX_ELEMENTS:,} XML elements, {MAX_DEPTH} deep")
        except DefusedXmlException:
            raise InputError(f"{file} defines XML entities, which are not expanded; remove its DOCTYPE") from None
    return elements[0]


def _part(table: Element) -> Part:
    axes = table.findall("MetaData/AxisDef")
    rows: list[Row] = []
    for outer in table.iterfind("Values/Axis"):
        label = [outer.attrib["t"].strip()] if "t" in outer.attrib else []
        rows += ([*label, y.get("t", "?").strip(), _text(y, ".")] for y in outer.iter("Y"))
    names = [_text(axis, "AxisName") or axis.get("id", "") for axis in axes]
    firsts = [_text(axis, "MinScaleValue") for axis in axes]
    return Part(_text(table, "MetaData/TableDescription"), _text(table, "MetaData/ScalingFactor"), names, firsts, rows)


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()
