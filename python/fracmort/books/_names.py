"""The indices and the tables that rows name. Rows are read with no market, so names get their numbers later."""

from collections.abc import Callable, Collection, Mapping, MutableSequence
from typing import Any, Literal, NamedTuple, TypeAlias

from .. import _core
from .._checks import number
from .._errors import InputError
from .._vocabulary import FIXED
from ..basis import MAIN, Basis
from ..pricing import Curve, checked_inflation, shifted
from ..tabular import key_of
from ._links import LinkWord, link_word

Inflation: TypeAlias = Curve | Mapping[str, Curve] | None

_MOST_VOLATILITY = 0.2  # Markets price 1 to 2%. More was meant in per cent.


class Name(NamedTuple):
    """A cell that names an index or a table, by its key."""

    kind: Literal["index", "table"]
    key: str


Word: TypeAlias = LinkWord | Name


class Indices(NamedTuple):
    """A market's curves of inflation by name, and their volatility. A curve that was given alone has the name ""."""

    curves: dict[str, Curve]
    volatility: float | None

    @classmethod
    def of(cls, inflation: Inflation, volatility: float | None) -> "Indices":
        """Check a market's arguments."""
        if volatility is not None:
            volatility = number(
                "inflation_volatility", volatility, least=0, most=_MOST_VOLATILITY, hint="write 1.5% as 0.015"
            )
        if not isinstance(inflation, Mapping):
            return cls({} if inflation is None else {"": checked_inflation(inflation)}, volatility)
        if not inflation:
            raise InputError('inflation must name at least one curve, as in {"RPI": curve}, or be None')
        keys = set[str]()
        for name in inflation:
            word = link_word(name, "escalation") if isinstance(name, str) and name.isprintable() else None
            if word is None or word != LinkWord(word.link, index_key=key_of(name)) or word.index_key in (*keys, FIXED):
                raise InputError(
                    f"a book could not tell the index {name!r:.40} from another word or index; give it a name that "
                    "starts with a letter, such as RPI"
                )
            keys.add(word.index_key)
        return cls(
            {name: checked_inflation(each, f"inflation[{name!r}]") for name, each in inflation.items()}, volatility
        )

    @property
    def names(self) -> list[str]:
        """The names that the user gave."""
        return list(filter(None, self.curves))

    @property
    def lacks_volatility(self) -> bool:
        """Whether there is inflation, but the user has not said how volatile it is."""
        return bool(self.curves) and self.volatility is None

    @property
    def native(self) -> tuple[list[_core.Curves], float]:
        """The curves and the volatility, as the core takes them."""
        return [each._native for each in self.curves.values()], self.volatility or 0.0

    def described(self, describe: Callable[[Curve], object]) -> dict[str, Any]:
        """Return a record's entries: `inflation` for a curve that was given alone, and `indices` for named ones."""
        return {
            "inflation": describe(self.curves[""]) if "" in self.curves else None,
            "indices": {name: describe(self.curves[name]) for name in self.names},
        }

    def shifted(self, by: float, only: str | None) -> "Indices":
        """Return the indices with the rates of one of them higher, or of all."""
        moved = {name: shifted(curve, by) for name, curve in self.curves.items() if only in (None, name)}
        return self._replace(curves=self.curves | moved)


class MarketNames:
    """The numbers that the core knows a market's indices and tables by."""

    def __init__(self, basis: Basis, indices: Indices) -> None:
        self._tables = {key_of(name): place for place, name in enumerate([MAIN, *basis.other_tables])}
        self._indices = {key_of(name): place for place, name in enumerate(indices.names)}

    def number_of(self, word: Word) -> int:
        """Return the number of the index or the table that a word names, or the core's code for why it has none."""
        if isinstance(word, Name):
            if word.kind == "table":
                return self._tables.get(word.key, _core.LACKING)
            return self._indices.get(word.key, _core.LACKING) if self._indices else 0
        if not word.index_key:
            return _core.UNNAMED
        if word.index_key in self._indices:
            return self._indices[word.index_key]
        return _core.UNKNOWN if not word.is_known else _core.LACKING if self._indices else 0

    def shared_curve(self, words: Collection[Word]) -> str:
        """Return a warning if the words name several indices for which one curve serves."""
        keys = {word.index_key for word in words if isinstance(word, LinkWord) and word.is_known}
        keys |= {word.key for word in words if isinstance(word, Name) and word.kind == "index"}
        if self._indices or len(named := sorted(keys - {""}, reverse=True)) < 2:
            return ""
        return (
            f"the book names both {named[0].upper():.40} and {named[1].upper():.40}, but one curve serves for both; "
            "give each its own, as in inflation={'RPI': ..., 'CPI': ...} or in a valuation file"
        )


class PooledWords:
    """The distinct words of some rows. They go to the core at the head of the pool, and a cell is its word's place.

    Each word ends in an entry for the market's number.
    """

    def __init__(self) -> None:
        self.places: dict[Word, int] = {}
        self.entries: list[float] = []

    def place_of(self, word: Word) -> int:
        """Return a word's place among the entries, and add it if it is new."""
        if word not in self.places:
            self.places[word] = len(self.entries)
            self.entries += (*word[:3], 0) if isinstance(word, LinkWord) else (0,)
        return self.places[word]

    def number(self, pool: MutableSequence[float] | Any, names: MarketNames) -> None:
        """Write a market's numbers into a pool that starts with the entries."""
        for word, place in self.places.items():
            pool[place + 3 * isinstance(word, LinkWord)] = names.number_of(word)
