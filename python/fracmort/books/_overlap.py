"""Let reading and writing run beside valuing. Polars, NumPy and the core all release the interpreter's lock."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")


def read_ahead(items: Iterator[_Item]) -> Generator[_Item, None, None]:
    """Yield the items, each made on another thread while the one before is used."""
    with ThreadPoolExecutor(1) as thread:
        following = thread.submit(next, items, None)
        while (item := following.result()) is not None:
            following = thread.submit(next, items, None)
            yield item


def use_behind(items: Iterable[_Item], use: Callable[[_Item], object], *, overlap: bool) -> None:
    """Use each item in order, if need be on another thread while the next is made."""
    last: Future[object] | None = None
    with ThreadPoolExecutor(1) as thread:
        for item in items:
            if last:
                last.result()
            if overlap:
                last = thread.submit(use, item)
            else:
                use(item)
        if last:
            last.result()
