"""A caller's type checker learns something from every public result."""

import inspect
from functools import cached_property
from typing import Any, get_type_hints

import polars as pl
import pytest
from matplotlib.figure import Figure

import fracmort as fm


def functions_of(public):
    """Yield a function itself, or the public methods and properties that this package gives a class."""
    if not isinstance(public, type):
        yield public
        return
    for name, member in inspect.getmembers(public):
        function = member.func if isinstance(member, cached_property) else getattr(member, "fget", member)
        if name[0] != "_" and inspect.isroutine(function) and "fracmort" in str(getattr(function, "__module__", "")):
            yield function


@pytest.mark.parametrize("name", fm.__all__)
def test_no_public_result_is_any(name):
    results = {
        f.__name__: get_type_hints(f, localns={"Figure": Figure, "pl": pl}) for f in functions_of(getattr(fm, name))
    }
    assert [function for function, hints in results.items() if hints.get("return", Any) is Any] == []


@pytest.mark.parametrize("base", [fm.Contract, fm.Curve, fm.Engine, fm.Jumps])
def test_a_name_for_annotations_says_what_to_build(base):
    with pytest.raises(fm.InputError, match="Build a"):
        base()
