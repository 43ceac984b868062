"""What must be read from a workbook's own XML, because calamine does not tell it.

Calamine holds a sheet as a dense rectangle, so a few bytes that name a far cell can exhaust memory: the extent is
measured first. It also gives an error, or a formula with no result, as an empty cell, and knows no formats.
"""

import html
import re
import zipfile
from collections.abc import Iterator

from ..._errors import InputError
from .._sheet import MAX_CELLS, UNCALCULATED, Marks, require_size

MAX_UNPACKED_BYTES = 256 << 20

_TAG = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s>])([^<>]*)(?<!/)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_ATTRIBUTE = re.compile(r"""\s(?:\w+:)?(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_SHARED = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>([0-9]{1,9})""")
_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]{1,30})""")
_MARKED = re.compile(rb"""<(?:\w+:)?f[\s>/]|=\s*["']e["']|hidden|\sht=["']0""")
_CONTENT = re.compile(rb"\s*(<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_DECORATION = re.compile(rf"({_LITERAL.pattern})|\[[^\[\]]*\]|[_*].")  # Colours, locales and spacing, outside literals.
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_TRUE = ("1", "true")


class Parts:
    """The files inside a workbook. One that is too large is refused."""

    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(f"{file} is an archive, but not an xlsx workbook; unpack it, or save it as xlsx or CSV")
        self._measure(file)
        workbook = self._part("workbook.xml")
        targets = {link["Id"]: link["Target"] for link in _elements(self._part("workbook.xml.rels"), "Relationship")}
        self._sheets = {sheet["name"]: targets[sheet["id"]] for sheet in _elements(workbook, "sheet")}
        # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to do so on opening.
        self._stale = any(each.get("fullCalcOnLoad") in _TRUE for each in _elements(workbook, "calcPr"))
        self._formats = _telling_formats(self._part("styles.xml"))

    def marks(self, sheet: str) -> Marks:
        """Return what a sheet has beside its values."""
        xml = self._part(self._sheets[sheet])
        marks = Marks({}, {}, set(), [_area(each["ref"]) for each in _elements(xml, "mergeCell")])
        for row, column, tag in _places(xml) if self._formats or _MARKED.search(xml) else ():
            said = _attributes(tag[2])
            if column < 0:
                marks.hidden.update([row] if said.get("hidden") in _TRUE or said.get("ht") in ("0", "0.0") else ())
                continue
            content = _CONTENT.match(xml, tag.end())
            formula, value = content.groups(b"") if content else (b"", b"")
            if said.get("t") == "e":
                marks.unknown[row, column] = value.decode()[:20] or "#N/A"
            elif formula and said.get("t", "n") == "n" and (not value or (self._stale and value == b"0")):
                marks.unknown[row, column] = UNCALCULATED
            elif code := self._formats.get(said.get("s", "0")):
                marks.formats[row, column] = code
        return marks

    def _part(self, ending: str) -> bytes:
        ending = "/" + ending.lower().lstrip("/")
        found = (part for part in self._archive.infolist() if _path(part).endswith(ending))
        return next(map(self._read, found), b"")

    def _read(self, part: zipfile.ZipInfo) -> bytes:
        with self._archive.open(part) as stream:
            return stream.read(part.file_size + 1)

    def _measure(self, file: str) -> None:
        too_large = InputError(
            f"{file} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB or {MAX_CELLS:,} cells; "
            "keep only the sheets that you need, or save them as CSV"
        )
        if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large
        cells = 0
        lengths = [0]
        uses = list[int]()
        for part in self._archive.infolist():
            xml = self._read(part)
            if b"sheetData" in xml:
                cells += _extent(file, xml)
                uses += map(int, _SHARED.findall(xml))
            if _path(part).endswith("sharedstrings.xml"):
                lengths = list(map(len, re.split(rb"<(?:\w+:)?si\b", xml)[1:]))
                if any(int(count) > MAX_CELLS for count in _COUNT.findall(xml)):
                    raise too_large
        # Every use of a shared string becomes a copy of it.
        if cells > MAX_CELLS or sum(lengths[i] for i in uses if i < len(lengths)) > MAX_UNPACKED_BYTES:
            raise too_large


def padded_number(number: float, code: str) -> str | None:
    """Return a whole number as a format of zeros and literal text shows it, such as 000000 or "P-"0000."""
    if not (number >= 0 and number % 1 == 0) or code.endswith("%"):
        return None
    parts = ["0" if part == "#" else part for part in re.findall(f"{_LITERAL.pattern}|.", code)]
    digits = f"{number:0{parts.count('0')}.0f}"
    spare = len(digits) - parts.count("0")
    places = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(places) if part == "0" else part.strip('"').removeprefix("\\") for part in parts)


def _telling_formats(styles: bytes) -> dict[str, str]:
    """Return, by style, the formats that change what a number means: per cent, and digits padded into a label."""
    codes = _BUILT_IN_FORMATS | {each["numFmtId"]: each.get("formatCode", "") for each in _elements(styles, "numFmt")}
    styled = enumerate(_elements(styles.partition(b"cellXfs")[2], "xf"))
    positive = {str(style): codes.get(each.get("numFmtId", ""), "").partition(";")[0] for style, each in styled}
    plain = {style: _DECORATION.sub(r"\1", code) for style, code in positive.items()}
    bare = {style: _LITERAL.sub("", code) for style, code in plain.items() if code != "0"}
    padded = {style: plain[style] for style, code in bare.items() if re.fullmatch("[- /]*0[- /0#]*", code)}
    return padded | {style: "%" for style, code in bare.items() if "%" in code}


def _path(part: zipfile.ZipInfo) -> str:
    return "/" + part.filename.lower().replace("\\", "/")


def _attributes(tag: bytes) -> dict[str, str]:
    return {name: html.unescape(one or other) for name, one, other in _ATTRIBUTE.findall(tag.decode(errors="replace"))}


def _elements(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    return map(_attributes, re.findall(rb"<(?:\w+:)?%b(\s[^<]*|/?>)" % name.encode(), xml))


def _column(letters: bytes) -> int:
    column = 0
    for letter in letters.upper()[:8]:
        column = 26 * column + letter - ord("A") + 1
    return column - 1


def _area(reference: str) -> tuple[slice, slice]:
    corners = re.findall(rb"([A-Za-z]+)\$?([0-9]+)", reference.encode())
    (left, top), (right, bottom) = corners[0], corners[-1]
    return slice(int(top) - 1, int(bottom)), slice(_column(left), _column(right) + 1)


def _places(xml: bytes) -> Iterator[tuple[int, int, re.Match[bytes]]]:
    """Yield the tag of each cell with content, and of each row as column -1. One with no reference follows the last."""
    row = column = -1
    for tag in _TAG.finditer(xml):
        reference = _REFERENCE.search(tag[2])
        row = int(reference[2]) - 1 if reference else row + (tag[1] == b"row")
        column = -1 if tag[1] == b"row" else _column(reference[1]) if reference else column + 1
        yield row, column, tag


def _extent(file: str, xml: bytes) -> int:
    """Return the size of the rectangle that the cells with content span."""
    rows = columns = 0
    for row, column, _ in _places(xml):
        if column >= 0 and (row >= rows or column >= columns):
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            require_size(f"a sheet of {file}", rows, columns)
    return rows * columns
