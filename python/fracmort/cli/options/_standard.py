"""The options that describe standard tables, each for all sexes or for one, and the projected table that they give."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import typer

from ..._errors import InputError
from ...data import BaseTable, Improvements, LifeTable, read_base_table, read_improvements
from ._curve import flat_rate
from ._population import split_sex
from ._table import standard_column

_Table = TypeVar("_Table", BaseTable, Improvements)


def for_each_sex(meaning: str) -> Any:
    """Declare such an option."""
    return typer.Option(help=f"{meaning} For one sex, write male=VALUE.")


class StandardOptions:
    """Their values, by the option's name and the sex, where `None` is any other."""

    def __init__(self, given: Mapping[str, list[str] | None]) -> None:
        self.values = {name: dict(map(split_sex, texts)) for name, texts in given.items() if texts}
        for name, values in self.values.items():
            if len(values) < len(given[name] or ()):
                raise InputError(f"{name} is given twice for one sex; write each as male=VALUE or female=VALUE")

    def text(self, name: str, sex: str | None) -> str | None:
        values = self.values.get(name, {})
        return values.get(sex, values.get(None))

    def _number(self, name: str, sex: str | None, default: float | None) -> Any:
        text = self.text(name, sex)
        try:
            return default if text is None else float(text.removesuffix("%"))
        except ValueError:
            raise InputError(f"{name} must be a number, not {text!r:.40}") from None

    def projected(self, file: Path, sex: str | None, where: Mapping[str, str]) -> LifeTable:
        """Read a base table, and join, adjust and project it."""
        if sex is None and any(values.keys() - {None} for values in self.values.values()):
            raise InputError(f"an option is for one sex, so say which {file} is for, as in male={file}")
        year = self._number("--year", sex, None)
        base = self._read(read_base_table, file, sex, "--", year=year, where=where)
        if younger := self.text("--younger", sex):
            base = base.joined(self._read(read_base_table, Path(younger), base.sex, "--younger-", year=base.year))
        base = base.adjusted(
            percent=self._number("--percent", sex, 100), age_offset=self._number("--age-offset", sex, 0)
        )
        if (source := self.text("--improvements", sex)) is None:
            raise InputError(f"{file} needs --improvements: a scale's file, or a flat rate such as 1.5% or 0")
        unit = self.text("--improvements-unit", sex)
        if (rate := flat_rate(source, unit)) is not None:
            return base.projected(rate)
        return base.projected(self._read(read_improvements, Path(source), base.sex, "--improvements-", unit=unit))

    def _read(self, reader: Callable[..., _Table], file: Path, sex: str | None, prefix: str, **more: Any) -> _Table:
        """With an age offset, one sex's table may stand for the other's."""
        column = self.text(f"{prefix}column", sex)
        more |= {"column": column and standard_column(column), "sheet": self.text(f"{prefix}sheet", sex)}
        try:
            return reader(file, sex=sex, **more)
        except InputError as error:
            message = re.sub("--(?=column|sheet|unit)", prefix, str(error))
        if self.text("--age-offset", sex) is not None:
            try:
                other: _Table = reader(file, **more)
                return replace(other, sex=sex, notes=(*other.notes, f"the {other.sex} rates stand for this sex"))
            except InputError:
                pass
        hint = (
            "; to use it for this sex all the same, give --age-offset" if re.search(r"data, not \w+;", message) else ""
        )
        raise InputError(message + hint)
